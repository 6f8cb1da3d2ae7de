//! The flood of link state. Each node tells all others how well it hears its neighbours.
//!
//! A node passes a new state on unless it hears enough others do so. What a flood misses is made up
//! by the next, or on request.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::mem;
use std::time::Duration;

use super::atlas::Atlas;
use super::beacon::{Beacon, FIXED_BYTES};
use super::neighbours::Neighbours;
use super::state::{ITEM_BYTES, State};
use crate::protocol::kit::wire::is_newer;
use crate::protocol::kit::{Host, Topology, earliest};
use crate::protocol::knowledge::config::{Beaconing, Flooding};
use crate::protocol::vocabulary::Address;

/// How often a node looks for changes in its own links, and so the least time between its floods.
const REVIEW: Duration = Duration::from_millis(500);
/// A topology is used for this long, however the links change.
const TOPOLOGY_LIFE: Duration = Duration::from_millis(250);
/// The least time between answers to requests.
const ANSWER_PAUSE: Duration = Duration::from_secs(2);

pub(super) struct LinkState {
    config: Flooding,
    beaconing: Beaconing,
    atlas: Atlas,
    sequence: u16,
    /// It grows to `StateInterval`, since the first estimates are rough.
    interval: Duration,
    /// The neighbours know a higher number for this node, from before it restarted.
    outbid: bool,
    review_at: Duration,
    /// How well each neighbour was heard at the last review.
    reviewed: BTreeMap<Address, u8>,
    send_at: Option<Duration>,
    /// Whether the next beacon asks for all states, and when one may next do so.
    asking: (bool, Duration),
    answer_from: Duration,
    topology: Option<(Topology, Duration)>,
}

impl LinkState {
    pub fn new(config: Flooding, beaconing: Beaconing, host: &mut Host) -> Self {
        Self {
            config,
            beaconing,
            atlas: Atlas::default(),
            sequence: host.first_sequence as u16,
            interval: REVIEW,
            outbid: false,
            review_at: host.now + REVIEW + host.jitter(REVIEW),
            reviewed: BTreeMap::new(),
            send_at: None,
            asking: (false, host.now + ANSWER_PAUSE),
            answer_from: Duration::ZERO,
            topology: None,
        }
    }

    pub fn topology(&mut self, host: &Host, links: &Neighbours) -> Option<Topology> {
        if self.topology.as_ref().is_none_or(|(_, until)| *until <= host.now) {
            let own: Vec<_> = links.usable(host.now).collect();
            self.topology = Some((
                self.atlas.topology(host.address, &own, self.config.change)?,
                host.now + TOPOLOGY_LIFE,
            ));
        }
        self.topology.as_ref().map(|(topology, _)| topology.clone())
    }

    pub fn behind(&self, address: Address) -> Option<Address> {
        self.atlas.behind(address)
    }

    /// Takes in a beacon, and says whether it had anything new.
    pub fn hear(
        &mut self,
        host: &mut Host,
        links: &Neighbours,
        states: Vec<State>,
        wanted: bool,
    ) -> bool {
        let (mut news, repeats) = (false, self.beaconing.repeats(links.crowd(host.now)));
        for state in states {
            if state.origin == host.address {
                if is_newer(state.sequence, self.sequence) {
                    (self.sequence, self.outbid) = (state.sequence, true);
                }
            } else if state.bytes() <= self.room(host)
                && (self.atlas.pages.len() < self.config.most_nodes
                    || self.atlas.pages.contains_key(&state.origin))
            {
                news |= self.atlas.hear(host.now, state, repeats, self.beaconing.enough_copies);
            }
        }
        if wanted && host.now >= self.answer_from {
            self.answer_from = host.now + self.least_pause(host).max(ANSWER_PAUSE);
            // One other answer is enough.
            let copies = self.beaconing.enough_copies - 1;
            for page in self.atlas.pages.values_mut().filter(|page| page.owed == 0) {
                (page.owed, page.copies) = (1, copies);
            }
        }
        self.plan(host, links);
        news
    }

    /// `beacon` has the fields that every beacon of this node has.
    pub fn expire(&mut self, host: &mut Host, links: &Neighbours, beacon: Beacon) {
        if self.review_at <= host.now {
            self.review_at = host.now + REVIEW + host.jitter(REVIEW / 4);
            self.review(host, links);
        }
        if self.send_at.take_if(|at| *at <= host.now).is_some() {
            let (mut room, mut states) = (self.room(host), Vec::new());
            for page in self.atlas.pages.values_mut().filter(|page| page.owed > 0) {
                if let Some(left) =
                    room.checked_sub(page.state.bytes()).filter(|_| states.len() < 255)
                {
                    (room, page.owed) = (left, page.owed - 1);
                    states.push(page.state.clone());
                }
            }
            let wants_states = mem::take(&mut self.asking.0);
            if wants_states || !states.is_empty() {
                host.transmit_beacon(
                    "link-state",
                    Beacon { states, wants_states, ..beacon }.bytes(),
                );
            }
        }
        self.plan(host, links);
    }

