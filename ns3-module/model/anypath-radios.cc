#include "anypath-radios.h"

#include "anypath-compat.h"
#include "anypath-deafness.h"
#include "anypath-header.h"
#include "anypath-instants.h"
#include "anypath-mac.h"
#include "anypath-rates.h"

#include "ns3/arp-cache.h"
#include "ns3/channel.h"
#include "ns3/he-configuration.h"
#include "ns3/ht-configuration.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/ipv4-route.h"
#include "ns3/qos-txop.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"

#include <algorithm>
#include <iostream>

namespace ns3
{

namespace
{

/// 224.0.0.109, "LL-MANET-Routers" (RFC 5498). Unlike a broadcast, a group's packets still reach
/// a routing protocol inside Ipv4ListRouting.
constexpr uint32_t FRAME_GROUP = 0xE000006D;

constexpr uint32_t IP_BYTES = 20;
constexpr uint32_t LLC_AND_FCS_BYTES = 8 + 4;

Ptr<WifiNetDevice>
WifiOf(Ptr<Ipv4> ipv4, uint32_t interface)
{
    return DynamicCast<WifiNetDevice>(ipv4->GetNetDevice(interface));
}

/// Why a wireless device cannot carry our frames; empty if it can, or is not wireless.
std::string
Objection(Ptr<NetDevice> device)
{
    if (const auto wifi = DynamicCast<WifiNetDevice>(device))
    {
        const auto station = wifi->GetMac()->GetTypeOfStation();
        return station == ADHOC_STA || station == OCB
                   ? ""
                   : "its MAC is " + wifi->GetMac()->GetInstanceTypeId().GetName() +
                         ", whose frames do not go straight to every neighbour";
    }
    const std::string type = device->GetInstanceTypeId().GetName();
    for (const char* kind : {"MeshPoint", "Lte", "Wimax", "Station", "Uan", "SixLowPan", "Aloha"})
    {
        if (type.find(kind) != std::string::npos)
        {
            return "it is a " + type + ", not an ad hoc 802.11 device";
        }
    }
    return "";
}

/// The frames in a block-ack window.
uint32_t
WindowOf(Ptr<WifiNetDevice> wifi)
{
    // The attribute has moved between versions.
    UintegerValue size(64);
    if (const auto he = wifi->GetHeConfiguration();
        he && !wifi->GetMac()->GetAttributeFailSafe("MpduBufferSize", size))
    {
        he->GetAttributeFailSafe("MpduBufferSize", size);
    }
    return size.Get();
}

/// A type of service that ns-3 maps to the class.
uint8_t
TosOf(uint8_t accessClass)
{
    return accessClass == ANYPATH_VOICE        ? 0xC0
           : accessClass == ANYPATH_VIDEO      ? 0xA0
           : accessClass == ANYPATH_BACKGROUND ? 0x20
                                               : 0;
}

} // namespace

struct AnypathRadios::Radio
{
    Radio(Ptr<WifiNetDevice> device, uint32_t interface, TypeId owner, AnypathMacListener& listener)
        : mac(device, interface, owner.GetUid(), listener),
          rates(device)
    {
    }

