//! How a protocol has payloads mixed and decoded.

use super::host::Host;
use crate::protocol::vocabulary::{Action, Combination, PacketId, Payload};

impl Host {
    /// Has the caller add up payloads, each times its coefficient. The sum is a new loan, as long as
    /// the longest part and in the class of the first.
    pub fn mix(&mut self, parts: &[(u8, &Payload)]) -> Payload {
        let bytes = parts.iter().map(|(_, part)| part.bytes()).max().unwrap_or(0);
        self.combine(parts, bytes, None)
    }

    /// The same for a sum that is an application's packet again. The caller cuts it to its size,
    /// and gives it back whatever it keeps beside a packet's bytes, such as ns-3's tags.
    pub fn decode(&mut self, parts: &[(u8, &Payload)], packet: PacketId, bytes: u32) -> Payload {
        self.combine(parts, bytes, Some(packet))
    }

    fn combine(
        &mut self,
        parts: &[(u8, &Payload)],
        bytes: u32,
        packet: Option<PacketId>,
    ) -> Payload {
        self.combinations = self.combinations.wrapping_add(1);
        // With the address in it, a caller can keep the loans of all its nodes in one map.
        let payload =
            1 << 63 | u64::from(self.address) << 31 | u64::from(self.combinations << 1 >> 1);
        let class = parts.first().map(|(_, part)| part.class()).unwrap_or_default();
        let used = parts.iter().filter(|(coefficient, _)| *coefficient != 0);
        let parts = used.map(|(coefficient, part)| (*coefficient, part.handle())).collect();
        self.actions.push(Action::Combine(Combination { payload, bytes, parts, packet }));
        Payload::new(payload, bytes).with_class(class)
    }

    /// Random coefficients, not all zero, from the node's seed.
    pub fn coefficients(&mut self, count: usize) -> Vec<u8> {
        loop {
            let drawn: Vec<_> = (0..count).map(|_| (self.random() * 256.0) as u8).collect();
            if count == 0 || drawn.iter().any(|&coefficient| coefficient != 0) {
                return drawn;
            }
        }
    }
}
