//! Selection, Markov analysis and placement, against the papers, brute force and simulation.

mod limits;
mod markov;
mod network;
mod placement;
mod properties;
mod published;
mod rates;
mod rules;
mod support;
mod user_rules;
