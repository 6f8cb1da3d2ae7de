//! A node's own flows. MORE stays with one batch until all have it; Pacifier takes several in turn.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use super::batch::Batch;
use super::config::{Batching, Rotation};
use super::holding::mix;
use super::message::{Orders, WHOLE, mark, most_listed};
use crate::protocol::kit::{
    Address, Context, Counter, DropReason, Host, Outgoing, Payload, Timers, earliest, is_group,
};
use crate::protocol::protocols::parts::{Intake, Plan, Planner, ROUTE_POLL};

/// How long a plan serves a batch before the links and the members are looked at again.
const VISIT_LIFE: Duration = Duration::from_secs(1);

/// A spell of sending one batch under one plan.
struct Visit {
    orders: Orders,
    plan: Arc<Plan>,
    sent: u32,
    until: Duration,
}

impl Visit {
    /// A node's children in Pacifier's tree that forward, with their credits.
    fn children(&self, of: Address) -> impl Iterator<Item = (Address, f64)> {
        let list = &self.plan.list;
        let node = list.iter().find(|(address, _)| *address == of).map(|(_, one)| one.node);
        let below = list.iter().filter(move |(_, one)| node.is_some() && one.parent == node);
        below.map(|(child, one)| (*child, one.credit))
    }
}

#[derive(Default)]
struct Flow {
    /// Oldest first.
    batches: Vec<Batch>,
    visit: Option<Visit>,
    /// Where the rotation goes on.
    next: usize,
    paused_until: Duration,
}

impl Flow {
    fn remove(&mut self, host: &mut Host, at: usize, loss: Option<DropReason>) {
        let batch = self.batches.remove(at);
        self.next -= usize::from(at < self.next);
        if self.visit.take_if(|visit| visit.orders.batch == batch.number).is_some() {
            self.paused_until = Duration::ZERO;
        }
        batch.end(host, loss);
    }

    fn visited(&mut self) -> Option<(&mut Visit, &mut Batch)> {
        let visit = self.visit.as_mut()?;
        let batch = self.batches.iter_mut().find(|batch| batch.number == visit.orders.batch)?;
        Some((visit, batch))
    }
}

pub(super) struct Source {
    config: Batching,
    rotation: Option<Rotation>,
    pub intake: Intake,
    planner: Planner,
    flows: BTreeMap<Address, Flow>,
    wakes: Timers<Address>,
    numbers: Counter,
    /// The flow that sent last.
    turn: Address,
}

/// The nodes that are to get a destination's packets.
fn receivers(cx: &mut Context<'_>, destination: Address) -> Result<Vec<Address>, DropReason> {
    if !is_group(destination) {
        return cx
            .knowledge
            .owner(cx.host, destination)
            .map(|node| vec![node])
            .ok_or(DropReason::NoRoute);
    }
    let mut members = cx.knowledge.members(cx.host, destination).unwrap_or_default();
    members.retain(|&member| member != cx.address);
    Some(members).filter(|members| !members.is_empty()).ok_or(DropReason::NoMembers)
}

fn room(host: &Host, size: usize, longest: u32) -> usize {
    most_listed(size, host.max_body().saturating_sub(longest as usize))
}

impl Source {
    pub fn new(
        config: Batching,
        rotation: Option<Rotation>,
        intake: Intake,
        planner: Planner,
    ) -> Self {
        let (flows, wakes, numbers) = Default::default();
        Self { config, rotation, intake, planner, flows, wakes, numbers, turn: 0 }
    }

    /// Brings a flow up to date after any change.
    pub fn tend(&mut self, cx: &mut Context<'_>, to: Address) {
        let (mut flow, now) = (self.flows.remove(&to).unwrap_or_default(), cx.now);
        while let Some(at) = flow.batches.iter().position(|batch| batch.dies_at <= now) {
            flow.remove(cx, at, Some(DropReason::Expired));
        }
        flow.visit.take_if(|visit| visit.until <= now);
        while flow.visit.is_none()
            && let Some(at) = self.choose(cx, to, &mut flow)
        {
            self.take_up(cx, to, &mut flow, at);
        }
        self.intake.tend(cx, to);
        let times = flow.batches.iter().flat_map(|batch| [batch.dies_at, batch.rests_until]);
        match times.chain([flow.paused_until]).filter(|&at| at > now).min() {
            Some(wake) if !flow.batches.is_empty() => {
                self.wakes.set(to, wake);
                self.flows.insert(to, flow);
            }
            _ => self.wakes.cancel(to),
        }
    }

