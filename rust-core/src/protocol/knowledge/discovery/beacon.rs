//! The wire format of a beacon.

use std::fmt;
use std::ops::RangeInclusive;
use std::time::Duration;

use bytes::{Buf, BufMut};

use super::state::{
    NOT_FORWARDING, State, WITH_POSITION, read_items, read_position, write_items, write_position,
};
use crate::network::Position;
use crate::protocol::kit::Distance;
use crate::protocol::kit::wire::{Malformed, Parsed, finish, flag, list};
use crate::protocol::knowledge::prefixes::Prefix;
use crate::protocol::vocabulary::{Address, Named};

const WITH_REPORT: u8 = 0x40;
const WITH_SIGNALS: u8 = 0x20;
const WITH_STATES: u8 = 0x08;
const WANTS_STATES: u8 = 0x04;
/// In a request's flags.
const NEAR: u8 = 0x02;
/// In an entry's flags, and in a prefix's length.
const WITH_PREFIXES: u8 = 0x40;
const DIRECT: u8 = 0x80;
const INTERVAL_UNIT: Duration = Duration::from_millis(10);

/// The most groups that one node can announce.
pub(super) const MAX_GROUPS: usize = 63;
/// The most prefixes that one node can announce.
pub(super) const MAX_PREFIXES: usize = 128;
/// A beacon with a position and an empty report.
pub(super) const FIXED_BYTES: usize = 5 + 12 + 9;
pub(super) const LINK_BYTES: usize = 5;
pub(super) const REQUEST_BYTES: usize = 13;

#[derive(Debug, Clone, PartialEq, Default)]
pub(crate) struct Beacon {
    /// The time between the sender's periodic beacons.
    pub(super) interval: Duration,
    pub(super) position: Option<Position>,
    /// The sender relays for nobody.
    pub(super) not_forwarding: bool,
    pub(super) report: Option<Report>,
    pub(super) requests: Vec<Request>,
    pub(super) entries: Vec<Entry>,
    pub(super) states: Vec<State>,
    /// The sender lacks the link state of a node that it has heard of.
    pub(super) wants_states: bool,
}

/// How well the sender hears its neighbours, in 255ths.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Report {
    /// A node in this range that is not listed is not heard.
    pub covers: RangeInclusive<Address>,
    pub links: Vec<(Address, u8)>,
    /// The mean signal of each link in whole decibels, if the sender measures that.
    pub signals: Vec<i8>,
}

/// A call for a destination to announce itself.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Request {
    pub destination: Address,
    /// The oldest sequence number that would do; any, if none.
    pub sequence: Option<u16>,
    pub asker: Address,
    pub number: u16,
    /// Only the asker's neighbours are asked, so it is not passed on.
    pub near: bool,
}

/// What a destination says of itself.
#[derive(Debug, Clone, PartialEq, Default)]
pub(super) struct Profile {
    pub position: Option<Position>,
    pub groups: Vec<Address>,
    pub prefixes: Vec<Prefix>,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Entry {
    pub destination: Address,
    pub distance: Distance,
    pub profile: Profile,
}

impl Entry {
    pub fn bytes(&self) -> usize {
        let Profile { position, groups, prefixes } = &self.profile;
        5 + Distance::BYTES
            + position.map_or(0, |_| 12)
            + 4 * groups.len()
            + usize::from(!prefixes.is_empty())
            + 5 * prefixes.len()
    }

    fn write(&self, out: &mut Vec<u8>) {
        let Profile { position, groups, prefixes } = &self.profile;
        out.put_u32(self.destination);
        self.distance.write(out);
        let flags =
            flag(position.is_some(), WITH_POSITION) | flag(!prefixes.is_empty(), WITH_PREFIXES);
        out.put_u8(flags | groups.len() as u8);
        write_position(*position, out);
        groups.iter().for_each(|&group| out.put_u32(group));
        out.extend((!prefixes.is_empty()).then_some(prefixes.len() as u8));
        for prefix in prefixes {
            out.put_u32(prefix.address);
            out.put_u8(prefix.length | flag(prefix.direct, DIRECT));
        }
    }

