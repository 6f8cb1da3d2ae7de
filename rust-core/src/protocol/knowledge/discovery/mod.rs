//! Routes from beacons, for nodes that are told nothing.
//!
//! Periodic beacons measure the links. Their distance vector holds only destinations that someone
//! sends to, and group members: a request wakes a destination, which then announces itself under
//! a rising sequence number for as long as traffic reaches it.

mod atlas;
mod beacon;
mod compose;
mod destination;
mod estimator;
mod feedback;
mod gateway;
mod incoming;
mod link;
mod link_state;
mod neighbours;
mod routes;
mod search;
mod signal;
mod state;

use std::collections::BTreeMap;
use std::fmt::Write;
use std::mem;
use std::sync::Arc;
use std::time::Duration;

pub(crate) use beacon::Beacon;
use beacon::{MAX_GROUPS, MAX_PREFIXES, Profile, Request};
use link_state::LinkState;
use neighbours::Neighbours;
use routes::Routes;
use search::Searches;

use super::config::{Beaconing, Config, Flooding, Measuring};
use super::prefixes::Prefix;
use super::source::{Source, Trial, path_table, route_table};
use crate::network::Position;
use crate::protocol::kit::wire::{Parsed, is_newer};
use crate::protocol::kit::{
    Distance, Effort, Host, Knowledge, NewEstimator, Route, Selection, Topology, Values, earliest,
};
use crate::protocol::vocabulary::{Address, Named};
use crate::selection::{Advert, Limit, Rule};
use crate::{Error, Result};

/// The most addresses in its subnets that a node announces one by one.
const MAX_SOUGHT: usize = 32;

pub(super) struct Discovery {
    config: Config,
    beaconing: Beaconing,
    links: Neighbours,
    routes: Routes,
    searches: Searches,
    link_state: Option<LinkState>,
    sequence: u16,
    raised_at: Duration,
    announce_until: Duration,
    /// The node's other addresses that are being sent to, and until when they are announced.
    sought_as: BTreeMap<Address, Duration>,
    /// If the node should not wait for a periodic beacon to announce itself, the times it has.
    announce_now: Option<u8>,
    announced_groups: bool,
    announced_forwarding: bool,
    prefixes: Vec<Prefix>,
    /// Whether the node announces its subnets whole.
    overflowing: bool,
    interval: Duration,
    periodic_at: Duration,
    triggered_at: Option<Duration>,
    beaconed_from: Option<Position>,
    last_advertised: Address,
    /// When the node will have listened long enough; none once it has.
    settles_at: Option<Duration>,
    news: bool,
}

impl Discovery {
    pub fn new(
        values: &Values,
        estimator: Option<NewEstimator>,
        rule: Arc<dyn Rule>,
        (selection, flooding): (Selection, Option<Flooding>),
        host: &mut Host,
    ) -> Result<Self> {
        let (config, beaconing) = (Config::read(values)?, Beaconing::read(values)?);
        let interval = config.min_interval;
        let detailed = selection.chooser.is_some() || flooding.is_some();
        let flood = |flooding| LinkState::new(flooding, beaconing.clone(), host);
        Ok(Self {
            links: Neighbours::new(Measuring::read(values)?, estimator, detailed),
            link_state: flooding.map(flood),
            routes: Routes::new(&config, &beaconing, rule, selection),
            searches: Searches::new(&beaconing, host.now),
            sequence: host.first_sequence as u16,
            raised_at: host.now,
            announce_until: Duration::ZERO,
            sought_as: BTreeMap::new(),
            announce_now: None,
            announced_groups: false,
            announced_forwarding: true,
            prefixes: Vec::new(),
            overflowing: false,
            interval,
            periodic_at: host.now + host.jitter(interval),
            triggered_at: None,
            beaconed_from: None,
            last_advertised: 0,
            settles_at: Some(host.now + interval * beaconing.settling),
            news: false,
            config,
            beaconing,
        })
    }

    fn is_announcing(&self, host: &Host) -> bool {
        self.config.proactive
            || !host.groups.is_empty()
            || !self.prefixes.is_empty()
            || host.now < self.announce_until
    }