    /// The next batch in turn: a later one, a new full one, or the oldest again. A short one comes last,
    /// since forwarders drop a batch for the next, and so waste much of a short one.
    fn choose(&mut self, cx: &mut Context<'_>, to: Address, flow: &mut Flow) -> Option<usize> {
        let now = cx.now;
        let awake = |flow: &Flow, from| {
            (from..flow.batches.len()).find(|&at| flow.batches[at].rests_until <= now)
        };
        let is_full = self.intake.waiting(to) >= self.config.size;
        let later = awake(flow, flow.next).or_else(|| is_full.then(|| self.open(cx, to, flow))?);
        later.or_else(|| awake(flow, 0)).or_else(|| self.open(cx, to, flow))
    }

    fn open(&mut self, cx: &mut Context<'_>, to: Address, flow: &mut Flow) -> Option<usize> {
        let window = self.rotation.as_ref().map_or(1, |rotation| rotation.window);
        // Receivers forget a batch that the rotation leaves for too long.
        let is_pressing =
            |oldest: &Batch| cx.now >= oldest.opened_at + (oldest.dies_at - oldest.opened_at) / 3;
        if flow.batches.len() >= window || flow.batches.first().is_some_and(is_pressing) {
            return None;
        }
        let ((plan, lacking), packets) = self.intake.take(cx, to, |cx, hop_limit, longest| {
            let (ends, room) = (receivers(cx, to)?, room(cx, self.config.size, longest));
            Ok((self.planner.plan(cx, (to, &ends), hop_limit, room)?, ends))
        })?;
        let mut batch = Batch::new(self.numbers.next(cx), packets, lacking);
        batch.opened_at = cx.now;
        batch.dies_at =
            cx.now + plan.life(self.config.life, batch.len() * window, batch.frame_time(cx, &plan));
        flow.batches.push(batch);
        Some(flow.batches.len() - 1)
    }

    /// Starts a visit to a batch, or else rests or ends it.
    fn take_up(&mut self, cx: &mut Context<'_>, to: Address, flow: &mut Flow, at: usize) {
        let batch = &mut flow.batches[at];
        flow.next = at + 1;
        if is_group(to) {
            let members = receivers(cx, to).unwrap_or_default();
            batch.lacking.retain(|member| members.contains(member));
        }
        let room = room(cx, batch.len(), batch.longest());
        match self.planner.plan(cx, (to, &batch.lacking), batch.hop_limit, room) {
            Ok(plan) => {
                let credit = |credit: f64| (credit * f64::from(WHOLE)).ceil() as u16;
                let orders = Orders {
                    destination: to,
                    batch: batch.number,
                    visit: self.numbers.next(cx),
                    wanted: batch.lacking.iter().fold(0, |marks, &node| marks | mark(node)),
                    list: plan.list.iter().map(|(node, one)| (*node, credit(one.credit))).collect(),
                };
                let until =
                    if self.rotation.is_some() { Duration::MAX } else { cx.now + VISIT_LIFE };
                flow.visit = Some(Visit { orders, plan, sent: 0, until });
            }
            Err(_) if batch.lacking.is_empty() => {
                let loss = (!batch.answered).then_some(DropReason::NoMembers);
                flow.remove(cx, at, loss);
            }
            // Members that are out of reach must not hold up the others.
            Err(reason) if batch.answered || !cx.knowledge.is_learning() => {
                flow.remove(cx, at, Some(reason))
            }
            Err(_) => batch.rests_until = cx.now + ROUTE_POLL,
        }
    }

