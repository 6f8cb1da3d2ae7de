#include "anypath-channel.h"

#include "anypath-tags.h"

#include "ns3/dsss-phy.h"
#include "ns3/mobility-model.h"
#include "ns3/simulator.h"
#include "ns3/wifi-mpdu.h"
#include "ns3/wifi-tx-parameters.h"

#include <algorithm>

namespace ns3
{

namespace
{

constexpr double SILENCE_DBM = -1000;

template <typename Type, typename Parent>
TypeId
Register(const char* name)
{
    TypeId type(name);
    return type.SetParent<Parent>().SetGroupName("Anypath").template AddConstructor<Type>();
}

} // namespace

AnypathFading::AnypathFading(Time coherence, double correlation)
    : m_coherence(coherence),
      m_correlation(correlation)
{
    anypath::ffi::new_fading(0, correlation, 0);
}

anypath::ffi::Fading&
AnypathFading::Core(UniformRandomVariable& seeds)
{
    if (!m_core)
    {
        m_core = anypath::ffi::new_fading(m_coherence.GetNanoSeconds(),
                                          m_correlation,
                                          seeds.GetInteger(0, UINT32_MAX - 1));
    }
    return **m_core;
}

uint32_t
AnypathFading::IdOf(Ptr<MobilityModel> place)
{
    return m_ids.try_emplace(PeekPointer(place), m_ids.size()).first->second;
}

double
AnypathFading::Draw(UniformRandomVariable& seeds, Ptr<MobilityModel> a, Ptr<MobilityModel> b)
{
    return Core(seeds).draw(Simulator::Now().GetNanoSeconds(), IdOf(a), IdOf(b));
}

double
AnypathFading::Gain(UniformRandomVariable& seeds, Ptr<MobilityModel> a, Ptr<MobilityModel> b)
{
    return Core(seeds).gain(Simulator::Now().GetNanoSeconds(), IdOf(a), IdOf(b));
}

TypeId
AnypathShadowingLossModel::GetTypeId()
{
    static TypeId tid =
        Register<AnypathShadowingLossModel, PropagationLossModel>("ns3::AnypathShadowingLossModel");
    return tid;
}

void
AnypathShadowingLossModel::Configure(AnypathFading fading, double sigmaDb)
{
    m_fading = std::move(fading);
    m_sigmaDb = sigmaDb;
}

double
AnypathShadowingLossModel::DoCalcRxPower(double rxDbm,
                                         Ptr<MobilityModel> a,
                                         Ptr<MobilityModel> b) const
{
    return rxDbm + m_sigmaDb * m_fading->Gain(*m_random, a, b);
}

int64_t
AnypathShadowingLossModel::DoAssignStreams(int64_t stream)
{
    m_random->SetStream(stream);
    return 1;
}

TypeId
AnypathTableLossModel::GetTypeId()
{
    static TypeId tid =
        Register<AnypathTableLossModel, PropagationLossModel>("ns3::AnypathTableLossModel");
    return tid;
}

void
AnypathTableLossModel::SetPower(double receivedDbm)
{
    m_receivedDbm = receivedDbm;
}

void
AnypathTableLossModel::SetLostPower(double lostDbm)
{
    m_lostDbm = lostDbm;
}

void
AnypathTableLossModel::SetDelivery(Ptr<MobilityModel> from, Ptr<MobilityModel> to, double delivery)
{
    m_links[PeekPointer(from)][PeekPointer(to)] = delivery;
}

double
AnypathTableLossModel::DoCalcRxPower(double, Ptr<MobilityModel> a, Ptr<MobilityModel> b) const
{
    const auto links = m_links.find(PeekPointer(a));
    if (links == m_links.end())
    {
        return SILENCE_DBM;
    }
    const auto link = links->second.find(PeekPointer(b));
    if (link == links->second.end())
    {
        return SILENCE_DBM;
    }
    const double draw = m_fading ? m_fading->Draw(*m_random, a, b) : m_random->GetValue();
    return draw < link->second ? m_receivedDbm : m_lostDbm.value_or(SILENCE_DBM);
}

void
AnypathTableLossModel::SetFading(std::optional<AnypathFading> fading)
{
    m_fading = std::move(fading);
}

int64_t
AnypathTableLossModel::DoAssignStreams(int64_t stream)
{
    m_random->SetStream(stream);
    return 1;
}

TypeId
AnypathBasicRateLossModel::GetTypeId()
{
    static TypeId tid =
        Register<AnypathBasicRateLossModel, PropagationLossModel>("ns3::AnypathBasicRateLossModel");
    return tid;
}

void
AnypathBasicRateLossModel::SetFloor(double receivedDbm)
{
    m_floorDbm = receivedDbm;
}

void
AnypathBasicRateLossModel::NotifyTx(WifiConstPsduMap, WifiTxVector vector, double)
{
    // The MAC may acknowledge a 2 Mbit/s frame at 1 Mbit/s.
    m_basicRate = vector.GetModulationClass() == WIFI_MOD_CLASS_DSSS;
}

double
AnypathBasicRateLossModel::DoCalcRxPower(double rxDbm, Ptr<MobilityModel>, Ptr<MobilityModel>) const
{
    return m_basicRate ? std::max(rxDbm, m_floorDbm) : rxDbm;
}

int64_t
AnypathBasicRateLossModel::DoAssignStreams(int64_t)
{
    return 0;
}

TypeId
AnypathBasicRateManager::GetTypeId()
{
    static TypeId tid = Register<AnypathBasicRateManager, WifiDefaultProtectionManager>(
        "ns3::AnypathBasicRateManager");
    return tid;
}

WifiMode
AnypathBasicRateManager::GetMode()
{
    return DsssPhy::GetDsssRate2Mbps();
}

std::unique_ptr<WifiProtection>
AnypathBasicRateManager::TryAddMpdu(Ptr<const WifiMpdu> mpdu, const WifiTxParameters& parameters)
{
    AnypathFrameTag tag;
    if (mpdu->GetPacket()->PeekPacketTag(tag) && tag.basicRate)
    {
        // The caller's object is not const, and it transmits with what it finds there.
        const_cast<WifiTxParameters&>(parameters).m_txVector.SetMode(GetMode());
    }
    return WifiDefaultProtectionManager::TryAddMpdu(mpdu, parameters);
}

} // namespace ns3