    fn raise_sequence(&mut self, host: &Host, sequence: u16) {
        (self.sequence, self.raised_at) = (sequence, host.now);
    }

    /// Announces this node at once, under at least the given sequence number.
    fn announce(&mut self, host: &Host, at_least: u16) {
        if !self.is_announcing(host) {
            self.raise_sequence(host, self.sequence.wrapping_add(1));
        }
        if is_newer(at_least, self.sequence) {
            self.raise_sequence(host, at_least);
        }
        self.announce_until = host.now + self.config.route_timeout;
        self.announce_now = Some(0);
    }

    /// Keeps one of the node's addresses announced, and says whether it was already.
    fn keep_announced(&mut self, host: &Host, address: Address) -> bool {
        let until = host.now + self.config.route_timeout;
        let listed = address == host.address || self.sought_as.contains_key(&address);
        if address != host.address && (listed || self.sought_as.len() < MAX_SOUGHT) {
            self.sought_as.insert(address, until);
        } else if address != host.address {
            // For good, since packets then come under the node's own address.
            self.overflowing = true;
            self.review_prefixes(host);
        }
        let announcing = self.is_announcing(host);
        if announcing {
            self.announce_until = until;
        }
        announcing && listed
    }

    fn hear_request(&mut self, host: &mut Host, request: Request) {
        if !self.searches.hear(host.now, request) {
            return;
        }
        if host.is_own(request.destination) {
            self.keep_announced(host, request.destination);
            // Nodes that missed the announcement hear it only under a new number.
            return self.announce(host, request.sequence.unwrap_or(self.sequence.wrapping_add(1)));
        }
        if !host.forwarding {
            return;
        }
        let route = self.route(host, request.destination, None);
        let routed = route.is_some_and(|route| !self.is_last_resort(&route));
        if let Some(known) = self.routes.destinations.get_mut(&request.destination) {
            if routed && request.sequence.is_none_or(|asked| !is_newer(asked, known.own.sequence)) {
                known.urgent = Some(0);
                return;
            }
            if request.near {
                return;
            }
            // A new number for this node serves the asker too.
            let needed = known.needed(host.now, self.config.route_timeout);
            let sequence = request.sequence.filter(|&asked| is_newer(asked, needed));
            known.awaited = sequence.or(Some(needed));
            return self.searches.pass_on(host.now, Request { sequence: known.awaited, ..request });
        }
        if !request.near {
            self.searches.pass_on(host.now, request);
        }
    }

    fn hear_distance(
        &mut self,
        host: &mut Host,
        from: Address,
        to: Address,
        distance: Distance,
        profile: Option<Profile>,
    ) {
        if host.is_own(to) {
            // The number is from before this node restarted, or from another gateway to the same
            // subnet. Outbidding that one would never end.
            if distance.advert.metric.is_finite() && is_newer(distance.sequence, self.sequence) {
                self.announce(host, distance.sequence.wrapping_add((to == host.address).into()));
            }
        } else if self.routes.hear(host, from, to, distance, profile) {
            self.news = true;
            let routed = self.route(host, to, None).is_some_and(|r| !self.is_last_resort(&r));
            if routed && self.routes.destinations[&to].awaited.is_none() {
                self.searches.found(to);
            }
        }
    }
}

impl Knowledge for Discovery {
    fn route(&mut self, host: &mut Host, to: Address, limit: Option<Limit>) -> Option<Route> {
        self.routes.select(host, &self.links, to, limit)
    }

    fn want(&mut self, host: &mut Host, destination: Address) -> Option<Route> {
        if host.is_own(destination) {
            if !self.keep_announced(host, destination) {
                self.announce(host, self.sequence);
                self.trigger(host);
            }
            return None;
        }
        let route = self.route(host, destination, None);
        if route.as_ref().is_none_or(|route| self.is_last_resort(route)) {
            let known = self.routes.destinations.get(&destination);
            let needed = known.map(|known| known.needed(host.now, self.config.route_timeout));
            self.searches.ask(host, destination, needed);
            self.trigger(host);
        }
        route
    }

