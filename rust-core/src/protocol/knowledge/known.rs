//! Routes from the true links, as the papers assume.

use std::collections::BTreeSet;
use std::mem;
use std::sync::Arc;

use super::config::Config;
use super::exchange;
use super::prefixes::{self, Prefix};
use super::source::{Source, route_table};
use crate::network::{NodeId, Position};
use crate::protocol::kit::{
    Chooser, Host, Knowledge, Map, Oracle, Route, Selection, Topology, Values,
};
use crate::protocol::vocabulary::{Address, Named, in_subnets};
use crate::selection::{Advert, Limit, Neighbour, Rule};
use crate::{Error, Result};

pub(super) struct Known {
    oracle: Oracle,
    rule: Arc<dyn Rule>,
    limit: Limit,
    chooser: Option<Arc<dyn Chooser>>,
    /// Tells apart the routes of nodes whose parameters differ.
    fingerprint: u64,
    good_link: f64,
    news: bool,
}

impl Known {
    pub fn new(
        values: &Values,
        oracle: Oracle,
        rule: Arc<dyn Rule>,
        selection: Selection,
        host: &mut Host,
    ) -> Result<Self> {
        let Selection { limit, chooser, .. } = selection;
        let (fingerprint, good_link) = (values.fingerprint(), Config::read(values)?.good_link);
        let mut known = Self { oracle, rule, limit, chooser, fingerprint, good_link, news: false };
        if known.locate(host).is_none() {
            let cause = format!(
                "'known' needs a radio model or link table that holds node {}; \
                 give one, or use 'measured'",
                Named(host.address)
            );
            return Err(Error::invalid("Knowledge", cause));
        }
        // A restarted node is no longer in its old groups.
        known.host_changed(host);
        Ok(known)
    }

    fn locate(&self, host: &Host) -> Option<(Arc<Map>, NodeId)> {
        let map = self.oracle.lock().map.clone()?;
        map.node(host.address).map(|node| (map, node))
    }

    fn behind(&self, address: Address) -> Option<Address> {
        let shared = self.oracle.lock();
        shared
            .subnets
            .iter()
            .find(|(_, subnets)| in_subnets(subnets, address))
            .map(|(&node, _)| node)
    }
}

impl Knowledge for Known {
    fn route(&mut self, host: &mut Host, to: Address, limit: Option<Limit>) -> Option<Route> {
        let (map, node) = self.locate(host)?;
        let destination = map.node(to).or_else(|| map.node(self.behind(to)?))?;
        let limit = limit.unwrap_or(self.limit);
        if let Some(chooser) = self.chooser.as_deref() {
            let pricing = (self.fingerprint, host.load());
            let routes = map.routes(destination, &self.rule, limit, pricing, || {
                exchange::routes(&map, host, destination, (&*self.rule, limit, chooser))
            });
            let route = routes.map_err(|error| host.fail(error)).ok()?[node as usize].clone();
            return Some(route).filter(|route| !route.candidates.is_empty());
        }
        let solution = map.solution(destination, &self.rule, limit);
        let solution = solution.map_err(|error| host.fail(error)).ok()?;
        let candidates: Vec<_> = (solution.candidates(node).iter())
            .map(|&candidate| Neighbour {
                id: map.addresses[candidate as usize],
                delivery: map.network.delivery(node, candidate),
                advert: solution.advert(candidate),
                position: map.network.positions().map(|all| all[candidate as usize]),
            })
            .collect();
        let advert = solution.advert(node);
        (!candidates.is_empty()).then_some(Route { candidates, advert, link_rate: None })
    }

    fn nodes(&self, host: &Host) -> Vec<Address> {
        self.locate(host).map(|(map, _)| map.addresses.clone()).unwrap_or_default()
    }

    fn topology(&mut self, host: &Host) -> Option<Topology> {
        self.locate(host).map(|(map, _)| Topology(map))
    }

