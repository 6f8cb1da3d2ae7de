//! Ideal channel.