    fn position(&mut self, host: &mut Host, destination: Address) -> Option<Position> {
        let known = self.routes.destinations.get(&destination);
        let fresh = known.filter(|known| known.is_fresh(host.now, self.config.route_timeout));
        let position = fresh.and_then(|known| known.profile.position);
        if position.is_none() {
            self.want(host, destination);
        }
        position
    }

    fn topology(&mut self, host: &Host) -> Option<Topology> {
        self.link_state.as_mut()?.topology(host, &self.links)
    }

    fn owner(&mut self, host: &Host, address: Address) -> Option<Address> {
        let listed = self.topology(host)?.node(address).map(|_| address);
        listed.or_else(|| self.link_state.as_ref()?.behind(address))
    }

    fn is_learning(&self) -> bool {
        true
    }

    fn is_last_resort(&self, route: &Route) -> bool {
        route.candidates.iter().all(|candidate| candidate.delivery < self.config.min_delivery)
    }

    fn members(&mut self, host: &mut Host, group: Address) -> Option<Vec<Address>> {
        let others = self.routes.fresh(host.now).filter(|(_, d)| d.profile.groups.contains(&group));
        let mut members: Vec<_> = others.map(|(member, _)| member).collect();
        members.extend(host.is_member(group).then_some(host.address));
        members.sort_unstable();
        self.settles_at.is_none().then_some(members)
    }

    fn good_neighbours(&self, host: &Host) -> Option<Vec<Address>> {
        let good = self.links.iter().filter(|(_, link)| {
            let (out, back) = link.measured(host.now);
            out.min(back) * link.alive(host.now) >= self.config.good_link
        });
        self.settles_at.is_none().then(|| good.map(|(neighbour, _)| neighbour).collect())
    }

    fn link(&self, host: &Host, neighbour: Address) -> Option<(f64, f64)> {
        self.links.get(neighbour).map(|link| link.measured(host.now))
    }

    fn radios(&self, neighbours: &[Address]) -> u32 {
        let radios = |&neighbour| self.links.get(neighbour).map_or(u32::MAX, |link| link.radios);
        neighbours.iter().map(radios).fold(0, |all, one| all | one)
    }

    fn distance(&mut self, host: &mut Host, to: Address) -> Option<Distance> {
        if host.is_own(to) {
            return Some(Distance { sequence: self.sequence, advert: Advert::DESTINATION });
        }
        let lost = Distance { sequence: 0, advert: Advert::UNREACHABLE };
        Some(self.routes.destinations.get(&to).map_or(lost, |known| known.own))
    }

    fn overhear(
        &mut self,
        host: &mut Host,
        from: Address,
        to: Address,
        distance: Option<Distance>,
    ) {
        if let Some(distance) = distance {
            self.hear_distance(host, from, to, distance, None);
            let corrected = self.routes.correct(host, &self.links, from, to, distance.advert);
            if corrected || self.news || self.announce_now.is_some() {
                self.trigger(host);
            }
        }
    }

    fn unanswered(&mut self, neighbour: Address, since: Duration) -> bool {
        self.links.unanswered(neighbour, since)
    }

    fn answered(&mut self, neighbour: Address) {
        self.links.answered(neighbour);
    }

    fn handed_over(&mut self, host: &Host, to: Address, effort: Effort, acknowledged: bool) {
        self.links.handed_over(host, to, effort, acknowledged);
    }

    fn safe_rate(&self, host: &Host, neighbour: Address) -> usize {
        let Some(link) = self.links.get(neighbour) else { return 0 };
        let safe = |&rate: &usize| {
            link.signal.share(rate) >= host.pricing.safe_share * link.signal.share(0)
        };
        (0..host.rates.count()).rev().find(safe).unwrap_or(0)
    }

    fn neighbours(&self, _host: &Host) -> Vec<Address> {
        self.links.iter().map(|(neighbour, _)| neighbour).collect()
    }
}

impl Source for Discovery {
    fn gateway(&mut self, host: &mut Host, address: Address) -> Option<Address> {
        self.find_gateway(host, address)
    }