    fn owner(&mut self, host: &Host, address: Address) -> Option<Address> {
        self.locate(host)?.0.node(address).map(|_| address).or_else(|| self.behind(address))
    }

    fn advert(&mut self, host: &mut Host, from: Address, to: Address) -> Option<Advert> {
        let (map, _) = self.locate(host)?;
        let from = map.node(from).filter(|&from| map.forwards(from))?;
        let solution = map.solution(map.node(to)?, &self.rule, self.limit);
        Some(solution.map_err(|error| host.fail(error)).ok()?.advert(from))
    }

    fn position(&mut self, host: &mut Host, to: Address) -> Option<Position> {
        let (map, _) = self.locate(host)?;
        let destination = map.node(to).or_else(|| map.node(self.behind(to)?))?;
        if map.network.positions().is_none() {
            host.fail(Error::invalid("Knowledge", "the known network has no positions"));
        }
        Some(map.network.positions()?[destination as usize])
    }

    fn members(&mut self, _host: &mut Host, group: Address) -> Option<Vec<Address>> {
        let shared = self.oracle.lock();
        let members = shared.groups.iter().filter(|(_, groups)| groups.contains(&group));
        Some(members.map(|(&member, _)| member).collect())
    }

    fn good_neighbours(&self, host: &Host) -> Option<Vec<Address>> {
        let Some((map, node)) = self.locate(host) else { return Some(Vec::new()) };
        let good = (map.network.outgoing(node).iter()).filter(|link| {
            link.delivery.min(map.network.delivery(link.node, node)) >= self.good_link
        });
        Some(good.map(|link| map.addresses[link.node as usize]).collect())
    }

    fn link(&self, host: &Host, neighbour: Address) -> Option<(f64, f64)> {
        let (map, node) = self.locate(host)?;
        let other = map.node(neighbour)?;
        let both = (map.network.delivery(node, other), map.network.delivery(other, node));
        (both != (0.0, 0.0)).then_some(both)
    }

    fn neighbours(&self, host: &Host) -> Vec<Address> {
        let Some((map, node)) = self.locate(host) else { return Vec::new() };
        let links = map.network.outgoing(node).iter().chain(map.network.incoming(node));
        Vec::from_iter(BTreeSet::from_iter(links.map(|link| map.addresses[link.node as usize])))
    }
}

impl Source for Known {
    fn gateway(&mut self, host: &mut Host, address: Address) -> Option<Address> {
        let shared = self.oracle.lock();
        if shared.prefixes.values().all(Vec::is_empty)
            || shared.map.as_ref()?.node(address).is_some()
        {
            return None;
        }
        let announced: Vec<_> = [(&shared.prefixes, false), (&shared.subnets, true)]
            .into_iter()
            .flat_map(|(all, direct)| all.iter().map(move |(&node, ranges)| (node, ranges, direct)))
            .flat_map(|(node, ranges, direct)| {
                Prefix::all(ranges, direct).map(move |prefix| (node, prefix))
            })
            .collect();
        drop(shared);
        prefixes::gateway(address, announced.into_iter(), |node| match node == host.address {
            true => 0.0,
            false => self.route(host, node, None).map_or(f64::INFINITY, |route| route.advert.cost),
        })
    }

    fn next_hop(&mut self, host: &mut Host, to: Address) -> Option<Address> {
        self.route(host, to, None)?.next_hop()
    }

    fn host_changed(&mut self, host: &mut Host) {
        let mut shared = self.oracle.lock();
        shared.groups.insert(host.address, host.groups.clone());
        shared.subnets.insert(host.address, host.subnets.clone());
        shared.prefixes.insert(host.address, host.prefixes.clone());
        shared.set_forwarding(host.address, host.forwarding);
        self.news = true;
    }

    fn take_news(&mut self) -> bool {
        mem::take(&mut self.news)
    }

    fn table(&mut self, host: &mut Host) -> String {
        let all = self.nodes(host);
        route_table(self, host, all)
    }
}