    fn read(bytes: &mut &[u8]) -> Parsed<Self> {
        let (destination, distance) = (bytes.try_get_u32()?, Distance::read(bytes)?);
        let flags = bytes.try_get_u8()?;
        let position = read_position(flags, bytes)?;
        let groups = list(usize::from(flags) & MAX_GROUPS, || Ok(bytes.try_get_u32()?))?;
        let count = if flags & WITH_PREFIXES == 0 { 0 } else { bytes.try_get_u8()?.into() };
        let prefixes = list(count, || {
            let (address, byte) = (bytes.try_get_u32()?, bytes.try_get_u8()?);
            let (length, direct) = (byte & !DIRECT, byte & DIRECT != 0);
            (length <= 32 && count <= MAX_PREFIXES)
                .then_some(Prefix { address, length, direct })
                .ok_or(Malformed)
        })?;
        Ok(Self { destination, distance, profile: Profile { position, groups, prefixes } })
    }
}

impl Request {
    fn write(self, out: &mut Vec<u8>) {
        out.put_u32(self.destination);
        out.put_u8(u8::from(self.sequence.is_some()) | if self.near { NEAR } else { 0 });
        out.put_u16(self.sequence.unwrap_or(0));
        out.put_u32(self.asker);
        out.put_u16(self.number);
    }

    fn read(bytes: &mut &[u8]) -> Parsed<Self> {
        let (destination, flags) = (bytes.try_get_u32()?, bytes.try_get_u8()?);
        Ok(Self {
            destination,
            sequence: (flags & !NEAR != 0).then_some(bytes.try_get_u16()?),
            asker: bytes.try_get_u32()?,
            number: bytes.try_get_u16()?,
            near: flags & NEAR != 0,
        })
    }
}

impl Beacon {
    /// Each list must hold at most 255 items.
    pub(super) fn bytes(&self) -> Vec<u8> {
        let mut out = Vec::with_capacity(256);
        let signals = self.report.as_ref().is_some_and(|report| !report.signals.is_empty());
        out.put_u8(
            flag(self.position.is_some(), WITH_POSITION)
                | flag(self.report.is_some(), WITH_REPORT)
                | flag(signals, WITH_SIGNALS)
                | flag(self.not_forwarding, NOT_FORWARDING)
                | flag(!self.states.is_empty(), WITH_STATES)
                | flag(self.wants_states, WANTS_STATES),
        );
        out.put_u16(self.interval.div_duration_f64(INTERVAL_UNIT).ceil() as u16);
        write_position(self.position, &mut out);
        if let Some(Report { covers, links, signals }) = &self.report {
            out.put_u32(*covers.start());
            out.put_u32(*covers.end());
            write_items(links, &mut out);
            signals.iter().for_each(|&signal| out.put_i8(signal));
        }
        out.put_u8(self.requests.len() as u8);
        self.requests.iter().for_each(|request| request.write(&mut out));
        out.put_u8(self.entries.len() as u8);
        self.entries.iter().for_each(|entry| entry.write(&mut out));
        if !self.states.is_empty() {
            out.put_u8(self.states.len() as u8);
            self.states.iter().for_each(|state| state.write(&mut out));
        }
        out
    }