    pub fn deadline(&self) -> Option<Duration> {
        earliest(Some(self.review_at), self.send_at)
    }

    pub fn entries(&self) -> usize {
        let states = self.atlas.states().map(|state| 1 + state.hears.len() + state.subnets.len());
        self.reviewed.len() + states.sum::<usize>()
    }

    fn room(&self, host: &Host) -> usize {
        host.max_body().min(self.beaconing.max_bytes).saturating_sub(FIXED_BYTES)
    }

    /// The time between any node's floods at which they take their share of the channel.
    fn least_pause(&self, host: &Host) -> Duration {
        let round: Duration =
            self.atlas.states().map(|state| host.timing.airtime(state.bytes())).sum();
        round.mul_f64(f64::from(self.beaconing.enough_copies) / self.config.channel_share)
    }

    /// Sends what is owed after a while, in which more gathers and others may get in first.
    fn plan(&mut self, host: &mut Host, links: &Neighbours) {
        if self.send_at.is_none()
            && (self.asking.0 || self.atlas.pages.values().any(|page| page.owed > 0))
        {
            let turn = host.timing.airtime(256) + host.timing.gap + host.timing.backoff / 2;
            let spread = turn * (16 + 8 * links.crowd(host.now).ceil() as u32);
            self.send_at = Some(host.now + spread / 8 + host.jitter(spread));
        }
    }

    fn review(&mut self, host: &Host, links: &Neighbours) {
        let (now, least) = (host.now, self.least_pause(host));
        let life = self.config.interval.max(least) * self.config.life;
        self.atlas.forget_older(now, life);
        let state = self.own_state(host, links);
        let due = self.atlas.pages.get(&host.address).is_none_or(|told| {
            let changed = self.outbid || self.differ(&told.state, &state);
            now >= told.since + if changed { least } else { self.interval.max(least) }
        });
        if due {
            (self.sequence, self.outbid) = (state.sequence, false);
            self.interval = (self.interval * 2).min(self.config.interval);
            self.atlas.pages.remove(&host.address);
            // Nobody else can pass it on first, so it goes once more.
            let repeats = self.beaconing.repeats(links.crowd(now)).max(2);
            self.atlas.hear(now, state, repeats, u8::MAX);
        }
        if now >= self.asking.1
            && self.atlas.pages.len() < self.config.most_nodes
            && self.atlas.has_gaps()
        {
            self.asking = (true, now + least.max(ANSWER_PAUSE) * 2);
        }
    }

    fn own_state(&mut self, host: &Host, links: &Neighbours) -> State {
        let mut state = State {
            origin: host.address,
            sequence: self.sequence.wrapping_add(1),
            forwarding: host.forwarding,
            position: host.position,
            hears: Vec::new(),
            subnets: Vec::new(),
        };
        let items = (self.room(host).saturating_sub(state.bytes()) / ITEM_BYTES).min(255);
        let others = host.subnets.iter().filter(|&&range| range != (host.address, 32));
        state
            .subnets
            .extend(others.map(|&(address, length)| (address, length.min(32))).take(items / 2));
        let heard =
            links.usable(host.now).filter(|&(.., back)| back >= links.config().least_reported);
        let heard = heard.map(|(neighbour, _, back)| (neighbour, (back * 255.0).round() as u8));
        let earlier = mem::replace(&mut self.reviewed, heard.collect());
        let mut told = self.reviewed.clone();
        // A few collisions make a link look broken for a moment, so a steep fall must last two reviews.
        told.extend(earlier.into_iter().filter(|(neighbour, before)| {
            let now = self.reviewed.get(neighbour).copied().unwrap_or(0);
            f64::from(before.saturating_sub(now)) > self.config.change * 255.0
        }));
        state.hears.extend(told);
        state.hears.sort_by_key(|&(_, delivery)| Reverse(delivery));
        state.hears.truncate(self.config.most_links.min(items - state.subnets.len()));
        state
    }

    fn differ(&self, old: &State, new: &State) -> bool {
        let strays = |one: &State, other: &State| {
            one.hears.iter().any(|&(node, delivery)| {
                let there =
                    other.hears.iter().find(|(known, _)| *known == node).map_or(0, |link| link.1);
                f64::from(delivery.abs_diff(there)) > self.config.change * 255.0
            })
        };
        (old.forwarding, &old.subnets) != (new.forwarding, &new.subnets)
            || strays(old, new)
            || strays(new, old)
    }
}
