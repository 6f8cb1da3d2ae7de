#ifndef ANYPATH_INSTANTS_H
#define ANYPATH_INSTANTS_H

#include "anypath-mac-listener.h"
#include "anypath-sniffer.h"
#include "anypath-tags.h"
#include "anypath-traces.h"

#include "ns3/wifi-mac.h"
#include "ns3/wifi-mpdu.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"

#include <anypath.hpp>

#include <memory>

namespace ns3
{

/// The service of AnypathMacHelper on one radio: frames that go at once, reserve the medium, or are
/// short. It works beside the frame exchange manager, whose classes differ between versions of
/// ns-3.
class AnypathInstants
{
  public:
    static void Allow(Ptr<WifiMac> mac);
    static bool IsAllowed(Ptr<WifiMac> mac);

    /// \param protocol the frames to watch, as in AnypathFrameTag::protocol
    /// \param broadcasts how the radio sends the protocol's broadcasts
    AnypathInstants(Ptr<WifiNetDevice> device,
                    uint32_t interface,
                    uint16_t protocol,
                    const WifiTxVector& broadcasts,
                    AnypathMacListener& listener);

    /// Fills in this radio's figures.
    void Describe(anypath_instants& timing) const;

    /// A short frame's bytes on the air. One that contends has a longer header.
    static uint32_t SizeOfShort(const anypath::Action& action);

    /// Takes a tagged frame that is short or goes at once.
    void Send(Ptr<Packet> frame, Ipv4Header ip, const anypath::Action& action);

  private:
    Ptr<WifiMpdu> Shorten(const Packet& frame,
                          Ipv4Address from,
                          const anypath::Action& action) const;
    Ptr<WifiMpdu> Wrap(Ptr<Packet> frame, Ipv4Header ip) const;
    WifiMacHeader BroadcastHeader(WifiMacType type) const;

    void SendNow(Ptr<WifiMpdu> mpdu, bool yields);
    /// Whether the MAC itself is about to transmit without contention.
    bool IsMacEngaged() const;

    void TxBegin(WifiConstPsduMap psdus, WifiTxVector vector, double);
    void Sniffed(const AnypathSniffed& sniffed);
    template <typename Cause>
    void Lost(Ptr<const Packet>, Cause);

    /// Runs a step in an event of its own, unless this object has gone by then.
    void Soon(std::function<void()> step);

    Ptr<WifiMac> m_mac;
    Ptr<WifiPhy> m_phy;
    uint32_t m_interface;
    uint16_t m_protocol;
    WifiTxVector m_dataRate;
    WifiTxVector m_basicRate;
    AnypathMacListener& m_listener;
    std::shared_ptr<bool> m_life{std::make_shared<bool>()};

    /// The time that this radio's latest frame reserved.
    Time m_reservedFrom;
    Time m_reservedUntil;
    /// The end of its latest frame, and whether that was the MAC's own protection for another.
    Time m_sentUntil{Time::Min()};
    bool m_protecting{false};
    AnypathSniffed m_lastHeard;
    Time m_heardAt;

    AnypathTraces m_traces;
    AnypathSniffer m_sniffer;
};

} // namespace ns3

#endif // ANYPATH_INSTANTS_H
