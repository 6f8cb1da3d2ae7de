//! What MORP, ODMRP and ADMR share.

mod deliveries;
mod leases;
mod outbox;

use std::time::Duration;

use bytes::Buf;
pub(super) use deliveries::Deliveries;
pub(super) use leases::Leases;
pub(super) use outbox::Outbox;

use super::context::Host;
use super::event::is_group;
use super::parameter::{PERIOD, parameters};
use super::wire::{Malformed, Parsed};
use super::{Address, DropReason, Outcome, PacketId, Payload};

parameters! {
    pub(super) struct Bounds {
        /// The most packets that a node holds for relaying.
        "QueueLength" queue_length: usize = "256" in 1..=100_000;
        /// The most entries in each table of sources or groups.
        "TableSize" table_size: usize = "1024" in 1..=1_000_000;
        /// How long a member remembers a packet, so that a late copy is not delivered again.
        "DeliveryMemory" delivery_memory: Duration = "600s" in PERIOD;
    }
}

impl Bounds {
    /// The most entries in a table that has one for each recent packet.
    pub fn cache_size(&self) -> usize {
        self.table_size * 16
    }
}

/// A counter that starts at the node's first sequence number.
#[derive(Debug, Default)]
pub(super) struct Counter(u32);

impl Counter {
    pub fn next(&mut self, host: &Host) -> u32 {
        let number = host.first_sequence.wrapping_add(self.0);
        self.0 = self.0.wrapping_add(1);
        number
    }
}

/// Accepts the application's packet and loops it back to a source that is a member. Returns it
/// unless it may not leave the node.
pub(super) fn originate(
    host: &mut Host,
    counter: &mut Counter,
    group: Address,
    payload: Payload,
    hop_limit: u8,
) -> Option<(PacketId, Payload)> {
    let packet =
        PacketId { origin: host.address, destination: group, sequence: counter.next(host) };
    host.report(packet, &payload, Outcome::Originated);
    if host.is_member(group) {
        host.deliver(packet, &payload, 0);
    }
    if hop_limit == 0 {
        host.discard(packet, payload, DropReason::HopLimit);
        return None;
    }
    Some((packet, payload))
}

pub(super) fn read_group(bytes: &mut &[u8]) -> Parsed<Address> {
    Some(bytes.try_get_u32()?).filter(|&group| is_group(group)).ok_or(Malformed)
}

/// Items as text, with commas between.
pub(super) fn joined<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

/// The latest time up to `now` that lies whole periods after `start`.
pub(super) fn last_tick(start: Duration, now: Duration, period: Duration) -> Duration {
    now - Duration::from_nanos(((now - start).as_nanos() % period.as_nanos()) as u64)
}
