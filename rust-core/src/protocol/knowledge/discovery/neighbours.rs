//! The links to and from each node within earshot.

use std::collections::BTreeMap;
use std::time::Duration;

use super::beacon::{Beacon, Report};
use super::estimator::{COLLISION_FREE, Estimator};
use super::feedback::Feedback;
use super::signal::Signal;
use crate::network::Position;
use crate::protocol::Address;
use crate::protocol::context::Host;
use crate::protocol::knowledge::chooser::{Effort, Hop, Links};

const MAX_NEIGHBOURS: usize = 512;

/// Weaker links are left out of reports.
const REPORTED: f64 = 0.06;

/// The odds that a link has broken since its last frame, before any silence.
const BREAK_ODDS: f64 = 0.02;

/// The most that a request and its answer are trusted to both get through.
const ROUND_TRIP: f64 = 0.6;

/// The frames that a new neighbour gets to hear this node before its silence on it counts.
const FAIR_HEARING: u16 = 3;

/// The MAC tells a node that can send by link unicast how its links fare, so after the first few
/// beacons it needs a report only in one of so many.
const EARLY_REPORTS: u32 = 6;
const REPORT_EVERY: u32 = 3;

/// The standard errors taken off an estimate.
const CAUTION: f64 = 0.7;

#[derive(Debug)]
pub(super) struct Link {
    incoming: Estimator,
    /// The neighbour's own estimate of the other direction, and this direction's samples then.
    report: Option<(f64, f64)>,
    /// This node's frame counter when the link appeared.
    met_at: u16,
    heard_at: Duration,
    interval: Duration,
    /// Data frames that the neighbour has left unanswered since it was last heard.
    unanswered: u8,
    pub radios: u32,
    pub position: Option<Position>,
    pub signal: Signal,
    feedback: Feedback,
    /// How well the neighbour hears others, in 255ths and by address.
    hears: Vec<(Address, u8)>,
}

impl Link {
    fn missed_beacons(&self, now: Duration) -> f64 {
        // Jitter and growth make the next interval up to half as long again.
        let silence = now - self.heard_at;
        if silence < self.interval {
            return 0.0;
        }
        (silence.div_duration_f64(self.interval) - 0.5).floor()
    }

    /// The other direction. Reports can be rare on a weak link, so one from the time of few samples
    /// gives way to what has since been learnt of this direction.
    fn outgoing(&self) -> f64 {
        let back = self.incoming.delivery();
        self.report.map_or(back, |(reported, samples)| {
            back + (reported - back) * (samples / self.incoming.samples()).min(1.0)
        })
    }

    /// What so many frames lost since the last one heard take off an estimate.
    fn fading(&self, missed: f64) -> f64 {
        self.incoming.samples() / (self.incoming.samples() + missed)
    }

    /// The delivery probability to the neighbour, and back.
    pub fn measured(&self, now: Duration) -> (f64, f64) {
        let (back, fading) = (self.incoming.delivery(), self.fading(self.missed_beacons(now)));
        (self.outgoing() * fading, back * fading)
    }

    /// The mean of the two directions, if they agree within their error and so are two
    /// measurements of one thing.
    fn pooled(&self, now: Duration) -> Option<f64> {
        let (out, back) = self.measured(now);
        let mean = (out + back) / 2.0;
        let variance = mean * (1.0 - mean) / self.incoming.samples();
        (self.report.is_some() && (out - back).powi(2) < 8.0 * variance).then_some(mean)
    }

    /// The delivery probability to choose candidates by. A rule picks the links that look best,
    /// and so the overestimated ones, which a margin for the sampling error offsets.
    pub fn dependable(&self, now: Duration) -> f64 {
        let samples = self.incoming.samples();
        let (estimate, samples) = match self.pooled(now) {
            Some(mean) => (mean, samples * 2.0),
            None => (self.measured(now).0, samples),
        };
        let margin = CAUTION * (estimate * (1.0 - estimate) / (samples + 1.0)).sqrt();
        let answers_missed = f64::from(self.unanswered) * self.outgoing();
        (estimate - margin).max(estimate / 2.0) * self.fading(answers_missed) * self.alive(now)
    }

