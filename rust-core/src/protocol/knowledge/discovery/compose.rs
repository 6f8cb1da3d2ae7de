//! When a beacon is sent, and what goes into it.

use std::time::Duration;

use super::Discovery;
use super::beacon::{Beacon, Entry, FIXED_BYTES, LINK_BYTES, MAX_GROUPS, Profile, REQUEST_BYTES};
use super::destination::Destination;
use crate::protocol::kit::{Distance, Host};
use crate::protocol::vocabulary::Address;
use crate::selection::Advert;

impl Discovery {
    /// Plans a short beacon for what cannot wait, if there is any such thing.
    pub(super) fn trigger(&mut self, host: &mut Host) {
        let pressing = self.announce_now.is_some()
            || self.searches.is_pending()
            || self
                .routes
                .fresh(host.now)
                .any(|(to, known)| self.is_urgent(host.now, to, known) && known.has_profile());
        if pressing && self.triggered_at.is_none() {
            // The whole neighbourhood may be answering the same frame.
            let turn = host.timing.airtime(64) + host.timing.gap + host.timing.backoff / 2;
            let spread = turn * (4 + 2 * self.links.crowd(host.now).ceil() as u32);
            self.triggered_at = Some(host.now + spread / 8 + host.jitter(spread));
        }
    }

    /// News of a destination that only its neighbours have sought waits for a periodic beacon.
    fn is_urgent(&self, now: Duration, destination: Address, known: &Destination) -> bool {
        let unasked = || {
            self.config.proactive
                || !known.profile.groups.is_empty()
                || !known.profile.prefixes.is_empty()
        };
        known.urgent.is_some() && (self.searches.is_far(now, destination) || unasked())
    }

    pub(super) fn send_periodic(&mut self, host: &mut Host) {
        self.links.forget_silent(host.now, self.config.neighbour_timeout);
        self.routes.forget_stale(host.now);
        self.searches.forget_old(host.now);
        self.review_prefixes(host);
        if self.is_announcing(host)
            && host.now >= self.raised_at + self.config.route_timeout / self.beaconing.refreshes
        {
            self.raise_sequence(host, self.sequence.wrapping_add(1));
        }
        let mut beacon = self.compose(host, true);
        self.interval = self.next_interval(host, &beacon);
        beacon.interval = self.interval;
        host.transmit_beacon("beacon", beacon.bytes());
        self.periodic_at = host.now + self.interval * 3 / 4 + host.jitter(self.interval / 2);
    }

    pub(super) fn send_triggered(&mut self, host: &mut Host) {
        let beacon = self.compose(host, false);
        if !beacon.requests.is_empty() || !beacon.entries.is_empty() {
            host.transmit_beacon("beacon", beacon.bytes());
        }
    }

    fn next_interval(&mut self, host: &Host, beacon: &Beacon) -> Duration {
        let bytes = beacon.bytes().len();
        let moved = std::mem::replace(&mut self.beaconed_from, host.position) != host.position;
        let (shortest, longest) = (self.config.min_interval, self.config.max_interval);
        let ceiling =
            if moved || self.links.are_changing(host.now) { longest / 4 } else { longest };
        // Adverts that go out in turns must each come round well before they lapse.
        let (told, known) = (beacon.entries.len(), self.routes.fresh(host.now).count());
        let turn = self.config.route_timeout / self.beaconing.refreshes;
        let ceiling = ceiling.min(turn.mul_f64((told + 1) as f64 / (known + 1) as f64));
        let fair = host
            .timing
            .airtime(bytes)
            .mul_f64((1.0 + self.links.crowd(host.now)) / self.beaconing.channel_share);
        self.interval
            .mul_f64(self.beaconing.growth)
            .min(ceiling)
            .max(fair.min(longest))
            .max(shortest)
    }

    /// What every beacon of this node says.
    pub(super) fn bare_beacon(&self, host: &Host) -> Beacon {
        Beacon {
            interval: self.interval,
            position: host.position.filter(|_| self.routes.is_geographic()),
            not_forwarding: !host.forwarding,
            ..Beacon::default()
        }
    }

    fn compose(&mut self, host: &mut Host, periodic: bool) -> Beacon {
        let mut beacon = self.bare_beacon(host);
        let position = beacon.position;
        let mut room = host.max_body().min(self.beaconing.max_bytes).saturating_sub(FIXED_BYTES);

        let repeats = self.beaconing.repeats(self.links.crowd(host.now));
        let told =
            |times: Option<u8>| times.map(|times| times + 1).filter(|&times| times < repeats);
        beacon.requests = self.searches.take((room / 4 / REQUEST_BYTES).max(1), repeats);
        room = room.saturating_sub(beacon.requests.len() * REQUEST_BYTES);
        if periodic && self.links.start_round(host) {
            let report = self.links.report(host, (room / 3 / LINK_BYTES).max(1));
            room = room.saturating_sub(report.links.len() * LINK_BYTES + report.signals.len());
            beacon.report = Some(report);
        }
        let mut add = |entry: Entry| {
            let left = room.checked_sub(entry.bytes());
            // The first entry always goes in, or a small MTU would starve a large one.
            let fits = left.is_some() || beacon.entries.is_empty();
            if fits {
                room = left.unwrap_or(0);
                beacon.entries.push(entry);
            }
            fits
        };

        if self.announce_now.is_some() || periodic && self.is_announcing(host) {
            self.announce_now = told(self.announce_now);
            let distance = Distance { sequence: self.sequence, advert: Advert::DESTINATION };
            let groups = host.groups.iter().copied().take(MAX_GROUPS).collect();
            add(Entry {
                destination: host.address,
                distance,
                profile: Profile { position, groups, prefixes: self.prefixes.clone() },
            });
            self.sought_as.retain(|&address, &mut until| host.now < until && host.is_own(address));
            for &destination in self.sought_as.keys() {
                add(Entry {
                    destination,
                    distance,
                    profile: Profile { position, ..Profile::default() },
                });
            }
        }
        for (urgent, destination) in self.due(host.now, periodic) {
            if let Some(entry) = self.routes.entry(host, &self.links, destination)
                && host.forwarding
                && !add(entry)
            {
                break;
            }
            if let Some(known) = self.routes.destinations.get_mut(&destination) {
                known.urgent = told(known.urgent);
            }
            if !urgent {
                self.last_advertised = destination;
            }
        }
        beacon
    }

    /// The destinations to advertise: the urgent ones, then the others in turn.
    fn due(&self, now: Duration, periodic: bool) -> Vec<(bool, Address)> {
        let all = self
            .routes
            .fresh(now)
            .map(|(address, known)| (self.is_urgent(now, address, known), address));
        let mut due: Vec<_> = all.filter(|&(urgent, _)| urgent || periodic).collect();
        due.sort_by_key(|&(urgent, address)| (!urgent, address <= self.last_advertised));
        due
    }
}
