use std::time::Duration;

use super::chooser::Effort;
use super::distance::Distance;
use super::host::Host;
use super::route::Route;
use super::topology::Topology;
use crate::network::Position;
use crate::protocol::vocabulary::Address;
use crate::selection::{Advert, Limit};

/// What a node knows of the network. The defaults know nothing.
pub trait Knowledge: Send {
    /// The candidates towards a destination; `None` as the limit means [`Selection::limit`](super::Selection::limit).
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

    /// Every neighbour that has a [link](Self::link), in ascending order.
    fn neighbours(&self, _host: &Host) -> Vec<Address> {
        Vec::new()
    }

    /// Every node of the network, where the links are known and not measured.
    fn nodes(&self, _host: &Host) -> Vec<Address> {
        Vec::new()
    }

    /// All links of the network, for a protocol that has [link state](super::Definition::link_state).
    fn topology(&mut self, _host: &Host) -> Option<Topology> {
        None
    }

    /// The node of that topology that takes delivery for an address: its own, another of its
    /// addresses, or one in a network behind it.
    fn owner(&mut self, _host: &Host, _address: Address) -> Option<Address> {
        None
    }

    /// Any of the [nodes](Self::nodes)' figures towards another, under the rule and its limit.
    /// One that does not forward has none.
    fn advert(&mut self, _host: &mut Host, _from: Address, _to: Address) -> Option<Advert> {
        None
    }

    /// Where a destination is. With measured links that takes a geographic rule, and asking starts a
    /// search as [`want`](Self::want) does.
    fn position(&mut self, _host: &mut Host, _destination: Address) -> Option<Position> {
        None
    }

    /// The radios on which these neighbours are reached, as in [`Outgoing::on`](super::Outgoing::on).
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
}