    pub fn parse(mut bytes: &[u8]) -> Parsed<Self> {
        let bytes = &mut bytes;
        let flags = bytes.try_get_u8()?;
        let interval = INTERVAL_UNIT * u32::from(bytes.try_get_u16()?.max(1));
        let position = read_position(flags, bytes)?;
        let mut report = None;
        if flags & WITH_REPORT != 0 {
            let covers = bytes.try_get_u32()?..=bytes.try_get_u32()?;
            let links = read_items(bytes)?;
            let measured = if flags & WITH_SIGNALS == 0 { 0 } else { links.len() };
            let signals = list(measured, || Ok(bytes.try_get_i8()?))?;
            report = Some(Report { covers, links, signals });
        }
        let requests = list(bytes.try_get_u8()?.into(), || Request::read(bytes))?;
        let entries = list(bytes.try_get_u8()?.into(), || Entry::read(bytes))?;
        let count = if flags & WITH_STATES == 0 { 0 } else { bytes.try_get_u8()?.into() };
        let states = list(count, || State::read(bytes))?;
        let (not_forwarding, wants_states) =
            (flags & NOT_FORWARDING != 0, flags & WANTS_STATES != 0);
        finish(
            bytes,
            Self {
                interval,
                position,
                not_forwarding,
                report,
                requests,
                entries,
                states,
                wants_states,
            },
        )
    }
}

impl fmt::Display for Beacon {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "beacon")?;
        if let Some(report) = &self.report {
            write!(f, " hears {}", report.links.len())?;
        }
        for state in &self.states {
            write!(f, " links of {}#{}", Named(state.origin), state.sequence)?;
        }
        if self.wants_states {
            write!(f, " wants links")?;
        }
        for request in &self.requests {
            write!(f, " seeks {}", Named(request.destination))?;
        }
        self.entries.iter().try_for_each(|Entry { destination, distance, .. }| {
            write!(f, " {}#{}={:.2}", Named(*destination), distance.sequence, distance.advert.cost)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::selection::Advert;

    #[test]
    fn literal_bytes() {
        let distance = Distance { sequence: 7, advert: Advert::UNREACHABLE };
        let profile = Profile { position: None, groups: vec![0xE100_0001], prefixes: vec![] };
        let entry = Entry { destination: 9, distance, profile };
        let beacon = Beacon {
            interval: Duration::from_secs(3),
            position: Some(Position::new(1.0, 2.0)),
            not_forwarding: false,
            states: Vec::new(),
            wants_states: false,
            report: Some(Report {
                covers: 0..=Address::MAX,
                links: vec![(4, 128)],
                signals: vec![],
            }),
            requests: vec![Request {
                destination: 8,
                sequence: Some(3),
                asker: 2,
                number: 1,
                near: false,
            }],
            entries: vec![entry.clone()],
        };
        let infinity = [0x7F, 0x80, 0, 0];
        let bytes = [
            &[0xC0, 1, 44][..],
            &[0x3F, 0x80, 0, 0, 0x40, 0, 0, 0, 0, 0, 0, 0],
            &[0, 0, 0, 0, 255, 255, 255, 255, 1, 0, 0, 0, 4, 128],
            &[1, 0, 0, 0, 8, 1, 0, 3, 0, 0, 0, 2, 0, 1],
            &[1, 0, 0, 0, 9, 0, 7],
            &infinity.repeat(3),
            &[1, 225, 0, 0, 1],
        ]
        .concat();
        assert_eq!(beacon.bytes(), bytes);
        assert_eq!(Beacon::parse(&bytes), Ok(beacon));
        assert_eq!(bytes.len(), FIXED_BYTES + LINK_BYTES + REQUEST_BYTES + entry.bytes());
        assert!((0..bytes.len()).all(|cut| Beacon::parse(&bytes[..cut]).is_err()));
    }

    #[test]
    fn prefixes_follow_the_groups() {
        let prefixes =
            Prefix::all(&[(0, 0)], false).chain(Prefix::all(&[(0x0A00_0000, 8)], true)).collect();
        let distance = Distance { sequence: 7, advert: Advert::DESTINATION };
        let entry =
            Entry { destination: 9, distance, profile: Profile { prefixes, ..Profile::default() } };
        let beacon = Beacon {
            interval: INTERVAL_UNIT,
            not_forwarding: true,
            entries: vec![entry.clone()],
            ..Beacon::default()
        };
        let start = [0x10, 0, 1, 0, 1, 0, 0, 0, 9, 0, 7];
        let bytes = [&start[..], &[0; 12], &[0x40, 2, 0, 0, 0, 0, 0, 10, 0, 0, 0, 0x88]].concat();
        assert_eq!(bytes.len(), 5 + entry.bytes());
        assert_eq!((beacon.bytes(), Beacon::parse(&bytes)), (bytes.clone(), Ok(beacon)));
    }

    #[test]
    fn signals_follow_the_links() {
        let report = Report { covers: 1..=9, links: vec![(4, 128), (5, 9)], signals: vec![30, -2] };
        let beacon = Beacon { interval: INTERVAL_UNIT, report: Some(report), ..Beacon::default() };
        let links = [2, 0, 0, 0, 4, 128, 0, 0, 0, 5, 9];
        let bytes = [&[0x60, 0, 1, 0, 0, 0, 1, 0, 0, 0, 9][..], &links, &[30, 254, 0, 0]].concat();
        assert_eq!((beacon.bytes(), Beacon::parse(&bytes)), (bytes.clone(), Ok(beacon)));
    }
}
