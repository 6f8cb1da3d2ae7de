//! A source's forwarders for a batch, from its link state.

use std::iter::successors;
use std::sync::Arc;
use std::time::Duration;

use crate::protocol::kit::{Address, Bounds, Context, DropReason, Leases, Topology};
use crate::selection::{Forwarder, Forwarders, Pruning};

const PLAN_LIFE: Duration = Duration::from_secs(10);

#[derive(Clone, Copy)]
pub enum Method {
    Unicast(Pruning),
    Multicast(Pruning),
    Tree,
}

pub struct Plan {
    /// The source first. Each is upstream of those after it.
    pub list: Vec<(Address, Forwarder)>,
    /// Of all, for each packet.
    pub transmissions: f64,
}

impl Plan {
    /// How long a batch may take: `base`, and four times what its frames should, up to twice as much
    /// again. On a slow radio a good batch alone can outlast `base`.
    pub fn life(&self, base: Duration, frames: usize, frame: Duration) -> Duration {
        let expected = frame.as_secs_f64() * frames as f64 * self.transmissions;
        base + Duration::from_secs_f64((4.0 * expected).min(2.0 * base.as_secs_f64()))
    }
}

pub struct Planner {
    method: Method,
    plans: Leases<Address, (Topology, Vec<Address>, Arc<Plan>)>,
}

fn hops(topology: &Topology, from: Address, to: Address) -> usize {
    successors(Some(from), |&node| Some(topology.next_hop(node, to)?.0)).count() - 1
}

impl Planner {
    pub fn new(method: Method, bounds: &Bounds) -> Self {
        Self { method, plans: Leases::new(PLAN_LIFE, bounds.table_size) }
    }

    /// A plan of at most `room` nodes, for those of the ends that it can reach. If they are too many,
    /// the furthest must wait for a later one.
    pub fn plan(
        &mut self,
        cx: &mut Context<'_>,
        (flow, ends): (Address, &[Address]),
        hop_limit: u8,
        room: usize,
    ) -> Result<Arc<Plan>, DropReason> {
        let (topology, source) =
            (cx.knowledge.topology(cx.host).ok_or(DropReason::NoRoute)?, cx.address);
        let mut reached: Vec<_> =
            ends.iter().map(|&end| (hops(&topology, source, end), end)).collect();
        reached.retain(|&(hops, _)| hops > 0);
        reached.sort_unstable();
        if reached.first().is_some_and(|&(hops, _)| hops > hop_limit.into()) {
            return Err(DropReason::HopLimit);
        }
        let ends: Vec<_> =
            reached.iter().filter(|end| end.0 <= hop_limit.into()).map(|end| end.1).collect();
        if let Some((links, served, plan)) = self.plans.get(cx.now, flow)
            && (&*links, &*served) == (&topology, &ends)
            && plan.list.len() <= room
        {
            return Ok(plan.clone());
        }
        let counts =
            successors(Some(ends.len()), |count| Some(count / 2)).take_while(|&count| count > 0);
        let mut plans = counts.filter_map(|count| self.work_out(&topology, source, &ends[..count]));
        let plan = Arc::new(plans.find(|plan| plan.list.len() <= room).ok_or(DropReason::NoRoute)?);
        self.plans.put(cx.now, flow, (topology, ends, plan.clone()));
        Ok(plan)
    }

    pub fn entries(&self) -> usize {
        self.plans.len()
    }

    fn work_out(&self, topology: &Topology, source: Address, ends: &[Address]) -> Option<Plan> {
        let (network, source) = (topology.links_from(source)?, topology.node(source)?);
        let ends: Vec<_> = ends.iter().map(|&end| topology.node(end)).collect::<Option<_>>()?;
        let forwarders = match self.method {
            Method::Unicast(pruning) => Forwarders::more(&network, source, *ends.first()?, pruning),
            Method::Multicast(pruning) => {
                Forwarders::more_multicast(&network, source, &ends, pruning)
            }
            Method::Tree => Forwarders::pacifier(&network, source, &ends),
        };
        let forwarders = forwarders.ok()?;
        let list = forwarders.list.iter().map(|&one| (topology.address(one.node), one)).collect();
        Some(Plan { list, transmissions: forwarders.transmissions() })
    }
}
