#ifndef ANYPATH_SIGNALS_H
#define ANYPATH_SIGNALS_H

#include "ns3/nstime.h"

#include <vector>

namespace ns3
{

/// The signals at one receiver that can still matter to a frame, which InterferenceHelper keeps
/// to itself.
class AnypathSignals
{
  public:
    /// A time in which the interference does not change.
    struct Stretch
    {
        Time duration;
        double watts;
    };

    /// The signal of the frame with this uid begins.
    void Add(uint64_t frame, Time now, Time duration, double watts);

    /// Whether the signal on the air has had it to itself.
    bool IsLone() const;

    double GetWatts(uint64_t frame) const;

    /// What a frame on the air has met between two times.
    std::vector<Stretch> GetInterference(uint64_t frame, Time from, Time to) const;

  private:
    struct Signal
    {
        uint64_t frame;
        Time start;
        Time end;
        double watts;
    };

    /// By their starts.
    std::vector<Signal> m_signals;
};

} // namespace ns3

#endif // ANYPATH_SIGNALS_H
