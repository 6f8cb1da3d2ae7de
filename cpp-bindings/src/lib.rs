//! The anypath static library for C and C++.
