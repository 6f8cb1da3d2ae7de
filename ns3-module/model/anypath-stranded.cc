#include "anypath-stranded.h"

#include "ns3/simulator.h"

namespace ns3
{

namespace
{

/// By then the sender's MAC has given up on the earlier frame.
constexpr int64_t PATIENCE_MS = 600;
constexpr int64_t SWEEP_MS = 100;

} // namespace

AnypathStranded::~AnypathStranded()
{
    m_sweep.Cancel();
}

void
AnypathStranded::Received(const AnypathFrameTag& tag, std::function<void()> rescue)
{
    Note(tag, std::move(rescue));
}

void
AnypathStranded::PassedUp(const AnypathFrameTag& tag)
{
    Note(tag, nullptr);
    m_frames[{tag.linkSource, tag.frame}] = nullptr;
}

void
AnypathStranded::Note(const AnypathFrameTag& tag, std::function<void()> rescue)
{
    const Key key(tag.linkSource, tag.frame);
    if (m_frames.try_emplace(key, std::move(rescue)).second)
    {
        m_ages.emplace_back(Simulator::Now(), key);
    }
    if (m_sweep.IsExpired())
    {
        m_sweep = Simulator::Schedule(MilliSeconds(PATIENCE_MS), &AnypathStranded::Sweep, this);
    }
}

void
AnypathStranded::Sweep()
{
    while (!m_ages.empty() && m_ages.front().first + MilliSeconds(PATIENCE_MS) <= Simulator::Now())
    {
        const auto frame = m_frames.extract(m_ages.front().second);
        m_ages.pop_front();
        if (frame.mapped())
        {
            frame.mapped()();
        }
    }
    if (!m_ages.empty() && m_sweep.IsExpired())
    {
        m_sweep = Simulator::Schedule(MilliSeconds(SWEEP_MS), &AnypathStranded::Sweep, this);
    }
}

} // namespace ns3
