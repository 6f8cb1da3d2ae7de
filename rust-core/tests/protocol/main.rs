//! The state machines on the ideal channel.

mod bench;
mod coded;
mod cope;
mod credits;
mod discovery;
mod exor;
mod faults;
mod geraf;
mod handshakes;
mod link;
mod link_state;
mod mac;
mod manual;
mod more;
mod own;
mod roles;
mod soar;
mod support;
mod unicast;
