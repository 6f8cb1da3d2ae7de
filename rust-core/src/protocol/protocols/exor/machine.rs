//! One node, as the source, a forwarder or the destination of each batch that lists it.

use std::collections::{BTreeMap, VecDeque};
use std::mem;
use std::time::Duration;

use super::batch::Batch;
use super::config::Config;
use super::message::{Header, describe_receipt, header_bytes, read_receipt, receipt};
use crate::Result;
use crate::protocol::kit::wire::{Malformed, Parsed};
use crate::protocol::kit::{
    Address, Bounds, Class, Context, Counter, DropReason, Fate, Host, Incoming, Machine, Payload,
    Timers, Values,
};
use crate::protocol::protocols::parts::{
    Arrivals, Courier, Gate, Intake, Method, POST, Patience, Planner, Tickets,
};
use crate::selection::Pruning;

/// The listed nodes for which every frame has room. Short packets leave room for more.
const RESERVED_NODES: usize = 32;

/// A source and its number for a batch.
type BatchId = (Address, u32);

enum Role {
    /// `leading` while the flow's next batch must wait.
    Source {
        flow: Address,
        leading: bool,
    },
    Forwarder {
        done: bool,
    },
    /// What it held at its last turn, and its turns since that grew.
    Destination {
        held: usize,
        barren: usize,
        told: bool,
    },
}

pub(super) struct Exor {
    config: Config,
    tickets: Tickets,
    intake: Intake,
    planner: Planner,
    numbers: Counter,
    batches: BTreeMap<BatchId, (Role, Batch)>,
    capacity: usize,
    turns: Timers<BatchId>,
    ends: Timers<BatchId>,
    /// The batches whose turn has come. The first has the radio.
    sending: VecDeque<BatchId>,
    gate: Gate<()>,
    courier: Courier,
    arrivals: Arrivals,
}

impl Exor {
    pub fn new(values: &Values) -> Result<Self> {
        let (config, bounds, patience) =
            (Config::read(values)?, Bounds::read(values)?, Patience::read(values)?);
        Ok(Self {
            tickets: Tickets::new(&bounds),
            planner: Planner::new(
                Method::Unicast(Pruning::new(config.prune, RESERVED_NODES - 2)),
                &bounds,
            ),
            numbers: Counter::default(),
            batches: BTreeMap::new(),
            capacity: bounds.table_size,
            turns: Timers::default(),
            ends: Timers::default(),
            sending: VecDeque::new(),
            gate: Gate::new(patience.radio),
            courier: Courier::new(&patience, &bounds),
            arrivals: Arrivals::new(&bounds, config.reorder_wait),
            intake: Intake::new((config.size, config.wait), bounds.queue_length, patience),
            config,
        })
    }

