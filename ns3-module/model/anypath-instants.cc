#include "anypath-instants.h"

#include "anypath-channel.h"
#include "anypath-header.h"

#include "ns3/channel-access-manager.h"
#include "ns3/frame-exchange-manager.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/llc-snap-header.h"
#include "ns3/node.h"
#include "ns3/simulator.h"
#include "ns3/txop.h"
#include "ns3/wifi-mac-trailer.h"
#include "ns3/wifi-psdu.h"

#include <algorithm>

namespace ns3
{

namespace
{

/// The most that a frame's duration field can say.
constexpr int64_t LONGEST_RESERVE_US = 32767;

/// Enough sizes to meet every way in which a frame can end within a symbol.
constexpr uint32_t SIZES_TRIED = 256;

/// Marks a MAC that AnypathMacHelper made.
class InstantsMark : public Object
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("ns3::AnypathInstantsMark").SetParent<Object>().SetGroupName("Anypath");
        return tid;
    }
};

/// Raises a preamble and a time per byte until no frame outlasts them.
void
Cover(const WifiTxVector& vector, WifiPhyBand band, uint64_t& preamble, uint64_t& perByte)
{
    const auto byte = static_cast<int64_t>(8e9 / vector.GetMode().GetDataRate(vector));
    perByte = std::max<uint64_t>(perByte, byte);
    for (uint32_t size = 1; size <= SIZES_TRIED; ++size)
    {
        const Time airtime = WifiPhy::CalculateTxDuration(size, vector, band);
        preamble = std::max<uint64_t>(preamble, airtime.GetNanoSeconds() - byte * size);
    }
}

// Every stock MAC honours the duration of these two kinds of frame, and otherwise ignores them. A
// queue takes no control frames, so one that must contend is a management frame.
WifiMacType
ShortType(const anypath::Action& action)
{
    return action.at_once ? WIFI_MAC_CTL_CTS : WIFI_MAC_MGT_ACTION;
}

} // namespace

uint32_t
AnypathInstants::SizeOfShort(const anypath::Action& action)
{
    const uint32_t least = WifiMacHeader(ShortType(action)).GetSize() + WIFI_MAC_FCS_LENGTH;
    return std::max<uint32_t>(action.short_bytes, least);
}

void
AnypathInstants::Allow(Ptr<WifiMac> mac)
{
    mac->AggregateObject(CreateObject<InstantsMark>());
}

bool
AnypathInstants::IsAllowed(Ptr<WifiMac> mac)
{
    return static_cast<bool>(mac->GetObject<InstantsMark>());
}

AnypathInstants::AnypathInstants(Ptr<WifiNetDevice> device,
                                 uint32_t interface,
                                 uint16_t protocol,
                                 const WifiTxVector& broadcasts,
                                 AnypathMacListener& listener)
    : m_mac(device->GetMac()),
      m_phy(device->GetPhy()),
      m_interface(interface),
      m_protocol(protocol),
      m_dataRate(broadcasts),
      m_basicRate(broadcasts),
      m_listener(listener),
      m_sniffer(m_phy, [this](const auto& sniffed, const auto&...) { Sniffed(sniffed); })
{
    if (DynamicCast<AnypathBasicRateManager>(
            m_mac->GetFrameExchangeManager()->GetProtectionManager()))
    {
        m_basicRate.SetMode(AnypathBasicRateManager::GetMode());
    }
    m_traces.Connect(m_phy, "PhyTxPsduBegin", &AnypathInstants::TxBegin, this);
    m_traces.Connect(m_phy, "PhyRxDrop", &AnypathInstants::Lost<WifiPhyRxfailureReason>, this);
    m_traces.Connect(m_phy->GetState(), "RxError", &AnypathInstants::Lost<double>, this);
}

void
AnypathInstants::Describe(anypath_instants& timing) const
{
    timing.sifs = m_phy->GetSifs().GetNanoSeconds();
    Cover(m_dataRate, m_phy->GetPhyBand(), timing.preamble, timing.per_byte);
    Cover(m_basicRate, m_phy->GetPhyBand(), timing.basic_preamble, timing.basic_per_byte);
}

void
AnypathInstants::Send(Ptr<Packet> frame, Ipv4Header ip, const anypath::Action& action)
{
    const auto mpdu =
        action.short_bytes > 0 ? Shorten(*frame, ip.GetSource(), action) : Wrap(frame, ip);
    if (action.at_once)
    {
        Soon([this, mpdu, yields = action.yields] { SendNow(mpdu, yields); });
    }
    else
    {
        m_mac->GetTxop()->Queue(mpdu);
    }
}

Ptr<WifiMpdu>
AnypathInstants::Shorten(const Packet& frame, Ipv4Address from, const anypath::Action& action) const
{
    WifiMacHeader header = BroadcastHeader(ShortType(action));
    if (action.at_once)
    {
        header.SetAddr1(m_mac->GetAddress());
    }
    const auto body = Create<Packet>(SizeOfShort(action) - header.GetSize() - WIFI_MAC_FCS_LENGTH);
    AnypathFrameTag tag;
    frame.PeekPacketTag(tag);
    body->AddPacketTag(tag);
    body->AddPacketTag(AnypathShortTag(from, action.header));
    return Create<WifiMpdu>(body, header);
}

