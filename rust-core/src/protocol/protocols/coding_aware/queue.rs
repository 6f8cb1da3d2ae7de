//! The packets that a node holds, and which of them can share a frame.

use std::cmp::Reverse;
use std::time::Duration;

use super::candidates::Candidates;
use super::config::Config;
use super::message::Claim;
use crate::protocol::kit::{Address, Context, DropReason, Outcome, PacketId};
use crate::protocol::protocols::parts::{Patience, Pool, ROUTE_POLL, Waiting};

pub(super) struct Held {
    pub waiting: Waiting,
    pub slot: u8,
    pub rank: u8,
    /// Others may have heard its claim, and let go for it.
    pub claimed: bool,
    /// None while the radio has it.
    pub ready_at: Option<Duration>,
}

impl Held {
    pub fn claim(&self, holder: Address) -> Claim {
        Claim { hops: self.waiting.ticket.hops, slot: Reverse(self.slot), holder }
    }
}

/// A packet's place in the queue, and its candidates.
pub(super) type Choice = (usize, Vec<Address>);

/// Oldest first.
#[derive(Default)]
pub(super) struct Queue {
    pub held: Vec<Held>,
    candidates: Candidates,
}

impl Queue {
    pub fn place(&self, packet: PacketId) -> Option<usize> {
        self.held.iter().position(|held| held.waiting.ticket.packet == packet)
    }

    /// Lets a packet go if this claim beats the node's own.
    pub fn yield_to(&mut self, cx: &mut Context<'_>, packet: PacketId, claim: Claim) {
        let Some(at) = self.place(packet) else { return };
        let (own, claimed) = (self.held[at].claim(cx.address), self.held[at].claimed);
        if claim > own || !claimed && claim.hops == own.hops && claim.holder != cx.address {
            let waiting = self.held.remove(at).waiting;
            let outcome = (waiting.sent == 0).then_some(Outcome::Suppressed);
            waiting.end(cx, outcome);
        }
    }

    fn choice(&mut self, cx: &mut Context<'_>, config: &Config, at: usize) -> Choice {
        (at, self.candidates.towards(cx, config, self.held[at].waiting.ticket.packet.destination))
    }

    /// When each packet may go. A new one must wait while the window is full.
    pub fn times(&self, config: &Config) -> impl Iterator<Item = Option<Duration>> {
        let open = self.held.iter().filter(|held| held.waiting.sent > 0).count() < config.window;
        self.held.iter().map(move |held| held.ready_at.filter(|_| open || held.waiting.sent > 0))
    }

    /// The oldest packet that may go now. Those that can wait no longer are dropped on the way.
    pub fn head(
        &mut self,
        cx: &mut Context<'_>,
        config: &Config,
        patience: &Patience,
    ) -> Option<Choice> {
        loop {
            let at = self.times(config).position(|at| at.is_some_and(|at| at <= cx.now))?;
            let choice = self.choice(cx, config, at);
            let held = &mut self.held[at];
            let spent =
                (held.waiting.sent >= config.max_transmissions).then_some(DropReason::RetryLimit);
            match spent.or(held.waiting.lapse(cx, patience, !choice.1.is_empty())) {
                Some(reason) => self.held.remove(at).waiting.discard(cx, reason),
                None if choice.1.is_empty() => held.ready_at = Some(cx.now + ROUTE_POLL),
                None => return Some(choice),
            }
        }
    }

    /// A packet, and those near the front of the queue that could go in one frame with it.
    pub fn company(
        &mut self,
        cx: &mut Context<'_>,
        config: &Config,
        pool: &mut Pool,
        head: usize,
    ) -> Vec<Choice> {
        let mut chosen = vec![self.choice(cx, config, head)];
        let Some(links) = cx.knowledge.topology(cx.host) else { return chosen };
        let unsent =
            (0..self.held.len()).filter(|&at| at != head && self.held[at].waiting.sent == 0);
        for at in Vec::from_iter(unsent.take(config.look_ahead)) {
            let choice = self.choice(cx, config, at);
            if chosen.len() < config.most_coded.into() && !choice.1.is_empty() {
                chosen.push(choice);
                let all = chosen
                    .iter()
                    .map(|(at, candidates)| (self.held[*at].waiting.history(), &candidates[..]));
                if !pool.may_combine(cx.now, &links, &Vec::from_iter(all)) {
                    chosen.pop();
                }
            }
        }
        chosen
    }
}
