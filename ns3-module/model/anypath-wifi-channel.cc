#include "anypath-wifi-channel.h"

#include "anypath-attribute-reader.h"

#include "ns3/mobility-model.h"
#include "ns3/node.h"
#include "ns3/pointer.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/simulator.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-ppdu.h"
#include "ns3/wifi-utils.h"

namespace ns3
{

namespace
{

/// Fires SignalArrival, which came with ns-3.42.
template <typename Phy>
auto
TraceArrival(Phy* phy, Ptr<const WifiPpdu> ppdu, double rxDbm)
    -> decltype(phy->TraceSignalArrival(ppdu, rxDbm, Time()))
{
    phy->TraceSignalArrival(ppdu, rxDbm, ppdu->GetTxDuration());
}

[[maybe_unused]] void
TraceArrival(WifiPhy*, Ptr<const WifiPpdu>, double)
{
}

void
HandToPhy(Ptr<YansWifiPhy> phy, Ptr<const WifiPpdu> ppdu, double rxDbm)
{
    TraceArrival(PeekPointer(phy), ppdu, rxDbm);
    RxPowerWattPerChannelBand power{{phy->GetBand(phy->GetChannelWidth()), DbmToW(rxDbm)}};
    phy->StartReceivePreamble(ppdu, power, ppdu->GetTxDuration());
}

void
ArriveAtPhy(Ptr<YansWifiPhy> phy, Ptr<const WifiPpdu> ppdu, double rxDbm)
{
    // A PHY that counts as idle may still have to finish the frame that ends now.
    if (phy->GetLastRxEndTime() == Simulator::Now())
    {
        Simulator::ScheduleNow(&HandToPhy, phy, ppdu, rxDbm);
    }
    else
    {
        HandToPhy(phy, ppdu, rxDbm);
    }
}

} // namespace

TypeId
AnypathWifiChannel::GetTypeId()
{
    static TypeId tid = TypeId("ns3::AnypathWifiChannel")
                            .SetParent<YansWifiChannel>()
                            .SetGroupName("Anypath")
                            .AddConstructor<AnypathWifiChannel>();
    return tid;
}

void
AnypathWifiChannel::Enrol(Ptr<YansWifiPhy> phy)
{
    m_members.push_back(phy);
}

bool
AnypathWifiChannel::HasStrangers() const
{
    return GetNDevices() != m_members.size();
}

void
AnypathWifiChannel::Spread(Ptr<YansWifiPhy> sender, Ptr<const WifiPpdu> ppdu, double txDbm)
{
    static const AnypathAttributeReader<PointerValue> lossOf(GetTypeId(), "PropagationLossModel");
    static const AnypathAttributeReader<PointerValue> delayOf(GetTypeId(), "PropagationDelayModel");
    const auto loss = lossOf(*this).Get<PropagationLossModel>();
    const auto delay = delayOf(*this).Get<PropagationDelayModel>();
    const auto from = sender->GetMobility();
    const auto number = sender->GetChannelNumber();
    const double widthDb = RatioToDb(ppdu->GetTxVector().GetChannelWidth() / 20.0);
    for (const auto& phy : m_members)
    {
        if (phy == sender || phy->GetChannelNumber() != number)
        {
            continue;
        }
        const auto to = phy->GetMobility();
        const double rxDbm = loss->CalcRxPower(txDbm, from, to) + phy->GetRxGain();
        if (rxDbm >= phy->GetRxSensitivity() + widthDb)
        {
            Simulator::ScheduleWithContext(phy->GetDevice()->GetNode()->GetId(),
                                           delay->GetDelay(from, to),
                                           &ArriveAtPhy,
                                           phy,
                                           ppdu,
                                           rxDbm);
        }
    }
}

} // namespace ns3
