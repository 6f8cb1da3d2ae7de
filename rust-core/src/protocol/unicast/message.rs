//! The wire format of unicast routing.

use std::fmt;
use std::time::Duration;

use bytes::{Buf, BufMut};

use super::claim::Claim;
use crate::protocol::event::Named;
use crate::protocol::knowledge::Distance;
use crate::protocol::wire::{Malformed, Parsed, finish, list};
use crate::protocol::{Address, BROADCAST, PacketId};
use crate::selection::Limit;

const DATA: u8 = 1;
const ACK: u8 = 2;
const FLOOD: u8 = 3;
/// Set in the type byte when the sender's own distance ends the message.
const WITH_DISTANCE: u8 = 0x80;

/// The most candidates that a frame lists, whatever the limit.
pub(super) const MAX_CANDIDATES: usize = 64;
/// The most neighbours that a repeated flood names.
pub(super) const MAX_MISSING: usize = 4;

const PACKET_BYTES: usize = 12;
const CLAIM_BYTES: usize = 6;
const DATA_BYTES: usize = 1 + PACKET_BYTES + 4 + 4 + Distance::BYTES;
pub(super) const ACK_BYTES: usize = 1 + PACKET_BYTES + 4 + CLAIM_BYTES + Distance::BYTES;

/// The longest message that precedes a payload. A flood's is shorter than any data message.
pub(super) fn longest(limit: Limit) -> usize {
    DATA_BYTES + CLAIM_BYTES * limit.get().min(MAX_CANDIDATES)
}