    AnypathMac mac;
    AnypathRates rates;
    std::optional<AnypathInstants> instants;
    /// Whether our broadcasts go at the first of the rates.
    bool atDataRate{false};
    std::unordered_map<uint32_t, Mac48Address> neighbours;
};

std::vector<uint32_t>
AnypathRadios::Find(Ptr<Ipv4> ipv4, const std::set<uint32_t>& excluded)
{
    std::vector<uint32_t> radios;
    for (uint32_t i = 0; i < ipv4->GetNInterfaces(); ++i)
    {
        if (excluded.count(i) == 0 && ipv4->GetNAddresses(i) > 0 && WifiOf(ipv4, i) &&
            Objection(ipv4->GetNetDevice(i)).empty())
        {
            radios.push_back(i);
        }
    }
    return radios;
}

std::string
AnypathRadios::Objections(Ptr<Ipv4> ipv4)
{
    std::string all;
    for (uint32_t i = 0; i < ipv4->GetNInterfaces(); ++i)
    {
        const std::string objection = Objection(ipv4->GetNetDevice(i));
        all += objection.empty() ? "" : "; interface " + std::to_string(i) + ": " + objection;
    }
    return all;
}

bool
AnypathRadios::IsFrame(const Ipv4Header& header)
{
    return header.GetProtocol() == AnypathHeader::PROT_NUMBER &&
           header.GetDestination().Get() == FRAME_GROUP;
}

AnypathRadios::AnypathRadios(Ptr<Ipv4> ipv4,
                             std::vector<uint32_t> interfaces,
                             TypeId owner,
                             bool atDataRate,
                             AnypathMacListener& listener)
    : m_ipv4(ipv4),
      m_interfaces(std::move(interfaces)),
      m_address(ipv4->GetAddress(m_interfaces.front(), 0).GetLocal()),
      m_owner(owner)
{
    for (const uint32_t interface : m_interfaces)
    {
        const auto phy = WifiOf(m_ipv4, interface)->GetPhy();
        if (anypath_compat::SPECTRUM_MAY_LACK_80211B &&
            phy->GetStandard() == WIFI_STANDARD_80211b &&
            phy->GetInstanceTypeId().GetName() == "ns3::SpectrumWifiPhy")
        {
            std::clog << "anypath: " << m_address
                      << " has a spectrum PHY on 802.11b, which in ns-3.37 "
                      << "never transmits again after its first reception; use Yans or 802.11g\n";
        }
        auto radio = std::make_unique<Radio>(WifiOf(m_ipv4, interface), interface, owner, listener);
        radio->atDataRate =
            atDataRate && radio->rates.EnableChoice() && !radio->rates.HasNonUnicastMode();
        if (const auto wifi = WifiOf(m_ipv4, interface); AnypathInstants::IsAllowed(wifi->GetMac()))
        {
            radio->instants.emplace(wifi,
                                    interface,
                                    owner.GetUid(),
                                    radio->rates.GetBroadcastVector(radio->atDataRate),
                                    listener);
        }
        m_radios.push_back(std::move(radio));
        m_qos = m_qos || WifiOf(m_ipv4, interface)->GetMac()->GetQosSupported();
    }
}

AnypathRadios::~AnypathRadios() = default;

const std::vector<uint32_t>&
AnypathRadios::GetInterfaces() const
{
    return m_interfaces;
}

std::optional<uint8_t>
AnypathRadios::IndexOf(uint32_t interface) const
{
    const auto found = std::find(m_interfaces.begin(), m_interfaces.end(), interface);
    if (found == m_interfaces.end())
    {
        return std::nullopt;
    }
    return static_cast<uint8_t>(found - m_interfaces.begin());
}

bool
AnypathRadios::IsForwarding() const
{
    return std::all_of(m_interfaces.begin(), m_interfaces.end(), [&](uint32_t interface) {
        return m_ipv4->IsForwarding(interface);
    });
}

Ipv4Address
AnypathRadios::GetAddress() const
{
    return m_address;
}

anypath::Setup
AnypathRadios::Describe() const
{
    anypath::Setup setup(m_address.Get(), 0);
    setup.mac = DescribeMac();
    setup.empty_frame = setup.per_byte = setup.gap = setup.backoff = {};
    setup.radios = static_cast<uint8_t>(std::min<size_t>(m_interfaces.size(), UINT8_MAX));
    setup.mtu = UINT16_MAX;
    // The slowest radio sets the pace.
    const auto raise = [](anypath::Time& figure, Time time) {
        figure = std::max(figure, anypath::Time(time.GetNanoSeconds()));
    };
    for (size_t radio = 0; radio < m_radios.size(); ++radio)
    {
        const auto wifi = WifiOf(m_ipv4, m_interfaces[radio]);
        const auto phy = wifi->GetPhy();
        const auto mac = wifi->GetMac();
        const bool qos = mac->GetQosSupported();
        const Ptr<Txop> txop = qos ? Ptr<Txop>(mac->GetQosTxop(AC_BE)) : mac->GetTxop();

        const WifiMacHeader header(qos ? WIFI_MAC_QOSDATA : WIFI_MAC_DATA);
        const auto vector = m_radios[radio]->rates.GetBroadcastVector(m_radios[radio]->atDataRate);
        const uint32_t empty = header.GetSize() + LLC_AND_FCS_BYTES + IP_BYTES;
        const auto airtime = [&](uint32_t bytes) {
            return WifiPhy::CalculateTxDuration(empty + bytes, vector, phy->GetPhyBand());
        };
        raise(setup.empty_frame, airtime(0));
        setup.per_byte =
            std::max(setup.per_byte,
                     anypath::Time((airtime(1000) - airtime(0)).GetNanoSeconds() / 1000));
        raise(setup.gap, phy->GetSifs() + phy->GetSlot() * txop->GetAifsn());
        raise(setup.backoff, phy->GetSlot() * txop->GetMinCw());
        setup.mtu =
            std::min<size_t>(setup.mtu, std::max<uint32_t>(wifi->GetMtu(), IP_BYTES) - IP_BYTES);
    }
    return setup;
}

anypath::Setup::Mac
AnypathRadios::DescribeMac() const
{
    const auto wifi = WifiOf(m_ipv4, m_interfaces.front());
    const auto mac = wifi->GetMac();
    const auto queue = mac->GetTxopQueue(mac->GetQosSupported() ? AC_BE : AC_BE_NQOS);
    const size_t length = std::max(1U, queue->GetMaxSize().GetValue());
    const auto& rates = m_radios.front()->rates.Describe();
    anypath::Setup::Mac described{!rates.empty(), true, true, rates, 1, SIZE_MAX, length};
    if (wifi->GetHtConfiguration())
    {
        // The frames inside an A-MSDU are not overheard, and only their bytes are limited.
        const size_t inner = mac->GetMaxAmsduSize(AC_BE);
        const size_t outer = mac->GetMaxAmpduSize(AC_BE);
        described.overhearing = inner == 0;
        described.aggregate_frames = inner > 0 ? length : outer > 0 ? WindowOf(wifi) : 1;
        described.aggregate_bytes = std::max(inner, outer);
    }
    // Slots follow one frame's end, and each radio would end it at an instant of its own.
    if (m_radios.size() == 1 && m_radios.front()->instants)
    {
        m_radios.front()->instants->Describe(described.instants);
    }
    return described;
}

uint8_t
AnypathRadios::ClassOf(uint8_t tos) const
{
    const AcIndex index = m_qos ? QosUtilsMapTidToAc(tos >> 5) : AC_BE;
    return index == AC_VO   ? ANYPATH_VOICE
           : index == AC_VI ? ANYPATH_VIDEO
           : index == AC_BK ? ANYPATH_BACKGROUND
                            : ANYPATH_BEST_EFFORT;
}

std::optional<uint8_t>
AnypathRadios::RadioFor(const anypath::Action& action) const
{
    for (uint8_t radio = 0; radio < m_radios.size() && action.confirmed; ++radio)
    {
        if ((action.radios >> radio & 1) != 0 &&
            m_radios[radio]->neighbours.count(action.to) != 0 && m_ipv4->IsUp(m_interfaces[radio]))
        {
            return radio;
        }
    }
    const auto heard = m_lastHeard.find(action.to);
    return heard == m_lastHeard.end() ? std::nullopt : std::optional(heard->second);
}

bool
AnypathRadios::Send(Ptr<const Packet> frame,
                    const anypath::Action& action,
                    std::optional<uint8_t> tos)
{
    Ipv4Header header;
    header.SetSource(m_address);
    header.SetDestination(Ipv4Address(FRAME_GROUP));
    header.SetProtocol(AnypathHeader::PROT_NUMBER);
    header.SetPayloadSize(frame->GetSize());
    header.SetIdentification(static_cast<uint16_t>(action.frame));
    header.SetTtl(1);
    header.SetTos(tos.value_or(m_qos ? TosOf(action.access_class) : 0));

    const Ipv4Address to(action.to);
    const auto chosen = to.IsBroadcast() ? std::nullopt : RadioFor(action);
    bool sent = false;
    for (uint8_t radio = 0; radio < m_interfaces.size(); ++radio)
    {
        const uint32_t interface = m_interfaces[radio];
        const bool wanted = to.IsBroadcast() ? (action.radios >> radio & 1) != 0 : chosen == radio;
        if (!wanted || !m_ipv4->IsUp(interface))
        {
            continue;
        }
        if (!to.IsBroadcast())
        {
            // A lost ARP exchange would mute the neighbour for a long time.
            const auto arp =
                m_ipv4->GetObject<Ipv4L3Protocol>()->GetInterface(interface)->GetArpCache();
            auto* entry = arp->Lookup(to) ? arp->Lookup(to) : arp->Add(to);
            entry->SetMacAddress(m_radios[radio]->neighbours.at(action.to));
            entry->MarkPermanent();
        }
        AnypathFrameTag tag;
        tag.frame = action.frame;
        tag.protocol = m_owner.GetUid();
        tag.basicRate = action.basic_rate;
        tag.bitRate = action.bit_rate.value_or(UINT8_MAX);
        if (to.IsBroadcast() && tag.bitRate == UINT8_MAX && m_radios[radio]->atDataRate)
        {
            tag.bitRate = 0;
        }
        tag.reserveUs = std::min<int64_t>((action.reserve.count() + 999) / 1000, UINT32_MAX);
        tag.confirmer = action.confirmed ? to : Ipv4Address::GetBroadcast();
        tag.linkSource = Mac48Address::ConvertFrom(m_ipv4->GetNetDevice(interface)->GetAddress());
        const auto copy = frame->Copy();
        copy->AddPacketTag(tag);
        if (action.at_once || action.short_bytes > 0)
        {
            m_radios[radio]->instants->Send(copy, header, action);
        }
        else
        {
            SendOn(interface, copy, header, to);
        }
        sent = true;
    }
    return sent;
}

void
AnypathRadios::SendOn(uint32_t interface, Ptr<Packet> frame, Ipv4Header header, Ipv4Address gateway)
{
    const auto route = Create<Ipv4Route>();
    route->SetSource(m_address);
    route->SetDestination(header.GetDestination());
    route->SetGateway(gateway);
    route->SetOutputDevice(m_ipv4->GetNetDevice(interface));
    m_ipv4->SendWithHeader(frame, header, route);
}

void
AnypathRadios::Cancel(uint64_t frame)
{
    for (const auto& radio : m_radios)
    {
        radio->mac.Cancel(frame);
    }
}

void
AnypathRadios::SetListening(bool listening)
{
    for (const uint32_t interface : m_interfaces)
    {
        AnypathSetDeaf(WifiOf(m_ipv4, interface), !listening || !m_ipv4->IsUp(interface));
    }
}

void
AnypathRadios::Learn(const AnypathFrameTag& tag, anypath_event& reception)
{
    m_lastHeard[reception.neighbour] = reception.radio;
    m_radios[reception.radio]->neighbours[reception.neighbour] = tag.linkSource;
    m_radios[reception.radio]->mac.Describe(tag, reception);
}

void
AnypathRadios::Introduce(Ipv4Address neighbour, Ptr<NetDevice> device)
{
    for (uint8_t radio = 0; radio < m_radios.size(); ++radio)
    {
        if (m_ipv4->GetNetDevice(m_interfaces[radio])->GetChannel() == device->GetChannel())
        {
            m_lastHeard[neighbour.Get()] = radio;
            m_radios[radio]->neighbours[neighbour.Get()] =
                Mac48Address::ConvertFrom(device->GetAddress());
        }
    }
}

} // namespace ns3
