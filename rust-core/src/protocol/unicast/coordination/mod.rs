//! The schemes by which candidates agree on a forwarder. Each says how routes are chosen, who
//! answers a frame and how long nodes wait; the relay does the rest.

mod ack;
mod backstop;
mod ideal;
mod link;
mod overhear;
mod timer;

use std::time::Duration;

use super::claim::Claim;
use super::config::{Config, Scheme};
use super::slots::Slots;
use crate::protocol::knowledge::Chooser;
use crate::protocol::{Mac, PacketId, Setup};
use crate::{Error, Result};

/// When each node acts after a broadcast data frame, counted from that frame's end.
#[derive(Debug, Clone, Copy)]
pub(super) struct Schedule {
    /// How long data frames stay off the air.
    pub quiet: Duration,
    /// When a candidate forwards, unless it has learnt of a better claim.
    pub forward: Duration,
    /// When the sender concludes that no candidate has the packet.
    pub timeout: Duration,
}

/// What a listed candidate did with a broadcast data frame.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Response {
    /// It means to forward the packet.
    Took,
    /// It delivered the packet, knows it to be in better hands, or cannot take it.
    WillNotForward,
}

pub(super) trait Coordination: Send {
    /// The times as the candidate of this rank sees them.
    fn schedule(&self, slots: &Slots, rank: u32) -> Schedule;

    /// Whether a candidate acknowledges a broadcast data frame.
    fn acknowledges(&self, _response: Response) -> bool {
        true
    }

    /// Whether a broadcast waits until the earlier packets for its destination have been taken,
    /// because TCP takes reordering for loss.
    fn stops_and_waits(&self) -> bool {
        true
    }

    /// Whether answers cross the medium, and so come later when that is crowded.
    fn contends(&self) -> bool {
        true
    }

    /// What chooses routes, if some frames are link unicasts.
    fn chooser(&self) -> Option<&'static dyn Chooser> {
        None
    }

    /// Whether several packets of a flow travel by different relays at once.
    fn reorders(&self) -> bool {
        false
    }

    /// What the scheme needs and this MAC cannot do.
    fn misses(&self, _mac: &Mac) -> Option<&'static str> {
        None
    }

    /// This node has claimed a packet.
    fn staked(&self, _now: Duration, _packet: PacketId, _claim: Claim) {}

    /// A claim that the scheme knows of without hearing it.
    fn verdict(&self, _now: Duration, _packet: PacketId) -> Option<Claim> {
        None
    }
}

pub(super) fn start(config: &Config, setup: &Setup) -> Result<Box<dyn Coordination>> {
    let scheme: Box<dyn Coordination> = match config.scheme {
        Scheme::Ideal => Box::new(ideal::Ideal(setup.oracle.clone())),
        Scheme::Timer => Box::new(timer::Timer(config.slot)),
        Scheme::Ack => Box::new(ack::Ack),
        Scheme::Link => Box::new(link::Link),
        Scheme::Overhear => Box::new(overhear::Overhear),
    };
    match scheme.misses(&setup.mac) {
        Some(service) => {
            let cause = format!("this scheme needs a MAC that offers {service}; 'ack' needs none");
            Err(Error::invalid("Coordination", cause))
        }
        None => Ok(scheme),
    }
}