/// How far a packet has come.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Journey {
    pub hops: u8,
    pub hop_limit: u8,
    /// Carried in whole milliseconds.
    pub age: Duration,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Data {
    pub packet: PacketId,
    pub journey: Journey,
    /// The level of the sender's own claim.
    pub level: u16,
    /// Bit n is set if the sender hears the candidate of rank n well.
    pub audible: u8,
    /// The candidates, best first.
    pub offers: Vec<Claim>,
    pub distance: Option<Distance>,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Ack {
    pub packet: PacketId,
    /// The node whose data frame this is about.
    pub sender: Address,
    /// The best claim that the acknowledging node knows.
    pub best: Claim,
    pub distance: Option<Distance>,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Flooded {
    pub packet: PacketId,
    pub journey: Journey,
    /// Neighbours that were not heard to have the packet, and should say so if they do.
    pub missing: Vec<Address>,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Message {
    Data(Data),
    Ack(Ack),
    Flood(Flooded),
}

impl Journey {
    pub fn start(hop_limit: u8) -> Self {
        Self { hops: 0, hop_limit, age: Duration::ZERO }
    }

    pub fn one_hop_on(self) -> Self {
        Self { hops: self.hops.saturating_add(1), ..self }
    }

    pub fn after(self, wait: Duration) -> Self {
        Self { age: self.age + wait, ..self }
    }

    pub fn may_continue(self) -> bool {
        self.hops < self.hop_limit
    }

    fn write(self, out: &mut Vec<u8>) {
        out.put_slice(&[self.hops, self.hop_limit]);
        out.put_u16(self.age.as_millis().try_into().unwrap_or(u16::MAX));
    }

    fn read(bytes: &mut &[u8]) -> Parsed<Self> {
        Ok(Self {
            hops: bytes.try_get_u8()?,
            hop_limit: bytes.try_get_u8()?,
            age: Duration::from_millis(bytes.try_get_u16()?.into()),
        })
    }
}

fn write_claim(claim: Claim, out: &mut Vec<u8>) {
    out.put_u32(claim.holder);
    out.put_u16(claim.level);
}

fn read_claim(bytes: &mut &[u8]) -> Parsed<Claim> {
    Ok(Claim { holder: bytes.try_get_u32()?, level: bytes.try_get_u16()? })
}

impl Message {
    pub fn bytes(&self) -> Vec<u8> {
        let (kind, packet, distance) = match self {
            Self::Data(data) => (DATA, data.packet, data.distance),
            Self::Ack(ack) => (ACK, ack.packet, ack.distance),
            Self::Flood(flood) => (FLOOD, flood.packet, None),
        };
        let mut out = Vec::with_capacity(64);
        out.put_u8(kind | if distance.is_some() { WITH_DISTANCE } else { 0 });
        for field in [packet.origin, packet.destination, packet.sequence] {
            out.put_u32(field);
        }
        match self {
            Self::Data(data) => {
                data.journey.write(&mut out);
                out.put_u16(data.level);
                out.put_slice(&[data.audible, data.offers.len() as u8]);
                data.offers.iter().for_each(|&offer| write_claim(offer, &mut out));
            }
            Self::Ack(ack) => {
                out.put_u32(ack.sender);
                write_claim(ack.best, &mut out);
            }
            Self::Flood(flood) => {
                flood.journey.write(&mut out);
                out.put_u8(flood.missing.len() as u8);
                flood.missing.iter().for_each(|&neighbour| out.put_u32(neighbour));
            }
        }
        if let Some(distance) = distance {
            distance.write(&mut out);
        }
        out
    }

    pub fn parse(mut bytes: &[u8]) -> Parsed<Self> {
        let bytes = &mut bytes;
        let kind = bytes.try_get_u8()?;
        let packet = PacketId {
            origin: bytes.try_get_u32()?,
            destination: bytes.try_get_u32()?,
            sequence: bytes.try_get_u32()?,
        };
        let distance = |bytes: &mut &[u8]| {
            (kind & WITH_DISTANCE != 0).then(|| Distance::read(bytes)).transpose()
        };
        let message = match (kind & !WITH_DISTANCE, packet.destination == BROADCAST) {
            (DATA, false) => Self::Data(Data {
                packet,
                journey: Journey::read(bytes)?,
                level: bytes.try_get_u16()?,
                audible: bytes.try_get_u8()?,
                offers: list(bytes.try_get_u8()?.into(), || read_claim(bytes))?,
                distance: distance(bytes)?,
            }),
            (ACK, _) => Self::Ack(Ack {
                packet,
                sender: bytes.try_get_u32()?,
                best: read_claim(bytes)?,
                distance: distance(bytes)?,
            }),
            (FLOOD, true) => Self::Flood(Flooded {
                packet,
                journey: Journey::read(bytes)?,
                missing: list(bytes.try_get_u8()?.into(), || Ok(bytes.try_get_u32()?))?,
            }),
            _ => return Err(Malformed),
        };
        finish(bytes, message)
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Data(Data { packet, journey, offers, .. }) => {
                write!(f, "data {packet} hops {} candidates", journey.hops)?;
                offers.iter().try_for_each(|offer| write!(f, " {}", Named(offer.holder)))
            }
            Self::Ack(Ack { packet, sender, best, .. }) => {
                write!(f, "ack {packet} from {} held by {}", Named(*sender), Named(best.holder))
            }
            Self::Flood(Flooded { packet, journey, missing }) => {
                write!(f, "flood {packet} hops {}", journey.hops)?;
                missing.iter().try_for_each(|&node| write!(f, " missing {}", Named(node)))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::selection::Advert;

    const PACKET: PacketId = PacketId { origin: 0x0A00_0001, destination: 9, sequence: 258 };
    const JOURNEY: Journey = Journey { hops: 2, hop_limit: 64, age: Duration::from_millis(300) };

    fn check(message: &Message, parts: &[&[u8]]) -> usize {
        let bytes = parts.concat();
        assert_eq!(message.bytes(), bytes);
        assert_eq!(Message::parse(&bytes).as_ref(), Ok(message));
        for cut in 0..bytes.len() {
            assert_eq!(Message::parse(&bytes[..cut]), Err(Malformed));
        }
        assert_eq!(Message::parse(&[&bytes[..], &[0]].concat()), Err(Malformed));
        bytes.len()
    }

    #[test]
    fn data_bytes() {
        let offers = vec![Claim { holder: 9, level: 0x4000 }, Claim { holder: 7, level: 0x4040 }];
        let data = Data {
            packet: PACKET,
            journey: JOURNEY,
            level: 0x4100,
            audible: 2,
            offers,
            distance: None,
        };
        let length = check(
            &Message::Data(data),
            &[
                &[1, 10, 0, 0, 1, 0, 0, 0, 9, 0, 0, 1, 2],
                &[2, 64, 1, 44, 0x41, 0, 2, 2],
                &[0, 0, 0, 9, 0x40, 0, 0, 0, 0, 7, 0x40, 0x40],
            ],
        );
        assert_eq!(length + Distance::BYTES, longest(Limit::new(2).unwrap()));
    }

    #[test]
    fn ack_bytes() {
        let advert = Advert { etx: 2.0, cost: 1.5, metric: 1.0 };
        let distance = Some(Distance { sequence: 5, advert });
        let ack = Ack { packet: PACKET, sender: 3, best: Claim { holder: 7, level: 1 }, distance };
        let length = check(
            &Message::Ack(ack),
            &[
                &[0x82, 10, 0, 0, 1, 0, 0, 0, 9, 0, 0, 1, 2],
                &[0, 0, 0, 3, 0, 0, 0, 7, 0, 1],
                &[0, 5, 0x40, 0, 0, 0, 0x3F, 0xC0, 0, 0, 0x3F, 0x80, 0, 0],
            ],
        );
        assert_eq!(length, ACK_BYTES);
    }

    #[test]
    fn flood_bytes() {
        let packet = PacketId { destination: BROADCAST, ..PACKET };
        check(
            &Message::Flood(Flooded { packet, journey: JOURNEY, missing: vec![4] }),
            &[&[3, 10, 0, 0, 1, 255, 255, 255, 255, 0, 0, 1, 2], &[2, 64, 1, 44, 1, 0, 0, 0, 4]],
        );
    }
}
