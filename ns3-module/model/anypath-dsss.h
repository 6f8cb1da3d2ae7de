#ifndef ANYPATH_DSSS_H
#define ANYPATH_DSSS_H

#include "anypath-signals.h"
#include "anypath-sniffer.h"

#include "ns3/dsss-phy.h"
#include "ns3/interference-helper.h"

#include <optional>

namespace ns3
{

/// ns-3's 802.11b receiver, with the same states, traces and draws. It computes an error rate only
/// where the outcome is in doubt.
class AnypathDsss : public DsssPhy
{
  public:
    /// Both are parts of its owner.
    AnypathDsss(const Ptr<InterferenceHelper>& interference, const AnypathTap& tap);

    Ptr<WifiPpdu> BuildPpdu(const WifiConstPsduMap& psdus,
                            const WifiTxVector& vector,
                            Time duration) override;
    void StartReceivePreamble(Ptr<const WifiPpdu> ppdu,
                              RxPowerWattPerChannelBand& power,
                              Time duration) override;

  private:
    PhyFieldRxStatus DoEndReceiveField(WifiPpduField field, Ptr<Event> event) override;
    Time DoStartReceivePayload(Ptr<Event> event) override;
    void RxPayloadSucceeded(Ptr<const WifiPsdu> psdu,
                            RxSignalInfo signal,
                            const WifiTxVector& vector,
                            uint16_t station,
                            const std::vector<bool>& intact) override;
    void DoEndReceivePayload(Ptr<const WifiPpdu> ppdu) override;

    void EndPayload(Ptr<Event> event, Time duration);

    /// Whether the payload that has just ended is intact, and the signal-to-noise ratio at its end.
    std::pair<bool, double> Judge(Ptr<Event> event, Time duration) const;

    /// Whether the frame has been alone so far, and is too strong to be lost.
    bool IsFlawless() const;
    double GetSnr(const WifiPpdu& ppdu, double interferenceWatts) const;

    const Ptr<InterferenceHelper>& m_interference;
    const AnypathTap& m_tap;
    AnypathSignals m_signals;
    /// The frame that they describe, if ns-3 is sure to see it as they do.
    std::optional<uint64_t> m_known;
    /// After signals overlap, ns-3 may misjudge the interference at a frame's start until it has
    /// received one to its end.
    bool m_unsettled{false};

    /// The frame whose header came last, and its signal-to-noise ratio alone; zero if not known.
    uint64_t m_frame{0};
    double m_loneSnr{0};
};

} // namespace ns3

#endif // ANYPATH_DSSS_H