    /// A fresh mixture for the next flow that may send, with its destination and its batch.
    pub fn next_frame(&mut self, host: &mut Host) -> Option<((Address, u32), (Outgoing, Payload))> {
        let ready = self
            .flows
            .iter()
            .filter(|(_, flow)| flow.visit.is_some() && flow.paused_until <= host.now);
        self.turn = ready.map(|(&to, _)| to).min_by_key(|&to| (to <= self.turn, to))?;
        let (visit, batch) = self.flows.get_mut(&self.turn)?.visited()?;
        Some(((self.turn, batch.number), mix(host, &visit.orders, 0, batch.packets())))
    }

    /// A frame of this flow and batch has left.
    pub fn sent(&mut self, cx: &mut Context<'_>, (to, number): (Address, u32)) {
        let Some(flow) = self.flows.get_mut(&to) else { return };
        let Some((visit, batch)) = flow.visited().filter(|(_, batch)| batch.number == number)
        else {
            return;
        };
        (visit.sent, batch.sent) = (visit.sent + 1, batch.sent + 1);
        let overrun =
            1.0 + (self.config.overrun - 1.0) * batch.len() as f64 / self.config.size as f64;
        let mut pause = batch.brake(cx, &visit.plan, overrun);
        if let Some(rotation) = &self.rotation {
            // Forwarders hold one batch, so Pacifier rests between visits and not within them.
            let spent = f64::from(visit.sent) >= rotation.knob * batch.due(&visit.plan);
            batch.rests_until =
                cx.now + if spent { pause * batch.len() as u32 } else { Duration::ZERO };
            let credit: f64 = visit.children(cx.address).map(|(_, credit)| credit).sum();
            pause =
                batch.frame_time(cx, &visit.plan).mul_f64((rotation.child_wait * credit).min(1e6));
            flow.visit.take_if(|_| spent);
        }
        flow.paused_until = cx.now + pause;
        self.tend(cx, to);
    }

    /// A neighbour has forwarded a frame of this flow.
    pub fn overhear(&mut self, cx: &mut Context<'_>, from: Address, to: Address) {
        let Some(flow) = self.flows.get_mut(&to) else { return };
        let Some((visit, batch)) = flow.visited() else { return };
        if visit.children(cx.address).any(|(child, _)| child == from) {
            // A grandchild answers the same frame, and if it is hidden the two collide at the child.
            let relayed = visit.children(from).any(|(_, credit)| credit > 0.0);
            let turn = batch.frame_time(cx, &visit.plan) * relayed.into();
            flow.paused_until = flow.paused_until.min(cx.now + turn);
            self.tend(cx, to);
        }
    }

    /// Says whether that was the batch's last acknowledgement.
    pub fn acknowledged(&mut self, cx: &mut Context<'_>, receiver: Address, number: u32) -> bool {
        let found = self.flows.iter_mut().find_map(|(&to, flow)| {
            let awaits =
                |batch: &Batch| batch.number == number && batch.lacking.contains(&receiver);
            Some((to, flow.batches.iter().position(awaits)?, flow))
        });
        let Some((to, at, flow)) = found else { return false };
        let batch = &mut flow.batches[at];
        batch.lacking.retain(|&other| other != receiver);
        batch.answered = true;
        let finished = batch.lacking.is_empty();
        match finished {
            true => flow.remove(cx, at, None),
            false => drop(flow.visit.take_if(|visit| visit.orders.batch == number)),
        }
        self.tend(cx, to);
        finished
    }

    pub fn expire(&mut self, cx: &mut Context<'_>) {
        while let Some(to) = self.wakes.pop(cx.now).or_else(|| self.intake.due(cx.now)) {
            self.tend(cx, to);
        }
    }

    pub fn deadline(&self) -> Option<Duration> {
        earliest(self.wakes.next(), self.intake.deadline())
    }

    pub fn entries(&self) -> usize {
        let batched: usize =
            self.flows.values().flat_map(|flow| &flow.batches).map(Batch::len).sum();
        batched + self.wakes.len() + self.intake.entries() + self.planner.entries()
    }
}
