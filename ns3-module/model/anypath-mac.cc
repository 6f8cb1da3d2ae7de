#include "anypath-mac.h"

#include "anypath-block-ack.h"
#include "anypath-rates.h"

#include "ns3/frame-exchange-manager.h"
#include "ns3/llc-snap-header.h"
#include "ns3/simulator.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-psdu.h"

#include <algorithm>

namespace ns3
{

namespace
{

constexpr size_t MOST_QUEUED = 16384;

} // namespace

AnypathMac::AnypathMac(Ptr<WifiNetDevice> device,
                       uint32_t interface,
                       uint16_t protocol,
                       AnypathMacListener& listener)
    : m_mac(device->GetMac()),
      m_phy(device->GetPhy()),
      m_interface(interface),
      m_protocol(protocol),
      m_listener(listener),
      m_sniffer(m_phy, [this](const auto&... heard) { Sniffed(heard...); }),
      m_blockAcks(m_mac->GetWifiRemoteStationManager()->GetHtSupported())
{
    AnypathMendBlockAck(device);
    m_traces.Connect(m_phy, "PhyTxPsduBegin", &AnypathMac::TxBegin, this);
    m_traces.Connect(m_phy, "PhyTxEnd", &AnypathMac::TxEnd, this);
    m_traces.Connect(m_mac, "AckedMpdu", &AnypathMac::Acknowledged, this);
    m_traces.Connect(m_mac, "DroppedMpdu", &AnypathMac::Dropped, this);
    m_traces.Connect(m_mac, "MpduResponseTimeout", &AnypathMac::Missed<WifiMpdu>, this);
    m_traces.Connect(m_mac, "PsduResponseTimeout", &AnypathMac::Missed<WifiPsdu>, this);
    for (const AcIndex index : m_mac->GetQosSupported() ? std::vector{AC_BE, AC_BK, AC_VI, AC_VO}
                                                        : std::vector{AC_BE_NQOS})
    {
        m_traces.Connect(m_mac->GetTxopQueue(index), "Enqueue", &AnypathMac::Enqueued, this);
    }
}

AnypathMac::~AnypathMac()
{
    m_flush.Cancel();
}

void
AnypathMac::Cancel(uint64_t frame)
{
    if (m_queued.count(frame) != 0)
    {
        m_cancelled.insert(frame);
        Defer([] {});
    }
}

void
AnypathMac::Describe(const AnypathFrameTag& tag, anypath_event& reception)
{
    if (m_blockAcks && tag.IsConfirmed() && !reception.overheard)
    {
        m_stranded.PassedUp(tag);
    }
    const bool sniffed = tag.frame == m_sniffed.frame && tag.linkSource == m_sniffed.linkSource;
    // One that the MAC held back, to keep the order, may have come at any attempt.
    reception.repeated = sniffed ? m_repeated : tag.IsConfirmed();
    if (sniffed && m_noiseDbm)
    {
        reception.has_snr = true;
        reception.snr_db = m_signalDbm - *m_noiseDbm;
    }
}

std::vector<AnypathFrameTag>
AnypathMac::TagsOf(const WifiMpdu& mpdu) const
{
    std::vector<AnypathFrameTag> tags;
    const auto add = [&](const Packet& packet) {
        if (AnypathFrameTag tag; packet.PeekPacketTag(tag) && tag.protocol == m_protocol)
        {
            tags.push_back(tag);
        }
    };
    if (mpdu.GetHeader().IsQosData() && mpdu.GetHeader().IsQosAmsdu())
    {
        std::for_each(mpdu.begin(), mpdu.end(), [&](const auto& msdu) { add(*msdu.first); });
    }
    else
    {
        add(*mpdu.GetPacket());
    }
    return tags;
}

void
AnypathMac::Enqueued(Ptr<const WifiMpdu> mpdu)
{
    for (const auto& tag : TagsOf(*mpdu))
    {
        // A fragment or an A-MSDU that takes the frame's place later cannot be taken back.
        m_queued.emplace(tag.frame, Queued{mpdu, false});
        // A radio that is switched off discards its frames without a word.
        if (m_queued.size() > MOST_QUEUED)
        {
            m_queued.erase(m_queued.begin());
        }
        if (tag.IsConfirmed())
        {
            m_neighbours[mpdu->GetHeader().GetAddr1()] = tag.confirmer;
        }
    }
}

void
AnypathMac::TxBegin(WifiConstPsduMap psdus, WifiTxVector vector, double)
{
    const WifiPsdu& psdu = *psdus.begin()->second;
    const WifiMacHeader& header = psdu.GetHeader(0);
    m_receiver = header.GetAddr1();
    const bool toSelf = header.IsCts() && m_receiver == m_mac->GetAddress();
    // The short frames of any of our protocols look the same.
    AnypathFrameTag ours;
    m_protecting = header.IsRts() || (toSelf && !psdu.GetPayload(0)->PeekPacketTag(ours));
    for (const auto& mpdu : psdu)
    {
        for (const auto& tag : TagsOf(*mpdu))
        {
            const auto queued = m_queued.find(tag.frame);
            if (!tag.IsConfirmed())
            {
                m_queued.erase(tag.frame);
                Defer([this, frame = tag.frame] { m_listener.NotifyBroadcastStart(frame); });
            }
            else if (queued != m_queued.end() && mpdu->GetHeader().GetFragmentNumber() == 0)
            {
                queued->second.attempted = true;
                const double megabits = vector.GetMode().GetDataRate(vector) / 1e6;
                Defer([this, frame = tag.frame, megabits] {
                    m_listener.NotifyAttempt(frame, megabits);
                });
            }
        }
    }
}

void
AnypathMac::TxEnd(Ptr<const Packet> packet)
{
    AnypathFrameTag tag;
    if (packet->PeekPacketTag(tag) && tag.protocol == m_protocol && !tag.IsConfirmed())
    {
        m_listener.NotifyBroadcastEnd(tag.frame);
    }
}

void
AnypathMac::Acknowledged(Ptr<const WifiMpdu> mpdu)
{
    for (const auto& tag : TagsOf(*mpdu))
    {
        if (!mpdu->GetHeader().IsMoreFragments() && m_queued.erase(tag.frame) != 0)
        {
            Defer([this, frame = tag.frame] { m_listener.NotifyAcknowledged(frame); });
        }
    }
}

void
AnypathMac::Dropped(WifiMacDropReason, Ptr<const WifiMpdu> mpdu)
{
    for (const auto& tag : TagsOf(*mpdu))
    {
        m_queued.erase(tag.frame);
        Defer([this, frame = tag.frame] { m_listener.NotifyDropped(frame); });
    }
}

template <typename Frames>
void
AnypathMac::Missed(uint8_t, Ptr<const Frames>, const WifiTxVector&)
{
    m_protecting = false;
    if (const auto neighbour = m_neighbours.find(m_receiver); neighbour != m_neighbours.end())
    {
        Defer([this, address = neighbour->second] { m_listener.NotifyUnanswered(address); });
    }
}

void
AnypathMac::Sniffed(const AnypathSniffed& sniffed, const WifiTxVector& vector, SignalNoiseDbm power)
{
    if (AnypathFrameTag tag; sniffed.packet->PeekPacketTag(tag) && tag.protocol == m_protocol)
    {
        m_sniffed = tag;
    }
    else
    {
        return;
    }
    // The least noise seen is the one without interference.
    const double noiseDbm = power.noise - AnypathRates::WidthLossDb(vector);
    m_noiseDbm = std::min(m_noiseDbm.value_or(noiseDbm), noiseDbm);
    m_signalDbm = power.signal;
    m_repeated = false;
    if (!m_sniffed.IsConfirmed())
    {
        return;
    }

    const WifiMacHeader header = sniffed.GetHeader();
    m_repeated = header.IsRetry();
    const bool overheard = header.GetAddr1() != m_mac->GetAddress();
    if ((!overheard && !m_blockAcks) || header.IsMoreFragments() ||
        header.GetFragmentNumber() != 0 || (header.IsQosData() && header.IsQosAmsdu()))
    {
        return;
    }
    const auto frame = sniffed.GetBody();
    LlcSnapHeader llc;
    Ipv4Header ip;
    frame->RemoveHeader(llc);
    frame->RemoveHeader(ip);
    frame->RemoveAtEnd(frame->GetSize() - ip.GetPayloadSize());
    const auto hear = [this, frame, ip, overheard] {
        m_listener.NotifySniffed(frame, ip, m_interface, overheard);
    };
    overheard ? Defer(hear) : m_stranded.Received(m_sniffed, hear);
}

void
AnypathMac::Defer(std::function<void()> report)
{
    if (m_reports.empty())
    {
        m_flush = Simulator::ScheduleNow(&AnypathMac::Flush, this);
    }
    m_reports.push_back(std::move(report));
}

void
AnypathMac::Flush()
{
    for (const auto& report : std::exchange(m_reports, {}))
    {
        report();
    }
    RemoveCancelled();
}

void
AnypathMac::RemoveCancelled()
{
    // The MAC holds on to the frame of an exchange that is under way. Its end brings us back here.
    if (m_cancelled.empty() || m_protecting ||
        m_mac->GetFrameExchangeManager()->GetWifiTxTimer().IsRunning())
    {
        return;
    }
    for (const uint64_t frame : std::exchange(m_cancelled, {}))
    {
        const auto queued = m_queued.find(frame);
        if (queued == m_queued.end())
        {
            continue;
        }
        // A block-ack window would wait for ever for a sequence number that was taken back.
        const auto mpdu = queued->second.mpdu;
        const bool numbered = queued->second.attempted && m_blockAcks;
        if (!numbered && mpdu->IsQueued() && !mpdu->IsInFlight() &&
            mpdu->GetExpiryTime() > Simulator::Now())
        {
            m_mac->GetTxopQueue(mpdu->GetQueueAc())->DequeueIfQueued({mpdu});
            m_queued.erase(queued);
            Defer([this, frame] { m_listener.NotifyDropped(frame); });
        }
    }
}

} // namespace ns3