    /// Whether to look for another way rather than go on trying this link.
    pub fn is_lost(&self, now: Duration) -> bool {
        self.alive(now) < 0.2 || self.fading(self.missed_beacons(now)) < 0.5
    }

    /// The probability that the link still exists, given its silence. A weak link is often
    /// silent; a strong one that falls silent has broken.
    pub fn alive(&self, now: Duration) -> f64 {
        let missed = self.missed_beacons(now);
        if missed == 0.0 && self.unanswered == 0 {
            return 1.0;
        }
        let back = self.incoming.delivery();
        let round_trip = (self.outgoing() * back).min(ROUND_TRIP);
        let silent = (1.0 - back.min(COLLISION_FREE)).powi(missed as i32)
            * (1.0 - round_trip).powi(self.unanswered.into());
        silent * (1.0 + BREAK_ODDS) / (silent + BREAK_ODDS)
    }
}

#[derive(Debug, Default)]
pub(super) struct Neighbours {
    links: BTreeMap<Address, Link>,
    /// Where the next report starts, when one cannot hold them all.
    cursor: Address,
    /// This node's periodic beacons so far: about as many as each neighbour has sent.
    rounds: u32,
    /// Whether the node sends by link unicast, and so keeps what the pricing of that needs.
    detailed: bool,
}

/// The links at one moment.
pub(super) struct Snapshot<'a>(pub &'a Neighbours, pub Duration);

impl Links for Snapshot<'_> {
    fn share(&self, neighbour: Address, rate: usize) -> f64 {
        self.0.get(neighbour).map_or(0.0, |link| link.signal.share(rate))
    }

    fn back(&self, neighbour: Address) -> f64 {
        let back = |link: &Link| link.pooled(self.1).unwrap_or_else(|| link.measured(self.1).1);
        self.0.get(neighbour).map_or(0.0, back)
    }

    fn tried(&self, neighbour: Address, predicted: Hop) -> Hop {
        // Past successes must not hide that the link has since fallen silent.
        let alive = self.0.get(neighbour).filter(|link| link.alive(self.1) > 0.9);
        alive.map_or(predicted, |link| link.feedback.correct(self.1, predicted))
    }

    fn between(&self, from: Address, to: Address) -> f64 {
        let hears = self.0.get(to).map_or(&[][..], |link| &link.hears);
        let at = hears.binary_search_by_key(&from, |&(node, _)| node);
        at.map_or(0.0, |at| f64::from(hears[at].1) / 255.0)
    }
}

impl Neighbours {
    pub fn new(detailed: bool) -> Self {
        Self { detailed, ..Self::default() }
    }

    pub fn get(&self, neighbour: Address) -> Option<&Link> {
        self.links.get(&neighbour)
    }

    pub fn iter(&self) -> impl Iterator<Item = (Address, &Link)> {
        self.links.iter().map(|(&neighbour, link)| (neighbour, link))
    }

    pub fn len(&self) -> usize {
        self.links.len()
    }

    /// Counts a frame. `interval` stands in for the neighbour's own until it announces that.
    pub fn heard(
        &mut self,
        host: &Host,
        from: Address,
        radios: u32,
        counter: Option<u16>,
        interval: Duration,
    ) {
        if let Some(link) = self.links.get_mut(&from) {
            if counter.is_some_and(|counter| link.incoming.hear(counter)) {
                (link.met_at, link.radios) = (host.counter, 0);
            }
            if link.unanswered > 0 {
                link.radios = 0;
            }
            link.radios |= radios;
            (link.heard_at, link.unanswered) = (host.now, 0);
        } else if let Some(counter) = counter.filter(|_| self.links.len() < MAX_NEIGHBOURS) {
            let link = Link {
                incoming: Estimator::new(counter, self.rounds.into()),
                report: None,
                met_at: host.counter,
                heard_at: host.now,
                interval,
                unanswered: 0,
                radios,
                position: None,
                signal: Signal::default(),
                feedback: Feedback::default(),
                hears: Vec::new(),
            };
            self.links.insert(from, link);
        }
    }

