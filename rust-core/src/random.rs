//! The one generator behind every seed.

use rand::SeedableRng;

/// A named algorithm, because `StdRng` and `SmallRng` may change between releases and platforms.
pub(crate) type Random = rand::rngs::Xoshiro256PlusPlus;

pub(crate) fn seeded(seed: u64) -> Random {
    Random::seed_from_u64(seed)
}