Ptr<WifiMpdu>
AnypathInstants::Wrap(Ptr<Packet> frame, Ipv4Header ip) const
{
    if (Node::ChecksumEnabled())
    {
        ip.EnableChecksum();
    }
    LlcSnapHeader llc;
    llc.SetType(Ipv4L3Protocol::PROT_NUMBER);
    frame->AddHeader(ip);
    frame->AddHeader(llc);
    m_mac->NotifyTx(frame);
    return Create<WifiMpdu>(frame, BroadcastHeader(WIFI_MAC_DATA));
}

WifiMacHeader
AnypathInstants::BroadcastHeader(WifiMacType type) const
{
    WifiMacHeader header(type);
    header.SetAddr1(Mac48Address::GetBroadcast());
    header.SetAddr2(m_mac->GetAddress());
    header.SetAddr3(m_mac->GetBssid(SINGLE_LINK_OP_ID));
    header.SetDsNotFrom();
    header.SetDsNotTo();
    header.SetNoRetry();
    header.SetNoMoreFragments();
    return header;
}

void
AnypathInstants::SendNow(Ptr<WifiMpdu> mpdu, bool yields)
{
    AnypathFrameTag tag;
    mpdu->GetPacket()->PeekPacketTag(tag);
    // ns-3's PHY cannot be made to give up a frame that it has locked on to.
    const bool able = m_phy->IsStateIdle() || (!yields && m_phy->IsStateCcaBusy());
    if (able && m_sentUntil < Simulator::Now() && !IsMacEngaged())
    {
        m_phy->Send(Create<WifiPsdu>(mpdu, false), tag.basicRate ? m_basicRate : m_dataRate);
    }
    else if (mpdu->GetHeader().IsData())
    {
        m_listener.NotifyDropped(tag.frame);
    }
    else
    {
        m_listener.NotifyBroadcastEnd(tag.frame);
    }
}

bool
AnypathInstants::IsMacEngaged() const
{
    const Time sifsAgo = Simulator::Now() - m_phy->GetSifs();
    if (m_lastHeard.packet && m_heardAt >= sifsAgo &&
        m_lastHeard.GetHeader().GetAddr1() == m_mac->GetAddress())
    {
        return true;
    }
    return (m_protecting && m_sentUntil >= sifsAgo) ||
           m_mac->GetFrameExchangeManager()->GetWifiTxTimer().IsRunning();
}

void
AnypathInstants::TxBegin(WifiConstPsduMap psdus, WifiTxVector vector, double)
{
    const WifiMpdu& mpdu = **psdus.begin()->second->begin();
    const Time airtime = WifiPhy::CalculateTxDuration(psdus, vector, m_phy->GetPhyBand());
    AnypathFrameTag tag;
    const bool tagged = mpdu.GetPacket()->PeekPacketTag(tag);
    m_sentUntil = Simulator::Now() + airtime;
    m_protecting = !tagged && mpdu.GetHeader().IsCts();
    if (tagged && tag.protocol == m_protocol && tag.reserveUs > 0)
    {
        const Time reserve = MicroSeconds(std::min<int64_t>(tag.reserveUs, LONGEST_RESERVE_US));
        // The MAC leaves a broadcast's duration at zero. Receivers and captures read it after this.
        const_cast<WifiMpdu&>(mpdu).GetHeader().SetDuration(reserve);
        m_mac->GetChannelAccessManager()->NotifyNavStartNow(airtime + reserve);
        m_reservedFrom = m_sentUntil;
        m_reservedUntil = m_sentUntil + reserve;
    }
}

void
AnypathInstants::Sniffed(const AnypathSniffed& sniffed)
{
    const auto& packet = sniffed.packet;
    m_lastHeard = sniffed;
    m_heardAt = Simulator::Now();
    AnypathShortTag message;
    AnypathFrameTag tag;
    if (packet->PeekPacketTag(message) && packet->PeekPacketTag(tag) && tag.protocol == m_protocol)
    {
        const auto frame = Create<Packet>();
        frame->AddHeader(AnypathHeader(message.header));
        frame->AddPacketTag(tag);
        Ipv4Header ip;
        ip.SetSource(message.from);
        Soon([this, frame, ip] { m_listener.NotifyShort(frame, ip, m_interface); });
    }
}

template <typename Cause>
void
AnypathInstants::Lost(Ptr<const Packet>, Cause)
{
    if (m_reservedFrom < Simulator::Now() && Simulator::Now() < m_reservedUntil)
    {
        Soon([this] { m_listener.NotifyGarbled(); });
    }
}

void
AnypathInstants::Soon(std::function<void()> step)
{
    Simulator::ScheduleNow([life = std::weak_ptr(m_life), step] {
        if (!life.expired())
        {
            step();
        }
    });
}

} // namespace ns3
