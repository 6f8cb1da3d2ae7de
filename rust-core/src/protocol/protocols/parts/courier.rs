//! Notes and single packets along the best path, by link unicast. A hop is tried again until the MAC
//! confirms it.

use std::collections::VecDeque;
use std::time::Duration;

use super::gate::{Gate, frame_time};
use super::patience::{Patience, ROUTE_POLL};
use super::ticket::Ticket;
use crate::protocol::kit::wire::{Buf, Parsed};
use crate::protocol::kit::{
    Address, AgedMap, Bounds, Context, Counter, DropReason, Fate, Host, Incoming, Named, Outcome,
    Outgoing, PacketId, Payload, earliest,
};

/// The first byte of its messages.
pub const POST: u8 = 9;

/// How often a packet is given to the MAC, which makes several attempts each time. A note is until it expires.
const TRIES: u32 = 16;
/// What is left of two of the largest batches.
const CAPACITY: usize = 512;
const MEMORY: Duration = Duration::from_secs(30);

struct Post {
    ticket: Ticket,
    note: Vec<u8>,
    payload: Option<Payload>,
    since: Duration,
    ready_at: Duration,
    tries: u32,
}

/// A note that a node has heard, whether or not it is the addressee.
pub struct Note<'a> {
    pub from: Address,
    pub to: Address,
    pub bytes: &'a [u8],
}

pub struct Courier {
    queue: VecDeque<Post>,
    gate: Gate<(Post, Address)>,
    /// With the hops, since a post that has gone round a loop is no copy.
    seen: AgedMap<(PacketId, u8, bool), ()>,
    notes: Counter,
    patience: Patience,
}

fn parse(mut body: &[u8]) -> Parsed<(Ticket, &[u8])> {
    body.try_get_u8()?;
    Ok((Ticket::read(&mut body)?, body))
}

/// `note` says what a note's bytes mean.
pub fn describe_post(body: &[u8], note: fn(&[u8]) -> Parsed<String>) -> Parsed<String> {
    let (Ticket { packet, .. }, bytes) = parse(body)?;
    Ok(match bytes {
        [] => format!("rest {packet}"),
        _ => format!(
            "{} from {} for {}",
            note(bytes)?,
            Named(packet.origin),
            Named(packet.destination)
        ),
    })
}

fn give_up(host: &mut Host, post: Post, reason: DropReason) {
    if let Some(payload) = post.payload {
        host.discard(post.ticket.packet, payload, reason);
    }
}

impl Courier {
    pub fn new(patience: &Patience, bounds: &Bounds) -> Self {
        Self {
            queue: VecDeque::new(),
            gate: Gate::new(patience.radio),
            seen: AgedMap::new(MEMORY, bounds.cache_size()),
            notes: Counter::default(),
            patience: patience.clone(),
        }
    }

    pub fn send_note(&mut self, host: &mut Host, to: Address, note: Vec<u8>) {
        let packet = PacketId::new(host.address, to, self.notes.next(host));
        self.enqueue(host, Ticket { packet, hops: 0, hop_limit: u8::MAX, order: 0 }, note, None);
    }

    pub fn send_packet(&mut self, host: &mut Host, ticket: Ticket, payload: Payload) {
        self.enqueue(host, ticket, Vec::new(), Some(payload));
    }