    fn next_hop(&mut self, host: &mut Host, to: Address) -> Option<Address> {
        if let Some(topology) = self.topology(host) {
            return Some(topology.next_hop(host.address, self.owner(host, to)?)?.0);
        }
        let known = self.routes.destinations.get(&to)?;
        known.next_hop.filter(|_| known.is_fresh(host.now, self.config.route_timeout))
    }

    fn host_changed(&mut self, host: &mut Host) {
        if host.groups.len() > MAX_GROUPS {
            let cause = format!("a node can announce at most {MAX_GROUPS} groups in its beacons");
            host.fail(Error::invalid("group", cause));
        }
        if host.prefixes.len() + host.mesh_subnets.len() > MAX_PREFIXES && !host.prefixes.is_empty()
        {
            let cause = format!("a node can announce at most {MAX_PREFIXES} in its beacons");
            host.fail(Error::invalid("prefixes", cause));
        }
        self.review_prefixes(host);
        if mem::replace(&mut self.announced_forwarding, host.forwarding) != host.forwarding {
            // Until its neighbours hear of it, what they send this node is lost.
            self.periodic_at = host.now + host.jitter(host.timing.backoff);
        }
        let in_groups = !host.groups.is_empty();
        if mem::replace(&mut self.announced_groups, in_groups) || self.is_announcing(host) {
            self.announce(host, self.sequence.wrapping_add(1));
            self.trigger(host);
        }
        self.interval = self.config.min_interval;
        self.periodic_at = self.periodic_at.min(host.now + host.jitter(self.interval));
    }

    fn take_news(&mut self) -> bool {
        mem::take(&mut self.news)
    }

    fn heard(&mut self, host: &mut Host, from: Address, radios: u32, trial: Option<Trial>) {
        self.links.heard(host, from, radios, trial, self.config.max_interval);
    }

    fn beacon(&mut self, host: &mut Host, from: Address, body: &[u8]) -> Parsed<()> {
        let beacon = Beacon::parse(body)?;
        self.links.read_beacon(host, from, &beacon);
        if let Some(flood) = &mut self.link_state {
            self.news |= flood.hear(host, &self.links, beacon.states, beacon.wants_states);
        }
        for entry in beacon.entries {
            self.hear_distance(host, from, entry.destination, entry.distance, Some(entry.profile));
        }
        if self.news {
            self.review_prefixes(host);
        }
        for request in beacon.requests {
            self.hear_request(host, request);
        }
        self.trigger(host);
        Ok(())
    }

    fn expire(&mut self, host: &mut Host) {
        self.news |= self.settles_at.take_if(|at| *at <= host.now).is_some();
        let beacon = self.bare_beacon(host);
        if let Some(flood) = &mut self.link_state {
            flood.expire(host, &self.links, beacon);
        }
        let triggered = self.triggered_at.take_if(|at| *at <= host.now).is_some();
        if self.periodic_at <= host.now {
            self.send_periodic(host);
        } else if triggered {
            self.send_triggered(host);
        } else {
            return;
        }
        self.trigger(host);
    }

    fn deadline(&self) -> Option<Duration> {
        let own = earliest(Some(self.periodic_at), earliest(self.triggered_at, self.settles_at));
        earliest(own, self.link_state.as_ref().and_then(LinkState::deadline))
    }

    fn table(&mut self, host: &mut Host) -> String {
        let destinations = self.routes.fresh(host.now).map(|(address, _)| address).collect();
        let mut table = route_table(self, host, destinations);
        table.extend(self.topology(host).map(|topology| path_table(&topology, host.address)));
        let _ = writeln!(table, "{:<16}{:>8}{:>8}", "Neighbour", "To", "From");
        for (neighbour, link) in self.links.iter() {
            let (out, back) = link.measured(host.now);
            let _ = writeln!(table, "{:<16}{out:>8.2}{back:>8.2}", Named(neighbour));
        }
        table
    }

    fn entries(&self) -> usize {
        let adverts: usize = self.routes.destinations.values().map(|known| known.entries()).sum();
        let states = self.link_state.as_ref().map_or(0, LinkState::entries);
        self.links.len() + adverts + self.searches.entries() + states
    }
}
