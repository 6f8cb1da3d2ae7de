#ifndef ANYPATH_TUNNEL_H
#define ANYPATH_TUNNEL_H

#include "ns3/ipv4.h"
#include "ns3/loopback-net-device.h"

namespace ns3
{

/**
 * The device through which IP hands us whole packets, as a tun device would.
 *
 * The real loopback will not do: Ipv4ListRouting delivers what comes back from it before asking
 * us, and we could not lower its MTU for ourselves alone. Being a kind of loopback, this device
 * is passed over by ARP, queue discs and other routing protocols.
 */
class AnypathTunnel : public LoopbackNetDevice
{
  public:
    using Sink = Callback<void, Ptr<Packet>>;

    static TypeId GetTypeId();

    /// Adds a tunnel to the node's IP interfaces, but not to its devices.
    static Ptr<AnypathTunnel> Attach(Ptr<Ipv4> ipv4, Sink sink);

    bool Send(Ptr<Packet> packet, const Address& destination, uint16_t protocol) override;

  private:
    void DoDispose() override;

    Sink m_sink;
};

} // namespace ns3

#endif // ANYPATH_TUNNEL_H
