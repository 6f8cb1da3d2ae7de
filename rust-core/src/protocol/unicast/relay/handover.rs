//! A node's part as the sender of a link unicast.

use std::time::Duration;

use super::{Relay, Timer};
use crate::protocol::context::{Context, Outgoing};
use crate::protocol::knowledge::Route;
use crate::protocol::machine::Fate;
use crate::protocol::rates::REFERENCE_BYTES;
use crate::protocol::transmit::{Flight, WHOLE_RADIO};
use crate::protocol::unicast::claim::{self, Claim};
use crate::protocol::unicast::flows::flow_of;
use crate::protocol::unicast::message::{Handover, Message, Overhearers};
use crate::protocol::unicast::queue::{Errand, Stage};
use crate::protocol::{Address, Class, PacketId};

/// A flow is calm while its frames would take less than this share of the time at one hop. Its
/// next packet then comes too late to carry a receipt, and a forward meets no contention.
const CALM: f64 = 0.04;

/// From this share on, candidates hold a flow's packets for the full time.
const BUSY: f64 = 0.12;

/// The MAC has the next aggregate ready while one is on the air.
const AGGREGATES: u32 = 2;

/// A busy node tells its distance in one frame of so many.
const DISTANCE_EVERY: u32 = 16;

/// Failures count against a link only once it has been silent for so many transmissions. Until
/// then they are more likely collisions.
const SILENT_TURNS: u32 = 32;

impl Relay {
    /// Says whether the MAC had room, and the candidates too.
    pub(super) fn hand_over(
        &mut self,
        cx: &mut Context<'_>,
        packet: PacketId,
        route: &Route,
        rate: usize,
    ) -> bool {
        let Some(held) = self.queue.get(packet) else { return false };
        let (class, bytes, level) = (held.payload.class(), held.bytes(), held.claim.level);
        let mut offers = claim::offers(&route.candidates, level);
        let Some(mut backstop) = offers.pop() else { return false };
        // One radio is enough, and always the same keeps the frames in order.
        let radios = cx.knowledge.radios(&[backstop.holder]);
        let radios = radios & radios.wrapping_neg();
        let share = window_share(cx, rate, bytes);
        if !self.queue.radio.fits(class, radios, share) || self.is_paused(cx, packet, route, rate) {
            return false;
        }
        let Some(journey) = self.journey(cx.now, packet) else { return false };
        let hold = self.hold_time(cx, packet, class, rate, bytes);
        let overhearers = if offers.is_empty() {
            // The frame names no level, and the backstop takes one no worse than this.
            backstop.level = level.saturating_sub(1);
            None
        } else {
            Some(Overhearers { offers, backstop_level: backstop.level, hold })
        };
        let mut handover = Handover {
            packet,
            journey,
            level,
            congested: self.is_congested(cx, packet.destination, class, rate),
            overhearers,
            receipt: None,
            distance: None,
        };
        self.handovers += 1;
        if self.handovers >= DISTANCE_EVERY || self.was_silent(cx, packet) {
            self.handovers = 0;
            handover.distance = cx.knowledge.distance(cx.host, packet.destination);
        }
        handover.receipt = self.receipt_to_carry(cx, packet, rate, bytes);

        let Some(held) = self.queue.get(packet) else { return false };
        let message = Outgoing::new("data", Message::Handover(handover).bytes())
            .carrying(packet, &held.payload)
            .again(held.aired)
            .confirmed_by(backstop.holder)
            .at_bit_rate(self.config.choose_rates.then_some(rate))
            .on(radios);
        held.transmissions += 1;
        held.asked.clear();
        let frame = cx.transmit(message);
        self.queue.set_stage(cx.now, packet, Stage::WithMac(frame));
        let errand = Errand { packet, backstop: Some(backstop), attempts: 0, withdrawn: false };
        self.queue.radio.launch(frame, Flight { errand, class, radios, share, since: cx.now });
        true
    }

