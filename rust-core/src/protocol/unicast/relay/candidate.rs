//! A node's part as a receiver of data frames and acknowledgements.

use super::{Relay, Timer};
use crate::protocol::context::{Context, Outgoing};
use crate::protocol::machine::Incoming;
use crate::protocol::unicast::claim::{Claim, DESTINATION_LEVEL};
use crate::protocol::unicast::config::Coordination;
use crate::protocol::unicast::message::{Ack, Data, Message};
use crate::protocol::unicast::queue::{Held, Stage};
use crate::protocol::unicast::schedule::Schedule;
use crate::protocol::{Address, PacketId, Payload};

impl Relay {
    pub fn receive_data(&mut self, cx: &mut Context<'_>, frame: &mut Incoming<'_>, data: &Data) {
        let Some(payload) = frame.payload.take() else { return };
        let schedule = Schedule::new(&self.config, &cx.timing, data.offers.len(), &payload);
        self.keep_quiet(cx.now + schedule.quiet());
        cx.knowledge.overhear(cx.host, frame.from, data.packet.destination, data.distance);
        let senders = Claim { level: data.level, holder: frame.from };
        let superseded = self.learn(cx, data.packet, senders) < senders;

        // An offer that is no better than the sender's own claim could never be heard of.
        let mine = |offer: &Claim| offer.holder == cx.address && *offer < senders;
        match data.offers.iter().position(mine) {
            None => cx.release(payload),
            Some(rank) => {
                let reply = self.answer(cx, data, rank, payload, superseded, &schedule);
                if reply && self.config.coordination != Coordination::Ideal {
                    self.plan_ack(cx, frame.from, data, rank, &schedule);
                }
            }
        }
        self.transmit_next(cx);
    }

    /// Acts on a frame that lists this node, and says whether it calls for an acknowledgement.
    fn answer(
        &mut self,
        cx: &mut Context<'_>,
        data: &Data,
        rank: usize,
        payload: Payload,
        superseded: bool,
        schedule: &Schedule,
    ) -> bool {
        let (packet, journey) = (data.packet, data.journey.one_hop_on());
        let route = cx.knowledge.want(cx.host, packet.destination);
        if cx.is_own(packet.destination) {
            let arrived = |best: Claim| best.level == DESTINATION_LEVEL;
            // Another gateway to the same subnet may have been first.
            let elsewhere = self.ledger.best(cx.now, packet).is_some_and(arrived);
            if self.delivered.insert_new(cx.now, packet, ()) && !elsewhere {
                cx.deliver(packet, &payload, journey.hops);
            }
            cx.release(payload);
            self.stake(cx, packet, Claim { level: DESTINATION_LEVEL, holder: cx.address });
            return true;
        }
        if superseded || self.queue.get(packet).is_some() {
            // The sender has missed that the packet is in better hands.
            cx.release(payload);
            return true;
        }
        let routeless = route.is_none() && cx.knowledge.is_learning();
        if routeless || !self.make_room(cx) {
            // Without a claim the packet goes to another candidate, or stays with the sender.
            cx.release(payload);
            return true;
        }
        let claim = data.offers[rank];
        self.stake(cx, packet, claim);
        let held = Held {
            rank: Some(rank as u8),
            stage: Stage::Deferring,
            ..Held::new(payload, claim, journey, cx.now)
        };
        self.hold(cx, packet, held);
        self.timers.set(Timer::Stage(packet), cx.now + schedule.forward(rank));
        // Under timers the forward is the acknowledgement.
        self.config.coordination == Coordination::Ack
    }

    fn stake(&mut self, cx: &Context<'_>, packet: PacketId, claim: Claim) {
        self.ledger.note(cx.now, packet, claim);
        if self.config.coordination == Coordination::Ideal {
            self.oracle.lock().arbiter.0.note(cx.now, packet, claim);
        }
    }

    fn plan_ack(
        &mut self,
        cx: &Context<'_>,
        sender: Address,
        data: &Data,
        rank: usize,
        schedule: &Schedule,
    ) {
        let better = data.offers[..rank].iter().take(8).enumerate();
        let audible = better.filter(|(rank, _)| data.audible >> rank & 1 == 1);
        let key = (data.packet, sender);
        // After a retransmission every candidate speaks: the first answer was evidently lost.
        if !self.spokesmen.insert_new(cx.now, key, audible.map(|(_, c)| c.holder).collect()) {
            self.spokesmen.get_or(cx.now, key, Vec::new()).clear();
        }
        self.timers.set(Timer::Ack(data.packet, sender), cx.now + schedule.ack(rank));
    }

    pub fn receive_ack(&mut self, cx: &mut Context<'_>, from: Address, ack: &Ack) {
        cx.knowledge.overhear(cx.host, from, ack.packet.destination, ack.distance);
        let best = self.learn(cx, ack.packet, ack.best);
        if ack.sender == cx.address && ack.best.holder == from && best < ack.best {
            // Two candidates that cannot hear each other are both about to forward.
            self.acknowledge(cx, ack.packet, cx.address);
        }
        let spokesmen = self.spokesmen.get(cx.now, (ack.packet, ack.sender));
        let spoken_for = from == ack.sender || spokesmen.is_some_and(|all| all.contains(&from));
        if spoken_for && best == ack.best && best.holder != ack.sender {
            self.timers.cancel(Timer::Ack(ack.packet, ack.sender));
        }
        self.transmit_next(cx);
    }

    pub(super) fn acknowledge(&mut self, cx: &mut Context<'_>, packet: PacketId, sender: Address) {
        if let Some(best) = self.ledger.best(cx.now, packet) {
            let distance = cx.knowledge.distance(cx.host, packet.destination);
            let ack = Message::Ack(Ack { packet, sender, best, distance });
            cx.transmit(Outgoing::new("ack", ack.bytes()));
        }
    }
}
