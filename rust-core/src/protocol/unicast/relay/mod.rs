//! The hop-by-hop custody of unicast packets.

mod candidate;
mod sender;

use std::time::Duration;

use super::claim::{Claim, Ledger, SOURCE_LEVEL};
use super::config::{Config, Coordination};
use super::message::Journey;
use super::queue::{Held, Queue, Stage};
use crate::protocol::aged::AgedMap;
use crate::protocol::context::Context;
use crate::protocol::timers::Timers;
use crate::protocol::{Address, DropReason, Oracle, Outcome, PacketId, Payload};

/// Deliveries remembered: over 4,000 a second at the default age limit.
const MAX_DELIVERED: usize = 1 << 18;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Timer {
    /// This node's turn to acknowledge a frame from that sender.
    Ack(PacketId, Address),
    /// The end of the packet's current stage.
    Stage(PacketId),
    Age(PacketId),
    QuietEnds,
    /// Time to ask again for the routes that packets wait for.
    Search,
}

pub(super) struct Relay {
    config: Config,
    oracle: Oracle,
    queue: Queue,
    ledger: Ledger,
    delivered: AgedMap<PacketId, ()>,
    /// For each acknowledgement that is due, the better ranks whose own would make it needless.
    spokesmen: AgedMap<(PacketId, Address), Vec<Address>>,
    timers: Timers<Timer>,
    /// The one data frame that the radio has. Keeping the others here lets them still be
    /// suppressed, and keeps acknowledgements from queueing behind them.
    on_air: Option<(u64, PacketId)>,
    quiet_until: Duration,
}

impl Relay {
    pub fn new(config: Config, oracle: Oracle) -> Self {
        Self {
            oracle,
            queue: Queue::default(),
            ledger: Ledger::default(),
            delivered: AgedMap::new(config.memory(), MAX_DELIVERED),
            spokesmen: AgedMap::new(Duration::from_secs(1), 256),
            timers: Timers::default(),
            on_air: None,
            quiet_until: Duration::ZERO,
            config,
        }
    }

    pub fn originate(
        &mut self,
        cx: &mut Context<'_>,
        packet: PacketId,
        payload: Payload,
        hops: u8,
    ) {
        if !self.make_room(cx) {
            return cx.discard(packet, payload, DropReason::QueueFull);
        }
        let claim = Claim { level: SOURCE_LEVEL, holder: cx.address };
        self.hold(cx, packet, Held::new(payload, claim, Journey::start(hops), cx.now));
        self.transmit_next(cx);
    }

    pub fn expire(&mut self, cx: &mut Context<'_>) {
        while let Some(timer) = self.timers.pop(cx.now) {
            match timer {
                Timer::Ack(packet, sender) => self.acknowledge(cx, packet, sender),
                Timer::Stage(packet) => self.end_stage(cx, packet),
                Timer::Age(packet) => self.give_up_waiting(cx, packet),
                Timer::QuietEnds => {}
                Timer::Search => self.queue.retry_routeless(),
            }
        }
        self.transmit_next(cx);
    }

    pub fn routes_changed(&mut self, cx: &mut Context<'_>) {
        self.queue.retry_routeless();
        self.transmit_next(cx);
    }

    pub fn deadline(&self) -> Option<Duration> {
        self.timers.next()
    }

    pub fn entries(&self) -> usize {
        let caches = self.ledger.len() + self.delivered.len() + self.spokesmen.len();
        self.queue.len() + self.timers.len() + caches
    }

    /// Says whether the queue can take a packet. An unreachable destination must not shut out the
    /// others, so a packet without a route gives way.
    fn make_room(&mut self, cx: &mut Context<'_>) -> bool {
        if self.queue.len() >= self.config.queue_length
            && let Some(stranded) = self.queue.oldest_stranded()
        {
            self.let_go(cx, stranded, Some(Outcome::Dropped(DropReason::QueueFull)));
        }
        self.queue.len() < self.config.queue_length
    }

    fn hold(&mut self, cx: &Context<'_>, packet: PacketId, held: Held) {
        let life = self.config.max_age.saturating_sub(held.journey.age);
        self.timers.set(Timer::Age(packet), cx.now + life);
        self.queue.push(packet, held);
    }

    fn let_go(&mut self, cx: &mut Context<'_>, packet: PacketId, outcome: Option<Outcome>) {
        let Some(held) = self.queue.remove(packet) else { return };
        self.timers.cancel(Timer::Age(packet));
        self.timers.cancel(Timer::Stage(packet));
        self.on_air.take_if(|&mut (_, on_air)| on_air == packet);
        if let Some(outcome) = outcome {
            cx.report(packet, &held.payload, outcome);
        }
        cx.release(held.payload);
    }

    /// Records a claim, yields to it if it is better, and returns the best one known.
    fn learn(&mut self, cx: &mut Context<'_>, packet: PacketId, claim: Claim) -> Claim {
        let best = self.ledger.note(cx.now, packet, claim);
        match self.queue.get(packet) {
            Some(held) if best < held.claim => {
                let unsent = held.transmissions == 0;
                sender::blame_silence(cx, held, Some(best.holder));
                self.let_go(cx, packet, unsent.then_some(Outcome::Suppressed));
                best
            }
            Some(held) => self.ledger.note(cx.now, packet, held.claim),
            None => best,
        }
    }

    fn end_stage(&mut self, cx: &mut Context<'_>, packet: PacketId) {
        if self.config.coordination == Coordination::Ideal {
            let verdict = self.oracle.lock().arbiter.0.best(cx.now, packet);
            if let Some(claim) = verdict {
                self.learn(cx, packet, claim);
            }
        }
        let Some(held) = self.queue.get(packet) else { return };
        match held.stage {
            Stage::Deferring if !held.journey.may_continue() => {
                self.let_go(cx, packet, Some(Outcome::Dropped(DropReason::HopLimit)));
            }
            Stage::OnAir | Stage::Listening => self.unanswered(cx, packet),
            _ => held.stage = Stage::Ready,
        }
    }

    fn give_up_waiting(&mut self, cx: &mut Context<'_>, packet: PacketId) {
        let routeless = self.queue.get(packet).is_some_and(|held| held.stage == Stage::Routeless);
        let reason = if routeless { DropReason::NoRoute } else { DropReason::Expired };
        self.let_go(cx, packet, Some(Outcome::Dropped(reason)));
    }

    fn keep_quiet(&mut self, until: Duration) {
        self.quiet_until = self.quiet_until.max(until);
    }
}
