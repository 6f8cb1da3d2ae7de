#ifndef ANYPATH_RADIOS_H
#define ANYPATH_RADIOS_H

#include "anypath-bridge.h"
#include "anypath-tags.h"

#include "ns3/ipv4-header.h"
#include "ns3/ipv4.h"

#include <map>
#include <optional>
#include <set>
#include <vector>

namespace ns3
{

/// The ad hoc 802.11 interfaces of a node, on which its frames travel inside a one-hop IP header.
class AnypathRadios
{
  public:
    using Transmitted = Callback<void, uint64_t>;

    /// Finds the radios. Throws if the node has only wireless interfaces that cannot work.
    static std::vector<uint32_t> Find(Ptr<Ipv4> ipv4, const std::set<uint32_t>& excluded);

    /// Whether an IP packet is a frame of any anypath protocol.
    static bool IsFrame(const Ipv4Header& header);

    AnypathRadios(Ptr<Ipv4> ipv4, std::vector<uint32_t> interfaces, TypeId owner, Transmitted done);
    ~AnypathRadios();
    AnypathRadios(const AnypathRadios&) = delete;
    AnypathRadios& operator=(const AnypathRadios&) = delete;

    const std::vector<uint32_t>& GetInterfaces() const;
    std::optional<uint8_t> IndexOf(uint32_t interface) const;

    /// Throws if IP forwarding is off on a radio, since we would relay all the same.
    void CheckForwarding(uint32_t interface) const;

    /// The first radio's address, by which the node is known.
    Ipv4Address GetAddress() const;

    /// The address, timing, MTU and number of the radios.
    anypath::ffi::Setup Describe() const;

    /// Says whether any radio was up to take the frame.
    bool Send(Ptr<const Packet> frame, const anypath::ffi::Action& action, uint8_t tos);

    /// Notes how to reach a frame's sender by link-layer unicast, without ARP.
    void Learn(Ipv4Address from, uint8_t radio, const AnypathFrameTag& tag);

  private:
    void NotifyTxEnd(Ptr<const Packet> packet);
    void SendOn(uint32_t interface, Ptr<Packet> frame, Ipv4Header header, Ipv4Address gateway);

    Ptr<Ipv4> m_ipv4;
    std::vector<uint32_t> m_interfaces;
    std::vector<Ptr<Object>> m_phys;
    Ipv4Address m_address;
    TypeId m_owner;
    Transmitted m_transmitted;
    std::map<Ipv4Address, std::pair<uint8_t, Mac48Address>> m_neighbours;
};

} // namespace ns3

#endif // ANYPATH_RADIOS_H
