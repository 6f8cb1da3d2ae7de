#include "anypath-dsss.h"

#include "anypath-attribute-reader.h"
#include "anypath-cck-odds.h"
#include "anypath-wifi-channel.h"

#include "ns3/boolean.h"
#include "ns3/dsss-ppdu.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/wifi-psdu.h"
#include "ns3/wifi-utils.h"

namespace ns3
{

namespace
{

/// Works out its duration once, and not several times at each receiver.
class TimedPpdu : public DsssPpdu
{
  public:
    explicit TimedPpdu(const DsssPpdu& ppdu)
        : DsssPpdu(ppdu),
          m_duration(ppdu.GetTxDuration())
    {
    }

    Time GetTxDuration() const override
    {
        return m_duration;
    }

  private:
    Time m_duration;
};

/// Reaches the protected formula that knows the noise floor.
struct SnrFormula : InterferenceHelper
{
    template <typename Width>
    using Member = double (InterferenceHelper::*)(double, double, Width, uint8_t) const;

    template <typename Width>
    static double Apply(const InterferenceHelper& helper, double signal, double other, Width width)
    {
        const Member<Width> formula = &SnrFormula::CalculateSnr;
        return (helper.*formula)(signal, other, width, 1);
    }
};

/// EndOfMpdu takes a PSDU, or in later versions of ns-3 an MPDU.
struct PsduOrMpdu
{
    operator Ptr<const WifiPsdu>() const
    {
        return psdu;
    }

    operator Ptr<WifiMpdu>() const
    {
        return *psdu->begin();
    }