    /// Starts a flow's next batch, if that is due and the earlier ones leave room.
    fn tend(&mut self, cx: &mut Context<'_>, to: Address) {
        let own = self.batches.range((cx.address, 0)..=(cx.address, u32::MAX));
        let open = own.filter_map(|(_, (role, _))| match *role {
            Role::Source { flow, leading } if flow == to => {
                Some(if leading { self.config.window } else { 1 })
            }
            _ => None,
        });
        let plan = |cx: &mut Context<'_>, hop_limit, longest: u32| {
            let end = cx.knowledge.owner(cx.host, to).ok_or(DropReason::NoRoute)?;
            let fits = |&listed: &usize| {
                header_bytes(self.config.size, listed + 1) + longest as usize <= cx.max_body()
            };
            let room = (1..255).take_while(fits).count();
            Ok((end, self.planner.plan(cx, (to, &[end]), hop_limit, room)?))
        };
        if open.sum::<usize>() < self.config.window
            && let Some(((end, plan), packets)) = self.intake.take(cx, to, plan)
        {
            let list: Vec<_> =
                [end].into_iter().chain(plan.list.iter().rev().map(|&(node, _)| node)).collect();
            let mut batch =
                Batch::new(self.numbers.next(cx), list, plan.list.len() as u8, packets.len());
            for (number, (ticket, payload)) in (0..=u8::MAX).zip(packets) {
                batch.keep(number, ticket, payload);
            }
            let id = (cx.address, batch.number);
            self.ends.set(
                id,
                cx.now + plan.life(self.config.life, batch.map.len(), batch.frame_time(cx)),
            );
            batch.begin_turn(&self.config);
            self.batches.insert(id, (Role::Source { flow: to, leading: true }, batch));
            self.sending.push_back(id);
        }
        self.intake.tend(cx, to);
    }

    fn hear_fragment(&mut self, cx: &mut Context<'_>, frame: &mut Incoming<'_>) -> Parsed<()> {
        let header = Header::parse(frame.body)?;
        let (listed, size) = (header.list.len(), header.map.len());
        if header.packet.is_some() != frame.payload.is_some()
            || header_bytes(size, listed) > cx.max_body()
        {
            return Err(Malformed);
        }
        let id = (header.list[listed - 1], header.batch);
        let Some(place) = header.list.iter().position(|&node| node == cx.address) else {
            return Ok(());
        };
        if id.0 != cx.address {
            if !self.batches.contains_key(&id) && self.batches.len() >= self.capacity {
                let is_over = |role: &Role| {
                    matches!(
                        role,
                        Role::Forwarder { done: true } | Role::Destination { told: true, .. }
                    )
                };
                let Some((&over, _)) = self.batches.iter().find(|(_, (role, _))| is_over(role))
                else {
                    return Ok(());
                };
                self.end(cx, over, None);
            }
            let role = match place {
                0 => Role::Destination { held: 0, barren: 0, told: false },
                _ => Role::Forwarder { done: false },
            };
            self.batches.entry(id).or_insert_with(|| {
                (role, Batch::new(id.1, header.list.clone(), place as u8, size))
            });
            self.ends.set(id, cx.now + self.config.life);
            for (_, (_, other)) in self.batches.range_mut((id.0, 0)..=(id.0, u32::MAX)) {
                other.followed |= place > 0
                    && other.list[0] == header.list[0]
                    && id.1.wrapping_sub(other.number).cast_signed() > 0;
            }
        }
        let same =
            |(_, batch): &&mut (Role, Batch)| batch.list == header.list && batch.map.len() == size;
        let Some((role, batch)) = self.batches.get_mut(&id).filter(same) else { return Ok(()) };
        let turn =
            batch.hear(cx, &self.config, &header, frame.payload.as_ref().map_or(0, Payload::bytes));
        if let Some((number, ticket)) = header.packet {
            let (ticket, at) = (ticket.one_hop_on(), usize::from(number));
            let wanted = match role {
                Role::Destination { .. } => true,
                Role::Forwarder { done: false } => {
                    batch.packets[at].is_none() && batch.map[at] >= batch.place
                }
                _ => false,
            };
            match frame.payload.take_if(|_| wanted) {
                Some(payload) if place > 0 => match ticket.refusal(cx) {
                    Some(reason) => cx.discard(ticket.packet, payload, reason),
                    None => batch.keep(number, ticket, payload),
                },
                Some(payload) => {
                    batch.map[at] = 0;
                    self.arrivals.accept(cx, ticket, payload);
                }
                None => {}
            }
        }
        if id.0 == cx.address && batch.held_before(1) == size {
            self.end(cx, id, None);
        } else if !matches!(role, Role::Forwarder { done: true }) && !self.sending.contains(&id) {
            self.turns.set(id, turn);
        }
        Ok(())
    }

    fn hear_post(&mut self, cx: &mut Context<'_>, frame: &mut Incoming<'_>) -> Parsed<()> {
        let arrive = |host: &mut Host, ticket, payload| self.arrivals.accept(host, ticket, payload);
        let Some(note) = self.courier.receive(cx, frame, describe_receipt, arrive)? else {
            return Ok(());
        };
        let (number, held) = read_receipt(note.bytes)?;
        match self
            .batches
            .get_mut(&(note.to, number))
            .filter(|(_, batch)| batch.list[0] == note.from)
        {
            Some((Role::Source { .. }, _)) => self.end(cx, (note.to, number), Some(&held)),
            Some((Role::Forwarder { done }, batch)) => {
                *done = true;
                batch.release(cx);
            }
            _ => {}
        }
        Ok(())
    }

    fn take_turn(&mut self, cx: &mut Context<'_>, id: BatchId) {
        let Some((role, batch)) = self.batches.get_mut(&id) else { return };
        let (heard, spent) = (batch.next_round(), batch.rounds >= self.config.max_rounds);
        let silent =
            spent || batch.is_left_behind() || batch.is_cut_off(&self.config, batch.place.max(1));
        match role {
            Role::Source { .. } if silent && heard => {
                return self
                    .turns
                    .set(id, cx.now + batch.turns_after(cx, &self.config, batch.place));
            }
            Role::Source { flow, leading } if silent => {
                let (flow, _) = (*flow, mem::take(leading));
                return self.tend(cx, flow);
            }
            Role::Forwarder { done }
                if silent || *done || batch.packets.iter().all(Option::is_none) =>
            {
                *done |= silent;
                return batch.release(cx);
            }
            Role::Destination { told: true, .. } if !heard => return,
            Role::Destination { held, barren, told } => {
                let now_held = batch.held_before(1);
                *barren = if mem::replace(held, now_held) == now_held { *barren + 1 } else { 0 };
                // Most of a batch moves one hop in a round, so a few early packets prove nothing.
                let patience =
                    if 2 * now_held >= batch.map.len() { 2 } else { batch.list.len() + 2 };
                if (silent || *barren >= patience) && !mem::replace(told, true) {
                    self.courier.send_note(cx, id.0, receipt(id.1, &batch.map));
                }
            }
            _ => {}
        }
        batch.begin_turn(&self.config);
        self.sending.push_back(id);
    }

    /// Forgets a batch. With a receipt, its source sends what is missing by single path.
    fn end(&mut self, cx: &mut Context<'_>, id: BatchId, receipt: Option<&[bool]>) {
        let Some((role, mut batch)) = self.batches.remove(&id) else { return };
        self.turns.cancel(id);
        self.ends.cancel(id);
        let Role::Source { flow, .. } = role else { return batch.release(cx) };
        for (at, (ticket, payload, _)) in batch.packets.into_iter().flatten().enumerate() {
            match receipt.map(|held| held.get(at) == Some(&true)) {
                _ if batch.map[at] == 0 => cx.release(payload),
                Some(true) => cx.release(payload),
                Some(false) => self.courier.send_packet(cx, ticket, payload),
                None => cx.discard(ticket.packet, payload, DropReason::Expired),
            }
        }
        self.tend(cx, flow);
    }

    /// A turn and the single path each have a frame with the radio, and so take it in turn.
    fn pump(&mut self, cx: &mut Context<'_>) {
        while self.gate.is_free()
            && let Some(&id) = self.sending.front()
        {
            if let Some((_, batch)) = self.batches.get_mut(&id) {
                if let Some(message) = batch.next_frame(cx) {
                    self.gate.pass(cx, message, ());
                    break;
                }
                batch.end_turn();
                self.turns.set(id, cx.now + batch.turns_after(cx, &self.config, batch.place));
            }
            self.sending.pop_front();
        }
        self.courier.pump(cx);
    }
}

