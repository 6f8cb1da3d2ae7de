//! Where a node's routes and group members come from.

mod chooser;
mod discovery;
mod distance;
mod exchange;
mod known;

use std::fmt::Write;
use std::ops::RangeInclusive;
use std::time::Duration;

pub(crate) use chooser::{Chooser, Effort, Hop, Survey, by_rule};
pub(super) use discovery::Beacon;
pub(crate) use distance::Distance;

use super::context::Host;
use super::event::Named;
use super::parameter::{PERIOD, RuleName, choice, parameters};
use super::wire::Parsed;
use super::{Address, Oracle, Settings};
use crate::selection::{Advert, Limit, Neighbour};
use crate::{Error, Result};

/// A link that seldom loses a frame and its answer.
const GOOD_LINK: f64 = 0.5;

const INTERVALS: RangeInclusive<Duration> = Duration::from_millis(10)..=Duration::from_secs(600);

choice! {
    pub(crate) enum Source {
        Known = "known",
        Measured = "measured",
    }
}

parameters! {
    pub(crate) struct Config {
        /// Where links come from: 'measured' by beacons, or 'known' from the radio helper's model
        /// or table.
        "Knowledge" source: Source = "measured";
        /// Measured links weaker than this are used only where there is no other.
        "MinDelivery" min_delivery: f64 = "0.1" in 0.001..=1.0;
        /// The time between a node's first beacons.
        "MinBeaconInterval" min_interval: Duration = "250ms" in INTERVALS;
        /// The time between beacons once links are steady. A quarter of it applies while they change.
        "MaxBeaconInterval" max_interval: Duration = "4s" in INTERVALS;
        /// A neighbour is forgotten after this much silence. It falls out of use much sooner.
        "NeighbourTimeout" neighbour_timeout: Duration = "60s" in PERIOD;
        /// A route lapses when its destination has not been heard of for this long.
        "RouteTimeout" route_timeout: Duration = "30s" in PERIOD;
        /// Whether every node always announces itself, rather than only while it is sent to.
        "Proactive" proactive: bool = "false";
    }
}

/// How a protocol wants its candidates chosen.
#[derive(Clone, Copy)]
pub(crate) struct Selection {
    pub rule: RuleName,
    /// The limit under which the node advertises its cost.
    pub limit: Limit,
    /// The largest limit that it will ask for.
    pub largest: Limit,
    /// None if every frame is a broadcast, so that the rule alone decides.
    pub chooser: Option<&'static dyn Chooser>,
}

/// A node's way towards one destination.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Route {
    /// Best first and never empty; the ids are addresses.
    pub candidates: Vec<Neighbour>,
    pub advert: Advert,
    /// If the frame goes by link unicast to the last candidate, the rate that it is expected to have.
    pub link_rate: Option<usize>,
}

impl Route {
    /// The neighbour that link unicasts are addressed to, unless the hop is a broadcast.
    pub fn backstop(&self) -> Option<Address> {
        self.link_rate.and(self.candidates.last()).map(|candidate| candidate.id)
    }
}

/// What a node knows of the network. The defaults know nothing.
pub(crate) trait Knowledge: Send {
    /// The candidates towards a destination; `None` as the limit means [`Selection::limit`].
    fn route(&mut self, _host: &mut Host, _to: Address, _limit: Option<Limit>) -> Option<Route> {
        None
    }

    /// Traffic is flowing towards this destination, so its route should be found and kept fresh.
    /// Returns the route as it is now, under the node's own limit.
    fn want(&mut self, host: &mut Host, destination: Address) -> Option<Route> {
        self.route(host, destination, None)
    }

    /// Whether a packet with no route should wait for one.
    fn is_learning(&self) -> bool {
        false
    }

    /// Whether a route has only weak links, while a better one is being sought.
    fn is_last_resort(&self, _route: &Route) -> bool {
        false
    }

    /// A group's members in ascending order, or `None` while it is too early to tell.
    fn members(&mut self, _host: &mut Host, _group: Address) -> Option<Vec<Address>> {
        Some(Vec::new())
    }

