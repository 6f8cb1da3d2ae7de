//! One node with its caller, which checks all that the node asks for.

use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

use anypath::protocol::{Action, Event, Frame, Node, Payload, Settings, Setup, describe_header};

pub struct Station {
    pub node: Node,
    /// The frames that the MAC has, each with the size of its payload.
    pub queue: VecDeque<(Frame, Option<u32>)>,
    /// The size of each payload on loan.
    pub lent: BTreeMap<u64, u32>,
    handles: u64,
    mtu: usize,
}

impl Station {
    pub fn new(settings: &Settings, setup: Setup, now: Duration) -> Self {
        let (mtu, node) = (setup.mtu, Node::new(settings, setup, now).unwrap());
        Self { node, queue: VecDeque::new(), lent: BTreeMap::new(), handles: 0, mtu }
    }

    pub fn lend(&mut self, bytes: u32) -> Payload {
        self.handles += 1;
        self.lent.insert(self.handles, bytes);
        Payload::new(self.handles, bytes)
    }

    pub fn handle(&mut self, now: Duration, event: Event<'_>) {
        let mut cancelled = Vec::new();
        for action in self.node.handle(now, event).expect("no frame is an error") {
            match action {
                Action::Release(payload) => {
                    assert!(self.lent.remove(&payload).is_some(), "released twice");
                }
                Action::Deliver { payload, .. } => {
                    assert!(self.lent.contains_key(&payload), "delivers what is not lent");
                }
                Action::Combine(sum) => {
                    let lent = sum.parts.iter().all(|(_, part)| self.lent.contains_key(part));
                    assert!(lent, "combines what is not lent");
                    assert!(self.lent.insert(sum.payload, sum.bytes).is_none(), "reuses a handle");
                }
                Action::Transmit(frame) => self.enqueue(frame),
                Action::Cancel(id) => {
                    let at = self.queue.iter().position(|(frame, _)| frame.id == id);
                    cancelled.extend(at.and_then(|at| self.queue.remove(at)).map(|_| id));
                }
                _ => {}
            }
        }
        cancelled.into_iter().for_each(|id| self.handle(now, Event::Failed(id)));
    }

    fn enqueue(&mut self, frame: Frame) {
        let bytes =
            frame.payload.map(|load| *self.lent.get(&load).expect("sends what is not lent"));
        let size = frame.header.len() + bytes.unwrap_or(0) as usize;
        let description = describe_header(&frame.header);
        assert!(size <= self.mtu, "{size} bytes outgrow the MTU: {description}");
        assert_ne!(description, "malformed");
        self.queue.push_back((frame, bytes));
    }
}