    pub fn read_beacon(&mut self, host: &Host, from: Address, beacon: &Beacon) {
        let Some(link) = self.links.get_mut(&from) else { return };
        (link.interval, link.position) = (beacon.interval, beacon.position);
        let Some(Report { covers, links, signals }) = &beacon.report else { return };
        if self.detailed {
            link.hears.retain(|(node, _)| !covers.contains(node));
            link.hears.extend(links.iter().filter(|(node, _)| covers.contains(node)));
            link.hears.sort_unstable();
            link.hears.truncate(MAX_NEIGHBOURS);
        }
        if let Some(at) = links.iter().position(|&(node, _)| node == host.address) {
            link.report = Some((f64::from(links[at].1) / 255.0, link.incoming.samples()));
            if let Some(&signal) = signals.get(at) {
                link.signal.hear_report(signal.into());
            }
        } else if covers.contains(&host.address)
            && host.counter.wrapping_sub(link.met_at) >= FAIR_HEARING
        {
            // By halves, because a good link too goes unlisted after a run of losses.
            let before = link.report.map_or(link.incoming.delivery(), |(reported, _)| reported);
            link.report = Some((before / 2.0, link.incoming.samples()));
        }
    }

    pub fn unanswered(&mut self, neighbour: Address, since: Duration) -> bool {
        let silent = self.links.get_mut(&neighbour).filter(|link| link.heard_at <= since);
        silent.map(|link| link.unanswered = link.unanswered.saturating_add(1)).is_some()
    }

    pub fn answered(&mut self, neighbour: Address) {
        if let Some(link) = self.links.get_mut(&neighbour) {
            link.unanswered = 0;
        }
    }

    pub fn handed_over(&mut self, host: &Host, to: Address, effort: Effort, acknowledged: bool) {
        let Some(link) = self.links.get_mut(&to) else { return };
        link.feedback.count(host.now, effort, acknowledged);
        if acknowledged {
            (link.heard_at, link.unanswered) = (host.now, 0);
        }
    }

    pub fn signal(&mut self, host: &Host, from: Address, snr_db: f64) {
        if let Some(link) = self.links.get_mut(&from).filter(|_| self.detailed) {
            link.signal.hear(snr_db, &host.rates);
        }
    }

    /// Counts a periodic beacon, and says whether it is to carry a report.
    pub fn start_round(&mut self) -> bool {
        self.rounds = self.rounds.wrapping_add(1);
        let is_strong =
            |link: &Link| link.incoming.delivery().min(link.outgoing()) > COLLISION_FREE;
        let sparing =
            self.detailed && self.rounds > EARLY_REPORTS && self.links.values().any(is_strong);
        !sparing || self.rounds.is_multiple_of(REPORT_EVERY)
    }

    /// The next at most `room` links, in turn.
    pub fn report(&mut self, host: &Host, room: usize) -> Report {
        let now = host.now;
        let mut worth_telling = (self.links.range(self.cursor..))
            .filter(|(_, link)| link.missed_beacons(now) == 0.0 || !link.is_lost(now))
            .map(|(&neighbour, link)| (neighbour, link.measured(now).1))
            .filter(|&(_, delivery)| delivery >= REPORTED)
            .map(|(neighbour, delivery)| (neighbour, (delivery * 255.0).round() as u8));
        let links: Vec<_> = worth_telling.by_ref().take(room).collect();
        let next = worth_telling.next().map_or(0, |(neighbour, _)| neighbour);
        let covers = self.cursor..=next.wrapping_sub(1);
        self.cursor = next;
        let signal =
            |(node, _): &(Address, u8)| Some(self.links[node].signal.mean()?.round() as i8);
        // With one rate that every link carries, the signals would only lengthen the beacon.
        let matters = |(node, _): &(Address, u8)| {
            host.rates.len() > 1 || self.links[node].signal.share(0) < 0.9
        };
        let signals = links.iter().any(matters).then(|| links.iter().map(signal).collect());
        let signals = signals.flatten().unwrap_or_default();
        Report { covers, links, signals }
    }

    /// Whether a strong link has broken within the last few beacon intervals.
    pub fn are_changing(&self, now: Duration) -> bool {
        self.links.values().any(|link| {
            link.incoming.delivery() > COLLISION_FREE
                && link.alive(now) < 0.2
                && link.missed_beacons(now) < 10.0
        })
    }

    pub fn forget_silent(&mut self, now: Duration, timeout: Duration) {
        self.links.retain(|_, link| now - link.heard_at < timeout);
    }
}