impl Machine for Exor {
    fn max_data_header(&self) -> usize {
        header_bytes(self.config.size, RESERVED_NODES)
    }

    fn send(
        &mut self,
        cx: &mut Context<'_>,
        destination: Address,
        payload: Payload,
        hop_limit: u8,
    ) {
        if let Some((ticket, payload)) = self.tickets.issue(cx, destination, payload, hop_limit) {
            self.intake.push(cx, ticket, payload);
            self.tend(cx, destination);
            self.pump(cx);
        }
    }

    fn receive(&mut self, cx: &mut Context<'_>, frame: &mut Incoming<'_>) -> Parsed<()> {
        let heard = if frame.body.first() == Some(&POST) {
            self.hear_post(cx, frame)
        } else {
            self.hear_fragment(cx, frame)
        };
        self.pump(cx);
        heard
    }

    fn transmitted(&mut self, cx: &mut Context<'_>, frame: u64, fate: Fate) {
        self.courier.transmitted(cx, frame, fate);
        self.gate.land(frame, fate);
        self.pump(cx);
    }

    fn unanswered(&mut self, cx: &mut Context<'_>, neighbour: Address) {
        self.courier.unanswered(cx, neighbour);
    }

    fn has_room(&self, _class: Class) -> bool {
        self.intake.has_room()
    }

    fn expire(&mut self, cx: &mut Context<'_>) {
        self.courier.expire(cx);
        self.arrivals.expire(cx);
        self.gate.overdue(cx).and_then(|frame| self.gate.land(frame, Fate::Failed));
        while let Some(id) = self.ends.pop(cx.now) {
            self.end(cx, id, None);
        }
        while let Some(id) = self.turns.pop(cx.now) {
            self.take_turn(cx, id);
        }
        while let Some(to) = self.intake.due(cx.now) {
            self.tend(cx, to);
        }
        self.pump(cx);
    }

    fn deadline(&self) -> Option<Duration> {
        let own = [self.turns.next(), self.ends.next(), self.gate.deadline()];
        own.into_iter()
            .chain([self.intake.deadline(), self.courier.deadline(), self.arrivals.deadline()])
            .flatten()
            .min()
    }

    fn entries(&self) -> usize {
        let maps: usize = self.batches.values().map(|(_, batch)| 1 + batch.map.len()).sum();
        let source = self.tickets.entries() + self.intake.entries() + self.planner.entries();
        maps + source + self.sending.len() + self.courier.entries() + self.arrivals.entries()
    }
}
