//! The unicasts along the tree's links, which the relay of `anypath` carries.
//!
//! The relay takes a packet and its label together for a payload, and gets a handle of its own for
//! each such pair.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use super::message::{Label, Message, label_bytes};
use crate::Result;
use crate::protocol::kit::wire::Parsed;
use crate::protocol::kit::{
    Address, Context, Incoming, Machine, Nested, Outcome, Payload, Rate, Setup, Values,
};
use crate::protocol::protocols::parts::let_go;
use crate::protocol::{Action, Frame, UNICAST};

/// A packet with its label. The transfers that start at one node share its loan.
pub(super) struct Parcel {
    pub label: Label,
    pub payload: Arc<Payload>,
}

pub(super) struct Transfers {
    unicast: Nested,
    parcels: BTreeMap<u64, Parcel>,
    handles: u64,
    /// Transfers that have ended at this node, with their own hops added to the label's.
    pub arrived: VecDeque<Parcel>,
}

impl Transfers {
    pub fn new(values: &Values, setup: &Setup) -> Result<Self> {
        let unicast = Nested::new(&UNICAST, values, setup)?;
        Ok(Self { unicast, parcels: BTreeMap::new(), handles: 0, arrived: VecDeque::new() })
    }

    pub fn relay(&self) -> &dyn Machine {
        self.unicast.machine()
    }

    pub fn start(&mut self, cx: &mut Context<'_>, child: Address, parcel: Parcel) {
        let hops_left = parcel.label.hop_limit.saturating_sub(parcel.label.hops);
        let payload = self.lend(parcel);
        self.run(cx, |relay, cx| relay.send(cx, child, payload, hops_left));
    }

    /// Takes a frame whose body is the relay's message.
    pub fn receive(
        &mut self,
        cx: &mut Context<'_>,
        frame: &mut Incoming<'_>,
        parcel: Option<Parcel>,
    ) -> Parsed<()> {
        frame.payload = parcel.map(|parcel| self.lend(parcel));
        self.run(cx, |relay, cx| {
            let parsed = relay.receive(cx, frame);
            if let Some(unwanted) = frame.payload.take() {
                cx.release(unwanted);
            }
            parsed
        })
    }

    fn lend(&mut self, parcel: Parcel) -> Payload {
        self.handles += 1;
        let label = label_bytes(parcel.label.below.len()) as u32;
        let payload = Payload::new(self.handles, parcel.payload.bytes().saturating_add(label));
        let class = parcel.payload.class();
        self.parcels.insert(self.handles, parcel);
        payload.with_class(class)
    }

    /// Gives the relay an event, and does for the real packets what it does for its own.
    pub fn run<T>(
        &mut self,
        cx: &mut Context<'_>,
        event: impl FnOnce(&mut dyn Machine, &mut Context<'_>) -> T,
    ) -> T {
        let (answer, actions) = self.unicast.run(cx, event);
        for action in actions {
            match action {
                Action::Transmit(frame) => self.transmit(cx, frame),
                Action::Deliver { payload, hops, .. } => {
                    let Parcel { label, payload } = &self.parcels[&payload];
                    let label = Label { hops: label.hops.saturating_add(hops), ..label.clone() };
                    self.arrived.push_back(Parcel { label, payload: payload.clone() });
                }
                Action::Report { payload, outcome, .. } if outcome != Outcome::Originated => {
                    let Parcel { label, payload } = &self.parcels[&payload];
                    cx.report(label.packet, payload, outcome);
                }
                Action::Release(handle) => {
                    if let Some(parcel) = self.parcels.remove(&handle) {
                        let_go(cx, parcel.payload);
                    }
                }
                Action::Cancel(frame) => cx.cancel(frame),
                _ => {}
            }
        }
        answer
    }

    fn transmit(&self, cx: &mut Context<'_>, mut frame: Frame) {
        if let Some(handle) = frame.payload {
            let Parcel { label, payload } = &self.parcels[&handle];
            frame.header = Message::Transfer(label.clone(), &frame.header).bytes();
            (frame.payload, frame.packet) = (Some(payload.handle()), Some(label.packet));
        } else {
            // As MORP's acknowledgements go on the thesis's radio.
            (frame.header, frame.rate) = (Message::Answer(&frame.header).bytes(), Rate::Basic);
        }
        Nested::transmit(cx, frame);
    }

    pub fn entries(&self) -> usize {
        self.relay().entries() + self.parcels.len()
    }
}