    /// Takes a [`POST`]. A packet that ends here goes to `arrive`, and a note is returned if
    /// `is_sound` accepts it.
    pub fn receive<'a>(
        &mut self,
        host: &mut Host,
        frame: &mut Incoming<'a>,
        is_sound: fn(&[u8]) -> Parsed<String>,
        arrive: impl FnOnce(&mut Host, Ticket, Payload),
    ) -> Parsed<Option<Note<'a>>> {
        let (ticket, bytes) = parse(frame.body)?;
        let (ticket, packet) = (ticket.one_hop_on(), ticket.packet);
        let is_note = frame.payload.is_none() || !bytes.is_empty();
        if is_note {
            is_sound(bytes)?;
        }
        if !frame.overheard && self.seen.insert_new(host.now, (packet, ticket.hops, is_note), ()) {
            match frame.payload.take_if(|_| !is_note) {
                Some(payload) if host.is_own(packet.destination) => arrive(host, ticket, payload),
                Some(payload) => match ticket.refusal(host) {
                    Some(reason) => host.discard(packet, payload, reason),
                    None => {
                        host.report(packet, &payload, Outcome::Forwarded(0));
                        self.send_packet(host, ticket, payload);
                    }
                },
                None if packet.destination == host.address || ticket.hops >= ticket.hop_limit => {}
                None => self.enqueue(host, ticket, bytes.to_vec(), None),
            }
        }
        Ok(is_note.then_some(Note { from: packet.origin, to: packet.destination, bytes }))
    }

    /// Gives the radio the next post if it is free, and says whether it has one.
    pub fn pump(&mut self, cx: &mut Context<'_>) -> bool {
        while self.gate.is_free()
            && let Some(at) = self.queue.iter().position(|post| post.ready_at <= cx.now)
            && let Some(post) = self.queue.remove(at)
        {
            let (here, topology) = (cx.address, cx.knowledge.topology(cx.host));
            let owner = cx.knowledge.owner(cx.host, post.ticket.packet.destination);
            match topology.zip(owner).and_then(|(links, to)| links.next_hop(here, to)) {
                _ if cx.now >= post.since + self.patience.max_age => {
                    give_up(cx, post, DropReason::Expired)
                }
                Some((next, _)) => self.hand_over(cx, post, next),
                None if self.patience.awaits_route(cx, post.since) => {
                    self.queue.push_back(Post { ready_at: cx.now + ROUTE_POLL, ..post });
                }
                None => give_up(cx, post, DropReason::NoRoute),
            }
        }
        !self.gate.is_free()
    }

    pub fn transmitted(&mut self, cx: &mut Context<'_>, frame: u64, fate: Fate) {
        let Some((post, next)) = self.gate.land(frame, fate) else { return };
        if fate == Fate::Acknowledged {
            cx.knowledge.answered(next);
            post.payload.into_iter().for_each(|payload| cx.release(payload));
        } else if post.payload.is_some() && post.tries + 1 >= TRIES
            || fate == Fate::Transmitted && post.tries >= 2
        {
            give_up(cx, post, DropReason::RetryLimit);
        } else {
            // Meanwhile the node's other frames may go, and link state may find another way.
            let pause = frame_time(cx, 1500) * post.tries.min(1000).pow(2);
            let ready_at = (cx.now + cx.jitter(pause)).min(post.since + self.patience.max_age);
            self.queue.push_front(Post { ready_at, tries: post.tries + 1, ..post });
        }
    }

    pub fn unanswered(&self, cx: &mut Context<'_>, neighbour: Address) {
        self.gate.unanswered(cx, neighbour);
    }

    pub fn expire(&mut self, cx: &mut Context<'_>) {
        self.seen.expire(cx.now);
        if let Some(frame) = self.gate.overdue(cx) {
            self.transmitted(cx, frame, Fate::Failed);
        }
    }

    pub fn deadline(&self) -> Option<Duration> {
        let ready = self.queue.iter().map(|post| post.ready_at).filter(|_| self.gate.is_free());
        earliest(ready.min(), self.gate.deadline())
    }

    pub fn entries(&self) -> usize {
        self.queue.len() + self.seen.len()
    }

    fn enqueue(
        &mut self,
        host: &mut Host,
        ticket: Ticket,
        note: Vec<u8>,
        payload: Option<Payload>,
    ) {
        let post = Post { ticket, note, payload, since: host.now, ready_at: host.now, tries: 0 };
        if self.queue.len() >= CAPACITY {
            return give_up(host, post, DropReason::QueueFull);
        }
        let notes = self.queue.iter().take_while(|ahead| ahead.payload.is_none());
        self.queue
            .insert(if post.payload.is_none() { notes.count() } else { self.queue.len() }, post);
    }

    fn hand_over(&mut self, host: &mut Host, post: Post, next: Address) {
        let mut body = vec![POST];
        post.ticket.write(&mut body);
        body.extend(&post.note);
        let message = match &post.payload {
            Some(payload) => Outgoing::new("data", body).carrying(post.ticket.packet, payload),
            None => Outgoing::new("ack", body),
        };
        // A MAC that confirms nothing gets it three times.
        let message =
            if host.mac.link_unicast { message.confirmed_by(next) } else { message.to(next) };
        let again = post.payload.is_some() && (post.tries > 0 || post.ticket.hops == 0);
        self.gate.pass(host, message.again(again), (post, next));
    }
}
