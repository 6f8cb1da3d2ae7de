//! A node's part as the sender of a data frame.

use std::mem;
use std::time::Duration;

use super::{Relay, Timer};
use crate::protocol::context::{Context, Outgoing};
use crate::protocol::knowledge::Route;
use crate::protocol::machine::RADIO_PATIENCE;
use crate::protocol::unicast::claim;
use crate::protocol::unicast::config::Coordination;
use crate::protocol::unicast::message::{Data, MAX_CANDIDATES, Message};
use crate::protocol::unicast::queue::{Held, Stage};
use crate::protocol::unicast::schedule::Schedule;
use crate::protocol::{Address, DropReason, Outcome, PacketId};

const SEARCH_PERIOD: Duration = Duration::from_millis(100);

/// How long a packet waits for a better route before it spends its transmissions on weak links.
const SEARCH_PATIENCE: Duration = Duration::from_millis(400);

/// A link back to the sender that is good enough to carry the only acknowledgement.
const AUDIBLE: f64 = 0.85;

impl Relay {
    pub(super) fn transmit_next(&mut self, cx: &mut Context<'_>) {
        // A timer's sender waits far too long to send one packet at a time.
        let in_order = self.config.coordination != Coordination::Timer;
        while self.on_air.is_none() {
            let Some(packet) = self.queue.next_ready(in_order) else { return };
            if cx.now < self.quiet_until {
                let release = self.quiet_until + cx.host.jitter(cx.host.timing.backoff);
                if self.timers.get(Timer::QuietEnds).is_none() {
                    self.timers.set(Timer::QuietEnds, release);
                }
                return;
            }
            let patient =
                self.queue.get(packet).is_some_and(|h| cx.now < h.since + SEARCH_PATIENCE);
            let route = cx.knowledge.want(cx.host, packet.destination);
            match route.filter(|route| !(patient && cx.knowledge.is_last_resort(route))) {
                Some(route) => self.transmit(cx, packet, route),
                None if cx.knowledge.is_learning() => self.await_route(cx, packet),
                None => self.let_go(cx, packet, Some(Outcome::Dropped(DropReason::NoRoute))),
            }
        }
    }

    fn await_route(&mut self, cx: &Context<'_>, packet: PacketId) {
        if let Some(held) = self.queue.get(packet) {
            held.stage = Stage::Routeless;
        }
        if self.timers.get(Timer::Search).is_none() {
            self.timers.set(Timer::Search, cx.now + SEARCH_PERIOD);
        }
    }

    fn transmit(&mut self, cx: &mut Context<'_>, packet: PacketId, mut route: Route) {
        let Some(held) = self.queue.get(packet) else { return };
        route.candidates.truncate(MAX_CANDIDATES);
        held.asked = route.candidates.iter().map(|candidate| candidate.id).collect();
        held.asked_at = cx.now;
        let audible = (held.asked.iter().take(8).enumerate())
            .filter(|&(_, &id)| cx.knowledge.link(cx, id).is_some_and(|(_, back)| back >= AUDIBLE))
            .fold(0, |bits, (rank, _)| bits | 1 << rank);
        let data = Data {
            packet,
            journey: held.journey.after(cx.now - held.since),
            level: held.claim.level,
            audible,
            offers: claim::offers(&route.candidates, held.claim.level),
            distance: cx.knowledge.distance(cx.host, packet.destination),
        };
        if let (0, Some(rank)) = (held.transmissions, held.rank) {
            cx.report(packet, &held.payload, Outcome::Forwarded(rank));
        }
        let message = Outgoing::new("data", Message::Data(data).bytes())
            .carrying(packet, &held.payload)
            .again(held.transmissions > 0)
            .on(cx.knowledge.radios(&held.asked));
        held.transmissions += 1;
        held.stage = Stage::OnAir;
        self.on_air = Some((cx.transmit(message), packet));
        self.timers.set(Timer::Stage(packet), cx.now + RADIO_PATIENCE);
    }

    pub fn transmitted(&mut self, cx: &mut Context<'_>, frame: u64) {
        let Some((_, packet)) = self.on_air.take_if(|&mut (id, _)| id == frame) else { return };
        if let Some(held) = self.queue.get(packet) {
            let schedule = Schedule::new(&self.config, &cx.timing, held.asked.len(), &held.payload);
            held.stage = Stage::Listening;
            held.asked_at = cx.now;
            self.timers.set(Timer::Stage(packet), cx.now + schedule.timeout());
            self.keep_quiet(cx.now + schedule.quiet());
        }
        self.transmit_next(cx);
    }

    pub(super) fn unanswered(&mut self, cx: &mut Context<'_>, packet: PacketId) {
        self.on_air.take_if(|&mut (_, on_air)| on_air == packet);
        let Some(held) = self.queue.get(packet) else { return };
        let schedule = Schedule::new(&self.config, &cx.timing, held.asked.len(), &held.payload);
        blame_silence(cx, held, None);
        if held.transmissions >= self.config.max_transmissions {
            self.let_go(cx, packet, Some(Outcome::Dropped(DropReason::RetryLimit)));
        } else {
            held.stage = Stage::BackingOff;
            let pause = cx.jitter(schedule.backoff(held.transmissions));
            self.timers.set(Timer::Stage(packet), cx.now + pause);
        }
    }
}

/// Counts a transmission against the candidates that rank above the one that took the packet.
pub(super) fn blame_silence(cx: &mut Context<'_>, held: &mut Held, taker: Option<Address>) {
    let asked = mem::take(&mut held.asked);
    // A taker further along says nothing about which candidate passed the packet on.
    let silent = taker.map_or(Some(asked.len()), |taker| asked.iter().position(|&id| id == taker));
    if let Some(taker) = taker.filter(|_| silent.is_some()) {
        cx.knowledge.answered(taker);
    }
    if held.stage == Stage::Listening {
        for &candidate in &asked[..silent.unwrap_or(0)] {
            cx.knowledge.unanswered(candidate, held.asked_at);
        }
    }
}
