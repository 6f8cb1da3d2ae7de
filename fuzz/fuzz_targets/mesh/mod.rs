//! Four nodes on one channel. Their own frames lead to states that random bytes would never reach.

mod station;

use std::collections::VecDeque;
use std::time::Duration;

use anypath::protocol::{BROADCAST, Event, Frame, Reception};
pub use station::Station;

pub const NODES: usize = 4;
const AIRTIME: Duration = Duration::from_millis(1);
const REMEMBERED: usize = 32;
const ATTEMPTS: u8 = 2;

/// A frame as a radio hears it.
#[derive(Clone)]
pub struct Signal {
    pub from: usize,
    pub header: Vec<u8>,
    pub payload: Option<u32>,
}

impl Signal {
    /// Changes a byte of the message. The envelope is spared, or few changes would get past it.
    pub fn damage(&mut self, at: u8, value: u8) {
        let message = &mut self.header[6..];
        message[usize::from(at) % message.len()] = value;
    }
}

pub struct Mesh {
    pub stations: [Station; NODES],
    /// Each link's delivery, in thirds.
    pub links: [[u8; NODES]; NODES],
    pub now: Duration,
    /// The latest frames, newest first.
    pub recent: VecDeque<Signal>,
    /// A place and a value for each of the next frames that is to be damaged.
    pub faults: VecDeque<Option<(u8, u8)>>,
    pub frames: usize,
    turn: usize,
    luck: u32,
}

impl Mesh {
    pub fn new(stations: [Station; NODES], links: [[u8; NODES]; NODES]) -> Self {
        let (recent, faults) = (VecDeque::new(), VecDeque::new());
        Self { stations, links, now: Duration::ZERO, recent, faults, frames: 0, turn: 0, luck: 1 }
    }

    pub fn handle(&mut self, node: usize, event: Event<'_>) {
        self.stations[node].handle(self.now, event);
    }

    pub fn hear(&mut self, node: usize, signal: &Signal, reception: Reception) {
        let payload = signal.payload.map(|bytes| self.stations[node].lend(bytes));
        let (from, header) = (signal.from as u32, &signal.header[..]);
        self.handle(node, Event::Hear { from, radio: 0, header, payload, reception });
    }

    /// Lets the nodes talk for this long, or until there have been so many frames in all.
    pub fn run(&mut self, time: Duration, most_frames: usize) {
        let end = self.now + time;
        while self.now < end && self.frames < most_frames {
            let mut turns = (1..=NODES).map(|step| (self.turn + step) % NODES);
            let next = turns.find_map(|node| Some((node, self.stations[node].queue.pop_front()?)));
            if let Some((node, (frame, payload))) = next {
                (self.turn, self.frames) = (node, self.frames + 1);
                self.wait(AIRTIME);
                self.transmit(node, frame, payload);
            } else {
                let until = self.deadline().map_or(end, |(at, _)| at.min(end));
                self.wait(until.saturating_sub(self.now));
            }
        }
    }

    /// Lets time pass while no MAC does anything.
    pub fn wait(&mut self, time: Duration) {
        let end = self.now + time;
        while let Some((at, node)) = self.deadline().filter(|&(at, _)| at <= end) {
            self.now = self.now.max(at);
            self.handle(node, Event::Deadline);
        }
        self.now = end;
    }

    fn deadline(&self) -> Option<(Duration, usize)> {
        (0..NODES).filter_map(|node| Some((self.stations[node].node.deadline()?, node))).min()
    }

    fn transmit(&mut self, from: usize, frame: Frame, payload: Option<u32>) {
        let Frame { id, to, confirmed, header, .. } = frame;
        let mut signal = Signal { from, header, payload };
        self.recent.push_front(signal.clone());
        self.recent.truncate(REMEMBERED);
        if let Some((at, value)) = self.faults.pop_front().flatten() {
            signal.damage(at, value);
        }
        if !confirmed {
            self.radiate(&signal, to, false);
            return self.handle(from, Event::Transmitted(id));
        }
        for attempt in 0..ATTEMPTS {
            self.handle(from, Event::Attempted { frame: id, megabits: 1.0 });
            if self.radiate(&signal, to, attempt > 0) && self.carries(to as usize, from) {
                return self.handle(from, Event::Acknowledged(id));
            }
            self.handle(from, Event::Unanswered(to));
        }
        self.handle(from, Event::Failed(id));
    }

    /// Says whether the addressee heard it.
    fn radiate(&mut self, signal: &Signal, to: u32, repeated: bool) -> bool {
        let mut arrived = false;
        for node in (0..NODES).filter(|&node| node != signal.from) {
            if self.carries(signal.from, node) {
                let mut reception = Reception::default();
                reception.overheard = to != BROADCAST && to != node as u32;
                reception.repeated = repeated;
                self.hear(node, signal, reception);
                arrived |= to == node as u32;
            }
        }
        arrived
    }

    fn carries(&mut self, from: usize, to: usize) -> bool {
        self.luck = self.luck.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (self.luck >> 16) % 3 < self.links[from][to].into()
    }
}
