//! The links to and from each node within earshot.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use super::beacon::{Beacon, Report};
use super::estimator::Window;
use super::feedback::Feedback;
use super::incoming::Incoming;
use super::link::Link;
use super::signal::Signal;
use crate::Result;
use crate::protocol::kit::{Effort, Hop, Host, Links, NewEstimator};
use crate::protocol::knowledge::config::Measuring;
use crate::protocol::knowledge::source::Trial;
use crate::protocol::vocabulary::Address;

const MAX_NEIGHBOURS: usize = 512;

pub(super) struct Neighbours {
    config: Arc<Measuring>,
    estimator: NewEstimator,
    links: BTreeMap<Address, Link>,
    /// Where the next report starts, when one cannot hold them all.
    cursor: Address,
    /// This node's periodic beacons so far: about as many as each neighbour has sent.
    rounds: u32,
    /// Whether the node sends by link unicast, and so keeps what the pricing of that needs.
    detailed: bool,
}

/// The links at one moment.
pub(super) struct Snapshot<'a>(pub &'a Neighbours, pub &'a Host);

impl Links for Snapshot<'_> {
    fn share(&self, neighbour: Address, rate: usize) -> f64 {
        self.0.get(neighbour).map_or(0.0, |link| link.signal.share(rate))
    }

    fn back(&self, neighbour: Address) -> f64 {
        let back =
            |link: &Link| link.pooled(self.1.now).unwrap_or_else(|| link.measured(self.1.now).1);
        self.0.get(neighbour).map_or(0.0, back)
    }

    fn tried(&self, neighbour: Address, predicted: Hop) -> Hop {
        // Past successes must not hide that the link has since fallen silent.
        let alive = self.0.get(neighbour).filter(|link| link.alive(self.1.now) > 0.9);
        alive.map_or(predicted, |link| link.feedback.correct(self.1, predicted))
    }

    fn between(&self, from: Address, to: Address) -> f64 {
        let hears = self.0.get(to).map_or(&[][..], |link| &link.hears);
        let at = hears.binary_search_by_key(&from, |&(node, _)| node);
        at.map_or(0.0, |at| f64::from(hears[at].1) / 255.0)
    }
}

impl Neighbours {
    pub fn new(config: Measuring, estimator: Option<NewEstimator>, detailed: bool) -> Self {
        let config = Arc::new(config);
        let shared = config.clone();
        let estimator =
            estimator.unwrap_or(Arc::new(move || Box::new(Window::new(shared.clone()))));
        Self { config, estimator, links: BTreeMap::new(), cursor: 0, rounds: 0, detailed }
    }

    pub fn config(&self) -> &Measuring {
        &self.config
    }

    pub fn get(&self, neighbour: Address) -> Option<&Link> {
        self.links.get(&neighbour)
    }

    pub fn iter(&self) -> impl Iterator<Item = (Address, &Link)> {
        self.links.iter().map(|(&neighbour, link)| (neighbour, link))
    }

    /// Each neighbour with the delivery to it and back, less what its silence takes off.
    pub fn usable(&self, now: Duration) -> impl Iterator<Item = (Address, f64, f64)> {
        self.iter().map(move |(neighbour, link)| {
            let ((out, back), alive) = (link.measured(now), link.alive(now));
            (neighbour, (out * alive).min(1.0), (back * alive).min(1.0))
        })
    }

    /// The expected number of neighbours that hear one frame.
    pub fn crowd(&self, now: Duration) -> f64 {
        self.usable(now).map(|(.., back)| back).sum()
    }

    pub fn len(&self) -> usize {
        self.links.len()
    }

    /// Counts a frame. `interval` stands in for the neighbour's own until it announces that.
    pub fn heard(
        &mut self,
        host: &mut Host,
        from: Address,
        radios: u32,
        trial: Option<Trial>,
        interval: Duration,
    ) {
        if let Err(error) = self.count(host, from, radios, trial, interval) {
            host.fail(error);
        }
        if let Some(snr_db) = trial.and_then(|trial| trial.snr_db).filter(|_| self.detailed)
            && let Some(link) = self.links.get_mut(&from)
        {
            link.signal.hear(snr_db, &host.rates, &host.pricing);
        }
    }

