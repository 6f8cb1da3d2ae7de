#include "anypath-channel.h"

#include "anypath-tags.h"

#include "ns3/dsss-phy.h"
#include "ns3/mobility-model.h"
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
AnypathTableLossModel::SetDelivery(Ptr<MobilityModel> from, Ptr<MobilityModel> to, double delivery)
{
    m_links[{PeekPointer(from), PeekPointer(to)}] = delivery;
}

double
AnypathTableLossModel::DoCalcRxPower(double, Ptr<MobilityModel> a, Ptr<MobilityModel> b) const
{
    const auto link = m_links.find({PeekPointer(a), PeekPointer(b)});
    return link != m_links.end() && m_random->GetValue() < link->second ? m_receivedDbm
                                                                        : SILENCE_DBM;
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

std::unique_ptr<WifiProtection>
AnypathBasicRateManager::TryAddMpdu(Ptr<const WifiMpdu> mpdu, const WifiTxParameters& parameters)
{
    AnypathFrameTag tag;
    if (mpdu->GetPacket()->PeekPacketTag(tag) && tag.basicRate)
    {
        // The caller's object is not const, and it transmits with what it finds there.
        const_cast<WifiTxParameters&>(parameters).m_txVector.SetMode(DsssPhy::GetDsssRate2Mbps());
    }
    return WifiDefaultProtectionManager::TryAddMpdu(mpdu, parameters);
}

} // namespace ns3
