#include "anypath-rates.h"

#include "anypath-tags.h"

#include "ns3/dsss-phy.h"
#include "ns3/frame-exchange-manager.h"
#include "ns3/simulator.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"
#include "ns3/wifi-utils.h"

#include <algorithm>
#include <cmath>

namespace ns3
{

namespace
{

/// Half of all frames of 1,500 bytes survive this bit error rate.
constexpr double HALF_LOSS_BER = 5.8e-5;

WifiMacHeader
BroadcastHeader()
{
    WifiMacHeader header(WIFI_MAC_DATA);
    header.SetAddr1(Mac48Address::GetBroadcast());
    return header;
}

double
HalfLossSnr(const WifiPhy& phy, const WifiTxVector& vector)
{
    // The search takes a millisecond for this mode, whose errors no model of a PHY's own changes.
    if (vector.GetMode() == DsssPhy::GetDsssRate11Mbps())
    {
        static const double snr = phy.CalculateSnr(vector, HALF_LOSS_BER);
        return snr;
    }
    return phy.CalculateSnr(vector, HALF_LOSS_BER);
}

/// Later versions of ns-3 have already timed the frame at the rate that it was to have.
template <typename Parameters>
void
Retime(Parameters& parameters, Mac48Address to, WifiPhyBand band)
{
    if constexpr (!std::is_same_v<decltype(parameters.m_txDuration), Time>)
    {
        parameters.m_txDuration =
            WifiPhy::CalculateTxDuration(parameters.GetSize(to), parameters.m_txVector, band);
    }
}

} // namespace

AnypathRates::AnypathRates(Ptr<WifiNetDevice> device)
    : m_device(device)
{
    const auto phy = device->GetPhy();
    const auto speed = [](const WifiTxVector& vector) {
        return vector.GetMode().GetDataRate(vector);
    };
    auto vectors = ListVectors();
    std::stable_sort(vectors.begin(), vectors.end(), [&](const auto& a, const auto& b) {
        return speed(a) > speed(b);
    });
    std::vector<anypath_bit_rate> rates;
    for (const auto& vector : vectors)
    {
        // Each further stream gets its part of the antennas' gain.
        const double snrDb =
            10 * std::log10(HalfLossSnr(*phy, vector) * vector.GetNss()) + WidthLossDb(vector);
        if (!rates.empty() && snrDb >= rates.back().snr_db)
        {
            continue;
        }
        const auto answer =
            device->GetRemoteStationManager()->GetAckTxVector(device->GetMac()->GetAddress(),
                                                              vector);
        const Time overhead = WifiPhy::CalculatePhyPreambleAndHeaderDuration(vector) +
                              phy->GetSifs() +
                              WifiPhy::CalculateTxDuration(GetAckSize(), answer, phy->GetPhyBand());
        rates.push_back(
            {speed(vector) / 1e6, static_cast<uint64_t>(overhead.GetNanoSeconds()), snrDb});
        m_vectors.insert(m_vectors.begin(), vector);
    }
    std::copy(rates.rbegin(), rates.rend(), std::back_inserter(m_rates));
}

std::vector<WifiTxVector>
AnypathRates::ListVectors() const
{
    const auto phy = m_device->GetPhy();
    WifiModeValue fixed;
    const bool constant =
        m_device->GetRemoteStationManager()->GetAttributeFailSafe("DataMode", fixed);
    if (constant && !phy->IsModeSupported(fixed.Get()))
    {
        return {};
    }
    std::list<WifiMode> modes = constant ? std::list{fixed.Get()} : phy->GetMcsList();
    if (modes.empty())
    {
        modes = phy->GetModeList();
    }
    WifiModulationClass newest = WIFI_MOD_CLASS_HT;
    for (const auto& mode : modes)
    {
        newest = std::max(newest, mode.GetModulationClass());
    }

    std::vector<WifiTxVector> vectors;
    for (const auto& mode : modes)
    {
        const auto kind = mode.GetModulationClass();
        if (kind >= WIFI_MOD_CLASS_HT && kind != newest)
        {
            continue;
        }
        // An HT index implies its streams. Constant-rate managers use as many as there are.
        const int most = kind > WIFI_MOD_CLASS_HT    ? phy->GetMaxSupportedTxSpatialStreams()
                         : kind == WIFI_MOD_CLASS_HT ? 1 + mode.GetMcsValue() / 8
                                                     : 1;
        auto vector = VectorFor(mode);
        for (int streams = kind > WIFI_MOD_CLASS_HT && !constant ? 1 : most; streams <= most;
             ++streams)
        {
            vector.SetNss(streams);
            if (kind != WIFI_MOD_CLASS_VHT || mode.IsAllowed(vector.GetChannelWidth(), streams))
            {
                vectors.push_back(vector);
            }
        }
    }
    return vectors;
}

// The station manager knows the preamble, width and guard interval that go with a mode.
WifiTxVector
AnypathRates::VectorFor(WifiMode mode) const
{
    const auto manager = m_device->GetRemoteStationManager();
    WifiModeValue before;
    manager->GetAttribute("NonUnicastMode", before);
    manager->SetAttribute("NonUnicastMode", WifiModeValue(mode));
    const auto vector = GetBroadcastVector(false);
    manager->SetAttribute("NonUnicastMode", before);
    return vector;
}

const std::vector<anypath_bit_rate>&
AnypathRates::Describe() const
{
    return m_rates;
}

bool
AnypathRates::EnableChoice() const
{
    const auto exchanges = m_device->GetMac()->GetFrameExchangeManager();
    const auto present = exchanges->GetProtectionManager();
    auto manager = DynamicCast<AnypathRateManager>(present);
    if (const TypeId plain = WifiDefaultProtectionManager::GetTypeId();
        present->GetInstanceTypeId() == plain)
    {
        manager = CreateObject<AnypathRateManager>();
        for (size_t i = 0; i < plain.GetAttributeN(); ++i)
        {
            const auto attribute = plain.GetAttribute(i);
            const auto value = attribute.checker->Create();
            present->GetAttribute(attribute.name, *value);
            manager->SetAttribute(attribute.name, *value);
        }
        manager->SetWifiMac(m_device->GetMac());
        manager->SetLinkId(SINGLE_LINK_OP_ID);
        exchanges->SetProtectionManager(manager);
    }
    if (manager)
    {
        manager->SetVectors(m_vectors);
    }
    return manager && !m_vectors.empty();
}

WifiTxVector
AnypathRates::GetBroadcastVector(bool atDataRate) const
{
    if (atDataRate)
    {
        return m_vectors.front();
    }
    return m_device->GetRemoteStationManager()->GetDataTxVector(
        BroadcastHeader(),
        m_device->GetPhy()->GetChannelWidth());
}

bool
AnypathRates::HasNonUnicastMode() const
{
    WifiModeValue mode;
    m_device->GetRemoteStationManager()->GetAttribute("NonUnicastMode", mode);
    return !(mode.Get() == WifiMode());
}

double
AnypathRates::WidthLossDb(const WifiTxVector& vector)
{
    return 10 * std::log10(vector.GetChannelWidth() / 20.0);
}

TypeId
AnypathRateManager::GetTypeId()
{
    static TypeId tid = TypeId("ns3::AnypathRateManager")
                            .SetParent<WifiDefaultProtectionManager>()
                            .SetGroupName("Anypath");
    return tid;
}

void
AnypathRateManager::SetVectors(std::vector<WifiTxVector> vectors)
{
    m_vectors = std::move(vectors);
}

std::unique_ptr<WifiProtection>
AnypathRateManager::TryAddMpdu(Ptr<const WifiMpdu> mpdu, const WifiTxParameters& parameters)
{
    // An aggregate keeps the rate of its first frame, for which its length was checked.
    const Mac48Address to = mpdu->GetHeader().GetAddr1();
    const std::pair assembling(Simulator::Now(), to);
    const bool first = std::exchange(m_assembling, assembling) != assembling || to.IsGroup();
    AnypathFrameTag tag;
    if (first && mpdu->GetPacket()->PeekPacketTag(tag) && tag.bitRate < m_vectors.size())
    {
        // The caller's object is not const, and it transmits with what it finds there.
        auto& chosen = const_cast<WifiTxParameters&>(parameters);
        chosen.m_txVector = m_vectors[tag.bitRate];
        Retime(chosen, to, m_mac->GetWifiPhy()->GetPhyBand());
    }
    return WifiDefaultProtectionManager::TryAddMpdu(mpdu, parameters);
}

} // namespace ns3
