//! The perfect coordination that the papers' analysis assumes: an arbiter knows every claim.

use std::time::Duration;

use super::{Coordination, Response, Schedule};
use crate::protocol::unicast::claim::Claim;
use crate::protocol::unicast::slots::Slots;
use crate::protocol::{Oracle, PacketId};

/// Long enough for a frame's end to reach every receiver, so that the arbiter has every claim.
const PROPAGATION: Duration = Duration::from_micros(100);

pub(super) struct Ideal(pub Oracle);

impl Coordination for Ideal {
    fn schedule(&self, _slots: &Slots, _rank: u32) -> Schedule {
        Schedule { quiet: Duration::ZERO, forward: PROPAGATION, timeout: PROPAGATION * 2 }
    }

    fn acknowledges(&self, _response: Response) -> bool {
        false
    }

    fn contends(&self) -> bool {
        false
    }

    fn staked(&self, now: Duration, packet: PacketId, claim: Claim) {
        self.0.lock().arbiter.0.note(now, packet, claim);
    }

    fn verdict(&self, now: Duration, packet: PacketId) -> Option<Claim> {
        self.0.lock().arbiter.0.best(now, packet)
    }
}
