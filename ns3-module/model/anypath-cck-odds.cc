#include "anypath-cck-odds.h"

#include "ns3/dsss-error-rate-model.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

namespace ns3
{

namespace
{

constexpr double CCK_BITS_PER_SECOND = 11e6;
constexpr double STEPS_PER_OCTAVE = 32;
/// Below this step the table would only grow; no payload survives there for long.
constexpr double LOWEST_STEP = -2 * STEPS_PER_OCTAVE;

/// The logarithm of one bit's chance at a step of the signal-to-noise ratio.
double
LogChanceOfBit(double step)
{
    static std::map<double, double> table;
    const auto [entry, added] = table.try_emplace(step);
    if (added)
    {
        const double snr = std::exp2(step / STEPS_PER_OCTAVE);
        entry->second = std::log(DsssErrorRateModel::GetDsssDqpskCck11SuccessRate(snr, 1));
    }
    return entry->second;
}

} // namespace

void
AnypathCckOdds::Add(Time duration, double snr)
{
    if (snr >= FLAWLESS_SNR)
    {
        return;
    }
    const double step = std::floor(STEPS_PER_OCTAVE * std::log2(snr));
    const double bits = CCK_BITS_PER_SECOND * duration.GetSeconds();
    m_least +=
        step < LOWEST_STEP ? -std::numeric_limits<double>::infinity() : bits * LogChanceOfBit(step);
    // ns-3 rounds the bits down.
    m_most += std::max(bits - 1, 0.0) * LogChanceOfBit(std::max(step + 1, LOWEST_STEP));
}

std::optional<bool>
AnypathCckOdds::Survives(double draw) const
{
    const double needed = std::log1p(-draw);
    if (m_least > needed || m_most < needed)
    {
        return m_least > needed;
    }
    return std::nullopt;
}

} // namespace ns3
