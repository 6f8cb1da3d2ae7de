//! What any listed node knows of one batch, and when its turn comes.

use std::time::Duration;

use super::config::Config;
use super::message::{Header, header_bytes};
use crate::protocol::kit::{Address, Host, Outcome, Outgoing, Payload};
use crate::protocol::protocols::parts::{Ticket, frame_time};

/// A packet that this node holds, and whether it has sent it.
pub(super) type Held = (Ticket, Payload, bool);

/// The last frame heard in this round, and the estimated time between its sender's frames.
#[derive(Clone, Copy)]
struct Pace {
    /// The sender, and the frames in its turn.
    turn: (u8, u8),
    frame: u8,
    at: Duration,
    interval: Duration,
}

pub(super) struct Batch {
    pub number: u32,
    pub list: Vec<Address>,
    pub place: u8,
    pub map: Vec<u8>,
    pub packets: Vec<Option<Held>>,
    longest: u32,
    pace: Option<Pace>,
    heard_better: bool,
    /// No better node has been heard since this node last began to send.
    unanswered: bool,
    /// A later batch of the flow has come.
    pub followed: bool,
    pub rounds: u32,
    /// The frames of the present turn, each a packet or the bare map, and how many have been dealt with.
    turn: (Vec<Option<u8>>, usize),
}

impl Batch {
    /// With a map that names the source throughout.
    pub fn new(number: u32, list: Vec<Address>, place: u8, size: usize) -> Self {
        Self {
            number,
            map: vec![(list.len() - 1) as u8; size],
            list,
            place,
            packets: (0..size).map(|_| None).collect(),
            longest: 0,
            pace: None,
            heard_better: false,
            unanswered: false,
            followed: false,
            rounds: 0,
            turn: (Vec::new(), 0),
        }
    }

    pub fn keep(&mut self, number: u8, ticket: Ticket, payload: Payload) {
        self.longest = self.longest.max(payload.bytes());
        self.map[usize::from(number)] = self.map[usize::from(number)].min(self.place);
        self.packets[usize::from(number)] = Some((ticket, payload, false));
    }

    /// The packets that nodes better than this place are known to hold.
    pub fn held_before(&self, place: u8) -> usize {
        self.map.iter().filter(|&&holder| holder < place).count()
    }

    pub fn is_cut_off(&self, config: &Config, place: u8) -> bool {
        // The margin keeps 0.9 of 100 from rounding up to 91.
        self.held_before(place) as f64 >= config.cutoff * self.map.len() as f64 - 1e-9
    }

    /// Behind a one-way link no map comes back, and only the next batch shows that this one is over.
    pub fn is_left_behind(&self) -> bool {
        self.followed && self.unanswered
    }

    pub fn frame_time(&self, host: &Host) -> Duration {
        frame_time(host, header_bytes(self.map.len(), self.list.len()) + self.longest as usize)
    }

    /// Merges a frame's map, and returns when this node's turn should then come.
    pub fn hear(&mut self, host: &Host, config: &Config, header: &Header, bytes: u32) -> Duration {
        self.map.iter_mut().zip(&header.map).for_each(|(own, &told)| *own = told.min(*own));
        let (sender, (frame, frames)) = (header.sender, header.fragment);
        self.longest = self.longest.max(bytes);
        self.heard_better |= sender < self.place;
        self.unanswered &= sender >= self.place;
        let interval =
            match self.pace.filter(|last| last.turn == (sender, frames) && last.frame < frame) {
                Some(last) => {
                    let sample = (host.now - last.at) / u32::from(frame - last.frame);
                    last.interval.mul_f64(config.smoothing) + sample.mul_f64(1.0 - config.smoothing)
                }
                None => {
                    frame_time(host, header_bytes(self.map.len(), self.list.len()) + bytes as usize)
                }
            };
        self.pace = Some(Pace { turn: (sender, frames), frame, at: host.now, interval });
        host.now + interval * u32::from(frames - 1 - frame) + self.turns_after(host, config, sender)
    }

    /// This node's turn has come. Says whether any frame came since its last.
    pub fn next_round(&mut self) -> bool {
        self.pace.take().is_some()
    }

    /// The time for the turns between that of this place and this node's own.
    pub fn turns_after(&self, host: &Host, config: &Config, place: u8) -> Duration {
        let (frame, listed) = (self.frame_time(host), self.list.len());
        let maps =
            frame_time(host, header_bytes(self.map.len(), listed)) * config.map_copies.into();
        let later = (1..listed).map(|step| ((usize::from(place) + step) % listed) as u8);
        let turn = |node: u8| match node {
            0 => maps,
            // The destination has no better node to hear.
            _ if !self.heard_better && self.place > 0 || self.is_cut_off(config, node) => {
                Duration::ZERO
            }
            _ => frame * self.map.iter().filter(|&&holder| holder == node).count() as u32,
        };
        later
            .take_while(|&node| node != self.place)
            .map(|node| turn(node).max(frame * config.silent_turn))
            .sum()
    }

    /// Begins a turn, with the map's copies or with the packets that no better node has.
    pub fn begin_turn(&mut self, config: &Config) {
        let frames: Vec<_> = match self.place {
            0 => vec![None; config.map_copies.into()],
            _ => {
                (0..self.map.len() as u8).filter(|&number| self.is_own(number)).map(Some).collect()
            }
        };
        self.rounds += u32::from(!frames.is_empty());
        self.unanswered |= !frames.is_empty();
        self.turn = (frames, 0);
    }

    pub fn end_turn(&mut self) {
        self.turn = (Vec::new(), 0);
    }

    /// The turn's next frame. A packet that a better node has got meanwhile is left out.
    pub fn next_frame(&mut self, host: &mut Host) -> Option<Outgoing> {
        let (frames, done) = &self.turn;
        let at = (*done..frames.len())
            .find(|&at| frames[at].is_none_or(|number| self.is_own(number)))?;
        let (number, fragment) = (frames[at], (at as u8, frames.len() as u8));
        self.turn.1 = at + 1;
        let held = number.and_then(|number| self.packets[usize::from(number)].as_mut());
        let packet = number.zip(held.as_ref().map(|(ticket, ..)| *ticket));
        let (list, map) = (self.list.clone(), self.map.clone());
        let body =
            Header { batch: self.number, list, sender: self.place, fragment, map, packet }.bytes();
        let Some((ticket, payload, sent)) = held else { return Some(Outgoing::new("map", body)) };
        let again = std::mem::replace(sent, true);
        if !again && ticket.hops > 0 {
            host.report(ticket.packet, payload, Outcome::Forwarded(self.place));
        }
        Some(Outgoing::new("data", body).carrying(ticket.packet, payload).again(again))
    }

    /// A forwarder is done with the batch.
    pub fn release(&mut self, host: &mut Host) {
        for (ticket, payload, sent) in self.packets.iter_mut().filter_map(Option::take) {
            if !sent {
                host.report(ticket.packet, &payload, Outcome::Suppressed);
            }
            host.release(payload);
        }
    }

    fn is_own(&self, number: u8) -> bool {
        self.map[usize::from(number)] == self.place && self.packets[usize::from(number)].is_some()
    }
}
