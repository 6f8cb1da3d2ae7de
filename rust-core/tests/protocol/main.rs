//! The state machines on the ideal channel.

mod discovery;
mod faults;
mod support;
mod unicast;
mod manual;