    /// The neighbours that are heard well both ways, or `None` while it is too early to tell.
    fn good_neighbours(&self, _host: &Host) -> Option<Vec<Address>> {
        Some(Vec::new())
    }

    /// The radios on which these neighbours are reached, as in [`Frame::radios`](super::Frame).
    fn radios(&self, _neighbours: &[Address]) -> u32 {
        u32::MAX
    }

    /// This node's own distance to a destination, for a frame to carry.
    fn distance(&mut self, _host: &mut Host, _to: Address) -> Option<Distance> {
        None
    }

    /// A frame carried its sender's distance to a destination.
    fn overhear(&mut self, _host: &mut Host, _from: Address, _to: Address, _: Option<Distance>) {}

    /// A neighbour was asked to answer a frame that ended at `since`, and was not heard to. Says
    /// whether that counts against the link.
    fn unanswered(&mut self, _neighbour: Address, _since: Duration) -> bool {
        false
    }

    /// A neighbour is known to have received a frame, though it may not have been heard itself.
    fn answered(&mut self, _neighbour: Address) {}

    /// The MAC is done with a link unicast.
    fn handed_over(&mut self, _host: &Host, _to: Address, _effort: Effort, _acknowledged: bool) {}

    /// The fastest rate at which a neighbour hears nearly all that it does at the slowest.
    fn safe_rate(&self, _host: &Host, _neighbour: Address) -> usize {
        0
    }

    /// The delivery probability to a neighbour, and back.
    fn link(&self, _host: &Host, _neighbour: Address) -> Option<(f64, f64)> {
        None
    }

    /// The node's groups, subnets or radios have changed.
    fn host_changed(&mut self, _host: &mut Host) {}

    /// Whether anything was learned since the last call that a waiting packet could use.
    fn take_news(&mut self) -> bool {
        false
    }

    fn beacon(&mut self, _host: &mut Host, _from: Address, _body: &[u8]) -> Parsed<()> {
        Ok(())
    }

    /// Any frame came from this neighbour.
    fn heard(&mut self, _host: &mut Host, _from: Address, _radios: u32, _counter: Option<u16>) {}

    /// The signal of the broadcast that was just [heard](Self::heard).
    fn signal(&mut self, _host: &Host, _from: Address, _snr_db: f64) {}

    fn expire(&mut self, _host: &mut Host) {}

    fn deadline(&self) -> Option<Duration> {
        None
    }

    fn table(&mut self, _host: &mut Host) -> String {
        String::new()
    }

    fn entries(&self) -> usize {
        0
    }
}

struct Nothing;

impl Knowledge for Nothing {}

pub(super) fn start(
    selection: Option<Selection>,
    settings: &Settings,
    oracle: &Oracle,
    host: &mut Host,
) -> Result<Box<dyn Knowledge>> {
    let Some(selection) = selection else { return Ok(Box::new(Nothing)) };
    let rule = match settings.rule() {
        Some(own) => own,
        None => oracle.rule(selection.rule.0, selection.largest)?,
    };
    let config = Config::read(settings)?;
    if config.min_interval > config.max_interval {
        return Err(Error::invalid("MinBeaconInterval", "is longer than MaxBeaconInterval"));
    }
    Ok(match config.source {
        Source::Known => Box::new(known::Known::new(oracle.clone(), rule, selection, host)?),
        Source::Measured => Box::new(discovery::Discovery::new(config, rule, selection, host)),
    })
}

/// One line for each destination that has a route.
fn route_table(knowledge: &mut dyn Knowledge, host: &mut Host, all: Vec<Address>) -> String {
    let mut table =
        format!("{:<16}{:>8}{:>8}  Candidates (delivery)\n", "Destination", "Cost", "ETX");
    for destination in all {
        let Some(Route { candidates, advert, .. }) = knowledge.route(host, destination, None)
        else {
            continue;
        };
        let _ = write!(table, "{:<16}{:>8.3}{:>8.3} ", Named(destination), advert.cost, advert.etx);
        for candidate in candidates {
            let _ = write!(table, " {} ({:.2})", Named(candidate.id), candidate.delivery);
        }
        table.push('\n');
    }
    table
}
