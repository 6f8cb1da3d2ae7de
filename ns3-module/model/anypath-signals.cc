#include "anypath-signals.h"

#include <algorithm>

namespace ns3
{

bool
AnypathSignals::Add(Time now, Time duration, double watts)
{
    const Signal signal{now, now + duration, watts};
    const bool silence = now > m_lastEnd;
    m_lastEnd = std::max(m_lastEnd, signal.end);
    if (silence)
    {
        m_first = signal;
        m_others.clear();
    }
    else if (now < m_first.end)
    {
        m_others.push_back(signal);
    }
    return silence;
}

double
AnypathSignals::GetWatts() const
{
    return m_first.watts;
}

bool
AnypathSignals::IsLone() const
{
    return m_others.empty();
}

std::vector<AnypathSignals::Stretch>
AnypathSignals::GetInterference(Time from, Time to) const
{
    std::vector<Stretch> stretches;
    while (from < to)
    {
        Time change = to;
        double watts = 0;
        for (const Signal& signal : m_others)
        {
            if (signal.end > from)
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
