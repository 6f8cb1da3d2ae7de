//! The anypath static library for C and C++.

mod analysis;
mod bridge;
mod c;
#[cfg(test)]
mod exported;
mod guard;
mod names;
mod network;
mod protocol;
mod radio;
mod rates;
mod selection;
mod statistics;
