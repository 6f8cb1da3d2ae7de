//! The state machines on the ideal channel.

mod discovery;
mod faults;
mod manual;
mod support;
mod unicast;