    Ptr<const WifiPsdu> psdu;
};

} // namespace

AnypathDsss::AnypathDsss(const Ptr<InterferenceHelper>& interference, const AnypathTap& tap)
    : m_interference(interference),
      m_tap(tap)
{
}

Ptr<WifiPpdu>
AnypathDsss::BuildPpdu(const WifiConstPsduMap& psdus, const WifiTxVector& vector, Time duration)
{
    return Create<TimedPpdu>(*StaticCast<DsssPpdu>(DsssPhy::BuildPpdu(psdus, vector, duration)));
}

void
AnypathDsss::StartReceivePreamble(Ptr<const WifiPpdu> ppdu,
                                  RxPowerWattPerChannelBand& power,
                                  Time duration)
{
    // A stranger's OFDM would interfere without coming past here.
    const auto channel = DynamicCast<AnypathWifiChannel>(m_wifiPhy->GetChannel());
    if (!m_signals.Add(Simulator::Now(), duration, power.begin()->second))
    {
        m_unsettled = true;
    }
    else if (!m_unsettled && channel && !channel->HasStrangers())
    {
        m_known = ppdu->GetUid();
    }
    DsssPhy::StartReceivePreamble(ppdu, power, duration);
}

PhyEntity::PhyFieldRxStatus
AnypathDsss::DoEndReceiveField(WifiPpduField field, Ptr<Event> event)
{
    if (field == WIFI_PPDU_FIELD_PREAMBLE)
    {
        return DoEndReceivePreamble(event);
    }
    const WifiPpdu& ppdu = *event->GetPpdu();
    m_frame = ppdu.GetUid();
    m_loneSnr = m_known == m_frame ? GetSnr(ppdu, 0) : 0;
    const double loss = IsFlawless() ? 0 : GetPhyHeaderSnrPer(field, event).per;
    return GetRandomValue() > loss ? PhyFieldRxStatus(true)
                                   : PhyFieldRxStatus(false, L_SIG_FAILURE, ABORT);
}

Time
AnypathDsss::DoStartReceivePayload(Ptr<Event> event)
{
    static const AnypathAttributeReader<BooleanValue> tellsOfHeaders(WifiPhy::GetTypeId(),
                                                                     "NotifyMacHdrRxEnd");
    if (m_known != m_frame || tellsOfHeaders(*m_wifiPhy).Get())
    {
        return DsssPhy::DoStartReceivePayload(event);
    }
    // 802.11b has no aggregates, so one event can end both the frame and its only MPDU.
    const Time duration = event->GetEndTime() - Simulator::Now();
    NotifyPayloadBegin(event->GetPpdu()->GetTxVector(), duration);
    m_endRxPayloadEvents.push_back(
        Simulator::Schedule(duration, &AnypathDsss::EndPayload, this, event, duration));
    return duration;
}

void
AnypathDsss::EndPayload(Ptr<Event> event, Time duration)
{
    static const AnypathAttributeReader<PointerValue> errorModelOf(WifiPhy::GetTypeId(),
                                                                   "PostReceptionErrorModel");
    auto& statuses = m_statusPerMpduMap[{m_frame, SU_STA_ID}];
    auto& levels = m_signalNoiseMap[{m_frame, SU_STA_ID}];
    if (errorModelOf(*m_wifiPhy).GetObject())
    {
        EndOfMpdu(event, PsduOrMpdu{event->GetPpdu()->GetPsdu()}, 0, Time(), duration);
    }
    else
    {
        const auto [intact, snr] = Judge(event, duration);
        const double watts = m_signals.GetWatts();
        statuses.push_back(intact);
        levels = {WToDbm(watts), WToDbm(watts / snr)};
    }
    EndReceivePayload(event);
}

std::pair<bool, double>
AnypathDsss::Judge(Ptr<Event> event, Time duration) const
{
    const WifiPpdu& ppdu = *event->GetPpdu();
    // Also where nothing hangs on it, to keep the stream in step with ns-3's.
    const double draw = GetRandomValue();
    if (IsFlawless())
    {
        return {true, m_loneSnr};
    }
    const auto [width, band] = GetChannelWidthAndBand(ppdu.GetTxVector(), SU_STA_ID);
    if (ppdu.GetTxVector().GetMode() == GetDsssRate11Mbps())
    {
        const Time now = Simulator::Now();
        AnypathCckOdds odds;
        for (const auto& stretch : m_signals.GetInterference(now - duration, now))
        {
            odds.Add(stretch.duration, GetSnr(ppdu, stretch.watts));
        }
        if (const auto intact = odds.Survives(draw))
        {
            return {*intact, m_interference->CalculateSnr(event, width, 1, band)};
        }
    }
    const auto exact =
        m_interference->CalculatePayloadSnrPer(event, width, band, SU_STA_ID, {Time(), duration});
    return {draw > exact.per, exact.snr};
}

bool
AnypathDsss::IsFlawless() const
{
    return m_signals.IsLone() && m_loneSnr >= AnypathCckOdds::FLAWLESS_SNR;
}

double
AnypathDsss::GetSnr(const WifiPpdu& ppdu, double interferenceWatts) const
{
    return SnrFormula::Apply(*m_interference,
                             m_signals.GetWatts(),
                             interferenceWatts,
                             GetChannelWidthAndBand(ppdu.GetTxVector(), SU_STA_ID).first);
}

void
AnypathDsss::RxPayloadSucceeded(Ptr<const WifiPsdu> psdu,
                                RxSignalInfo signal,
                                const WifiTxVector& vector,
                                uint16_t station,
                                const std::vector<bool>& intact)
{
    const AnypathSniffed frame{psdu->GetPayload(0), *psdu->begin()};
    const SignalNoiseDbm levels = m_signalNoiseMap.at({m_frame, station});
    for (const auto* listener : m_tap.listeners)
    {
        (*listener)(frame, vector, levels);
    }
    DsssPhy::RxPayloadSucceeded(psdu, signal, vector, station, intact);
}

void
AnypathDsss::DoEndReceivePayload(Ptr<const WifiPpdu> ppdu)
{
    m_unsettled = false;
    DsssPhy::DoEndReceivePayload(ppdu);
}

} // namespace ns3
