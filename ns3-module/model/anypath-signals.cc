#include "anypath-signals.h"

#include <algorithm>

namespace ns3
{

void
AnypathSignals::Add(uint64_t frame, Time now, Time duration, double watts)
{
    const auto lasts = [&](const Signal& signal) { return signal.end >= now; };
    const auto oldest = std::find_if(m_signals.begin(), m_signals.end(), lasts);
    const Time horizon = oldest == m_signals.end() ? now : oldest->start;
    const auto past = [&](const Signal& signal) { return signal.end < horizon; };
    m_signals.erase(std::remove_if(m_signals.begin(), m_signals.end(), past), m_signals.end());
    m_signals.push_back({frame, now, now + duration, watts});
}

bool
AnypathSignals::IsLone() const
{
    return m_signals.size() == 1;
}

double
AnypathSignals::GetWatts(uint64_t frame) const
{
    const auto own = [&](const Signal& signal) { return signal.frame == frame; };
    return std::find_if(m_signals.begin(), m_signals.end(), own)->watts;
}

std::vector<AnypathSignals::Stretch>
AnypathSignals::GetInterference(uint64_t frame, Time from, Time to) const
{
    std::vector<Stretch> stretches;
    while (from < to)
    {
        Time change = to;
        double watts = 0;
        for (const Signal& signal : m_signals)
        {
            if (signal.frame != frame && signal.end > from)
            {
                const bool begun = signal.start <= from;
                watts += begun ? signal.watts : 0;
                change = std::min(change, begun ? signal.end : signal.start);
            }
        }
        stretches.push_back({change - from, watts});
        from = change;
    }
    return stretches;
}

} // namespace ns3