    pub(super) fn handover_went(&mut self, cx: &mut Context<'_>, frame: u64, fate: Fate) {
        let Some(flight) = self.queue.radio.flight(frame) else { return };
        let Errand { packet, backstop: Some(backstop), .. } = flight.errand else { return };
        if fate == Fate::Transmitted {
            flight.errand.attempts += 1;
            return self.air(cx, packet);
        }
        let Errand { attempts, withdrawn, .. } = flight.errand;
        self.queue.radio.land(frame);
        if fate == Fate::Acknowledged {
            cx.knowledge.handed_over(cx.host, backstop.holder, attempts.max(1), true);
            self.air(cx, packet);
            self.learn(cx, packet, backstop);
        } else if attempts > 0 {
            cx.knowledge.handed_over(cx.host, backstop.holder, attempts, false);
        } else if !withdrawn {
            cx.knowledge.unanswered(backstop.holder, cx.now);
        }
        let Some(held) = self.queue.get(packet) else { return };
        if held.stage() != Stage::WithMac(frame) {
            return;
        }
        if fate == Fate::Acknowledged {
            // Levels have run out, so the backstop's claim could not be a better one.
            self.let_go(cx, packet, None);
        } else if withdrawn && held.transmissions < self.config.max_transmissions {
            self.queue.set_stage(cx.now, packet, Stage::Ready);
        } else {
            self.routes.clear();
            self.try_again(cx, packet);
        }
    }

    /// Takes back the frames for a neighbour that no longer seems to be there.
    pub fn unanswered(&mut self, cx: &mut Context<'_>, neighbour: Address) {
        let patience = cx.rates.turn(0, REFERENCE_BYTES) * SILENT_TURNS;
        if !cx.knowledge.unanswered(neighbour, cx.now.saturating_sub(patience)) {
            return;
        }
        self.routes.clear();
        let is_for = |backstop: Claim| backstop.holder == neighbour;
        let affected =
            self.queue.radio.flights().filter(|(_, f)| f.errand.backstop.is_some_and(is_for));
        let affected: Vec<_> =
            affected.map(|(frame, flight)| (frame, flight.errand.packet)).collect();
        for (frame, packet) in affected {
            let route =
                self.route(cx, packet.destination).filter(|route| route.link_rate.is_some());
            if route.is_none_or(|route| route.candidates.last().is_none_or(|n| n.id != neighbour)) {
                self.withdraw(cx, frame);
            }
        }
    }

    pub(super) fn withdraw(&mut self, cx: &mut Context<'_>, frame: u64) {
        if let Some(flight) = self.queue.radio.flight(frame).filter(|_| cx.mac.cancelling) {
            flight.errand.withdrawn = true;
            cx.cancel(frame);
        }
    }

    /// A pause ends by itself in the time that half the backlog needs, since the news may be lost.
    fn is_paused(
        &mut self,
        cx: &Context<'_>,
        packet: PacketId,
        route: &Route,
        rate: usize,
    ) -> bool {
        let Some(class) = self.queue.get(packet).map(|held| held.payload.class()) else {
            return false;
        };
        let outlets = route.candidates.iter().map(|n| (n.id, packet.destination, class));
        let Some(asked_at) = outlets.filter_map(|outlet| self.pressure.heard_at(outlet)).max()
        else {
            return false;
        };
        let drain = cx.rates.share(rate, REFERENCE_BYTES) * self.backlog_limit(cx, rate) as u32;
        let until = asked_at + drain / 2;
        if cx.now < until {
            self.timers.set_if_sooner(Timer::PauseEnds, until);
        }
        cx.now < until
    }

    fn hold_time(
        &mut self,
        cx: &Context<'_>,
        packet: PacketId,
        class: Class,
        rate: usize,
        bytes: usize,
    ) -> Duration {
        let pace = self.flows.get(flow_of(packet)).map_or(0.0, |flow| flow.pace());
        let busy = pace * cx.rates.share(rate, bytes).as_secs_f64();
        // Voice has the medium first, and must not wait.
        if busy < CALM || class == Class::Voice {
            return Duration::ZERO;
        }
        (cx.rates.turn(rate, bytes) * self.config.hold).mul_f64((busy / BUSY).min(1.0))
    }
}

/// What one frame takes of the room that the MAC's queue is given.
fn window_share(cx: &Context<'_>, rate: usize, bytes: usize) -> u32 {
    let frames = match cx.rates.batch(rate, bytes) {
        1 => 1,
        batch => (batch * AGGREGATES as usize).min(cx.mac.queue_length.saturating_sub(4).max(1)),
    };
    WHOLE_RADIO.div_ceil(frames.min(WHOLE_RADIO as usize) as u32)
}
