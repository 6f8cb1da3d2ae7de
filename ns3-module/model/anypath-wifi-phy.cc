#include "anypath-wifi-phy.h"

#include "anypath-dsss.h"
#include "anypath-wifi-channel.h"

#include <memory>
#include <type_traits>

namespace ns3
{

namespace
{

/// ns-3.37 passes StartTx one more argument.
template <typename... Extra>
class LeanPhy : public YansWifiPhy, public AnypathTap
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::AnypathWifiPhy")
                                .SetParent<YansWifiPhy>()
                                .SetGroupName("Anypath")
                                .template AddConstructor<LeanPhy>();
        return tid;
    }

    void ConfigureStandard(WifiStandard standard) override
    {
        YansWifiPhy::ConfigureStandard(standard);
        if (standard == WIFI_STANDARD_80211b && !m_phyEntities.empty())
        {
            const auto entity = MakeEntity<typename decltype(m_phyEntities)::mapped_type>();
            m_phyEntities.clear();
            AddPhyEntity(WIFI_MOD_CLASS_DSSS, entity);
            AddPhyEntity(WIFI_MOD_CLASS_HR_DSSS, entity);
        }
    }

    void StartTx(Ptr<const WifiPpdu> ppdu, Extra... extra) override
    {
        const auto channel = DynamicCast<AnypathWifiChannel>(GetChannel());
        if (!channel || channel->HasStrangers())
        {
            YansWifiPhy::StartTx(ppdu, extra...);
            return;
        }
        TraceTransmission(this, ppdu);
        channel->Spread(this, ppdu, GetTxPowerForTransmission(ppdu) + GetTxGain());
    }

  private:
    /// From ns-3.46 entities are held by shared_ptr.
    template <typename Pointer>
    Pointer MakeEntity() const
    {
        if constexpr (std::is_same_v<Pointer, Ptr<PhyEntity>>)
        {
            return Create<AnypathDsss>(m_interference, *this);
        }
        else
        {
            return std::make_shared<AnypathDsss>(m_interference, *this);
        }
    }

    /// Fires SignalTransmission, which came with ns-3.42.
    template <typename Phy>
    static auto TraceTransmission(Phy* phy, Ptr<const WifiPpdu> ppdu)
        -> decltype(phy->m_signalTransmissionCb(ppdu, ppdu->GetTxVector()))
    {
        phy->m_signalTransmissionCb(ppdu, ppdu->GetTxVector());
    }

    static void TraceTransmission(WifiPhy*, Ptr<const WifiPpdu>)
    {
    }
};

template <typename... Extra>
LeanPhy<Extra...> LeanPhyFor(void (YansWifiPhy::*)(Ptr<const WifiPpdu>, Extra...));

} // namespace

TypeId
AnypathWifiPhyType()
{
    return decltype(LeanPhyFor(&YansWifiPhy::StartTx))::GetTypeId();
}

} // namespace ns3
