#ifndef ANYPATH_SIGNALS_H
#define ANYPATH_SIGNALS_H

#include "ns3/nstime.h"

#include <vector>

namespace ns3
{

/// The latest signal that began in silence at one receiver, and those that it met, which
/// InterferenceHelper keeps to itself.
class AnypathSignals
{
  public:
    /// A time in which the interference does not change.
    struct Stretch
    {
        Time duration;
        double watts;
    };

    /// Returns whether the signal begins in silence.
    bool Add(Time now, Time duration, double watts);

    double GetWatts() const;
    bool IsLone() const;
    std::vector<Stretch> GetInterference(Time from, Time to) const;

  private:
    struct Signal
    {
        Time start;
        Time end;
        double watts;
    };

    Signal m_first{};
    std::vector<Signal> m_others;
    Time m_lastEnd{Time::Min()};
};

} // namespace ns3

#endif // ANYPATH_SIGNALS_H
