//! The anypath static library for C and C++.

mod bridge;
mod guard;
mod network;
mod protocol;
mod statistics;
