#ifndef ANYPATH_MAC_H
#define ANYPATH_MAC_H

#include "anypath-mac-listener.h"
#include "anypath-sniffer.h"
#include "anypath-stranded.h"
#include "anypath-tags.h"
#include "anypath-traces.h"

#include "ns3/event-id.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"

#include <anypath.hpp>

#include <functional>
#include <map>
#include <optional>
#include <set>
#include <vector>

namespace ns3
{

/// What one radio's unchanged MAC and PHY tell of a protocol's frames, and the means to take one
/// back.
class AnypathMac
{
  public:
    /// \param protocol the frames to watch, as in AnypathFrameTag::protocol
    AnypathMac(Ptr<WifiNetDevice> device,
               uint32_t interface,
               uint16_t protocol,
               AnypathMacListener& listener);
    ~AnypathMac();
    AnypathMac(const AnypathMac&) = delete;
    AnypathMac& operator=(const AnypathMac&) = delete;

    /// Drops a frame as soon as the MAC can do without it.
    void Cancel(uint64_t frame);

    /// Adds what the PHY knows of a frame, if that is the one that it has just passed up.
    void Describe(const AnypathFrameTag& tag, anypath_event& reception);

  private:
    /// A frame in the MAC's queue.
    struct Queued
    {
        Ptr<const WifiMpdu> mpdu;
        bool attempted;
    };

    /// The tags of this protocol's frames in an MPDU: several, if it is an A-MSDU.
    std::vector<AnypathFrameTag> TagsOf(const WifiMpdu& mpdu) const;

    void Enqueued(Ptr<const WifiMpdu> mpdu);
    void TxBegin(WifiConstPsduMap psdus, WifiTxVector vector, double);
    void TxEnd(Ptr<const Packet> packet);
    void Acknowledged(Ptr<const WifiMpdu> mpdu);
    void Dropped(WifiMacDropReason, Ptr<const WifiMpdu> mpdu);
    template <typename Frames>
    void Missed(uint8_t, Ptr<const Frames>, const WifiTxVector&);
    void Sniffed(const AnypathSniffed& sniffed, const WifiTxVector& vector, SignalNoiseDbm power);

    void Defer(std::function<void()> report);
    void Flush();
    void RemoveCancelled();

    Ptr<WifiMac> m_mac;
    Ptr<WifiPhy> m_phy;
    uint32_t m_interface;
    uint16_t m_protocol;
    AnypathMacListener& m_listener;
    AnypathTraces m_traces;
    AnypathSniffer m_sniffer;

    std::map<uint64_t, Queued> m_queued;
    std::set<uint64_t> m_cancelled;
    std::vector<std::function<void()>> m_reports;
    EventId m_flush;

    /// The receiver of the latest transmission, and of the latest confirmed frame to each.
    Mac48Address m_receiver;
    std::map<Mac48Address, Ipv4Address> m_neighbours;
    /// Whether an RTS or a CTS-to-self has gone out, and its data frame not yet.
    bool m_protecting{false};

    /// Whether the MAC can have block-ack agreements.
    bool m_blockAcks;
    AnypathStranded m_stranded;

    AnypathFrameTag m_sniffed;
    bool m_repeated{false};
    double m_signalDbm{0};
    std::optional<double> m_noiseDbm;
};

} // namespace ns3

#endif // ANYPATH_MAC_H