    fn count(
        &mut self,
        host: &Host,
        from: Address,
        radios: u32,
        trial: Option<Trial>,
        interval: Duration,
    ) -> Result<()> {
        if let Some(link) = self.links.get_mut(&from) {
            if let Some(trial) = trial
                && link.incoming.hear(&self.estimator, host.now, trial)?
            {
                (link.met_at, link.radios) = (host.counter, 0);
            }
            if link.unanswered > 0 {
                link.radios = 0;
            }
            link.radios |= radios;
            (link.heard_at, link.unanswered) = (host.now, 0);
        } else if let Some(trial) = trial.filter(|_| self.links.len() < MAX_NEIGHBOURS) {
            let link = Link {
                config: self.config.clone(),
                incoming: Incoming::new(&self.estimator, host.now, trial, self.rounds.into())?,
                report: None,
                met_at: host.counter,
                heard_at: host.now,
                interval,
                unanswered: 0,
                radios,
                forwarding: true,
                position: None,
                signal: Signal::default(),
                feedback: Feedback::default(),
                hears: Vec::new(),
            };
            self.links.insert(from, link);
        }
        Ok(())
    }

    pub fn read_beacon(&mut self, host: &Host, from: Address, beacon: &Beacon) {
        let Some(link) = self.links.get_mut(&from) else { return };
        (link.interval, link.position) = (beacon.interval, beacon.position);
        link.forwarding = !beacon.not_forwarding;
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
            && host.counter.wrapping_sub(link.met_at) >= self.config.fair_hearing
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
        link.feedback.count(host, effort, acknowledged);
        if acknowledged {
            (link.heard_at, link.unanswered) = (host.now, 0);
        }
    }

    /// Counts a periodic beacon, and says whether it is to carry a report.
    pub fn start_round(&mut self, host: &Host) -> bool {
        self.rounds = self.rounds.wrapping_add(1);
        let is_strong = |link: &Link| {
            link.incoming.delivery().min(link.outgoing()) > self.config.collision_free
        };
        let sparing = self.detailed
            && self.rounds > host.pricing.early_reports
            && self.links.values().any(is_strong);
        !sparing || self.rounds.is_multiple_of(host.pricing.report_every)
    }

    /// The next at most `room` links, in turn.
    pub fn report(&mut self, host: &Host, room: usize) -> Report {
        let now = host.now;
        let mut worth_telling = (self.links.range(self.cursor..))
            .filter(|(_, link)| link.missed_beacons(now) == 0.0 || !link.is_lost(now))
            .map(|(&neighbour, link)| (neighbour, link.measured(now).1))
            .filter(|&(_, delivery)| delivery >= self.config.least_reported)
            .map(|(neighbour, delivery)| (neighbour, (delivery * 255.0).round() as u8));
        let links: Vec<_> = worth_telling.by_ref().take(room).collect();
        let next = worth_telling.next().map_or(0, |(neighbour, _)| neighbour);
        let covers = self.cursor..=next.wrapping_sub(1);
        self.cursor = next;
        let signal =
            |(node, _): &(Address, u8)| Some(self.links[node].signal.mean()?.round() as i8);
        // With one rate that every link carries, the signals would only lengthen the beacon.
        let matters = |(node, _): &(Address, u8)| {
            host.rates.count() > 1 || self.links[node].signal.share(0) < 0.9
        };
        let signals = links.iter().any(matters).then(|| links.iter().map(signal).collect());
        let signals = signals.flatten().unwrap_or_default();
        Report { covers, links, signals }
    }

    /// Whether a strong link has broken within the last few beacon intervals.
    pub fn are_changing(&self, now: Duration) -> bool {
        self.links.values().any(|link| {
            link.incoming.delivery() > self.config.collision_free
                && link.alive(now) < self.config.lost_below
                && link.missed_beacons(now) < 10.0
        })
    }

    pub fn forget_silent(&mut self, now: Duration, timeout: Duration) {
        self.links.retain(|_, link| now - link.heard_at < timeout);
    }
}
