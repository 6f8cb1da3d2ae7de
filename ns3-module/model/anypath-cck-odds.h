#ifndef ANYPATH_CCK_ODDS_H
#define ANYPATH_CCK_ODDS_H

#include "ns3/nstime.h"

#include <optional>

namespace ns3
{

/// Bounds on ns-3's chance that a payload at 11 Mbit/s survives. They come from a table, where
/// ns-3 integrates anew for every stretch of every frame, and settle nearly all draws.
class AnypathCckOdds
{
  public:
    /// From this ratio, 17 dB, no rate of 802.11b loses a frame.
    static constexpr double FLAWLESS_SNR = 50;

    /// Adds a stretch of the payload.
    void Add(Time duration, double snr);

    /// Whether a uniform draw is above the chance of loss; nothing if it lies between the bounds.
    std::optional<bool> Survives(double draw) const;

  private:
    /// Logarithms.
    double m_least{0};
    double m_most{0};
};

} // namespace ns3

#endif // ANYPATH_CCK_ODDS_H
