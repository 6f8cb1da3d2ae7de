//! Numbers told in runs: the last of them, and a map of the eight before.

use std::collections::VecDeque;

use crate::protocol::kit::wire::{Buf, BufMut, Parsed, joined, list};
use crate::protocol::kit::{Address, Named};

/// The most runs of one kind in a frame.
const MOST_RUNS: usize = 12;
const MOST_UNTOLD: usize = 256;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Run {
    /// Whose numbers they are.
    pub node: Address,
    pub last: u32,
    /// Its lowest bit stands for the number just before.
    pub before: u8,
}

impl Run {
    pub fn numbers(self) -> impl Iterator<Item = u32> {
        let ages = (1..=8).filter(move |age| self.before >> (age - 1) & 1 == 1);
        [0].into_iter().chain(ages).map(move |age| self.last.wrapping_sub(age))
    }

    /// The size of the longest block whose numbers have this many bytes.
    pub const fn longest_block(width: usize) -> usize {
        1 + MOST_RUNS * (5 + width)
    }

    /// Nothing if there are none.
    pub fn describe(what: &str, runs: &[Self]) -> String {
        let run =
            |run: &Self| format!("{}#{}+{}", Named(run.node), run.last, run.before.count_ones());
        if runs.is_empty() {
            String::new()
        } else {
            format!(" {what} [{}]", joined(runs.iter().map(run)))
        }
    }

    pub fn write_block(runs: &[Self], width: usize, out: &mut Vec<u8>) {
        out.put_u8(runs.len() as u8);
        for run in runs {
            out.put_u32(run.node);
            out.put_uint(run.last.into(), width);
            out.put_u8(run.before);
        }
    }

    pub fn read_block(width: usize, bytes: &mut &[u8]) -> Parsed<Vec<Self>> {
        list(bytes.try_get_u8()?.into(), || {
            let (node, last) = (bytes.try_get_u32()?, bytes.try_get_uint(width)? as u32);
            Ok(Self { node, last, before: bytes.try_get_u8()? })
        })
    }
}

/// The numbers that a node has yet to tell.
#[derive(Default)]
pub struct News(VecDeque<(Address, u32)>);

impl News {
    pub fn add(&mut self, node: Address, number: u32) {
        if self.0.len() >= MOST_UNTOLD {
            self.0.pop_front();
        }
        self.0.push_back((node, number));
    }

    /// The runs for one frame. They also repeat the earlier numbers that the node `has`.
    pub fn take(&mut self, mut has: impl FnMut(Address, u32) -> bool) -> Vec<Run> {
        let mut runs = Vec::new();
        while runs.len() < MOST_RUNS
            && let Some((node, last)) = self.0.pop_back()
        {
            let held = (1..=8).filter(|&age| has(node, last.wrapping_sub(age)));
            let run = Run { node, last, before: held.fold(0, |map, age| map | 1 << (age - 1)) };
            self.0.retain(|&(of, number)| of != node || run.numbers().all(|told| told != number));
            runs.push(run);
        }
        runs
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_originals_examples() {
        let numbers = |before| Vec::from_iter(Run { node: 1, last: 50, before }.numbers());
        assert_eq!(numbers(0b1000_0001), [50, 49, 42]);
        assert_eq!(numbers(0b0111_1111), [50, 49, 48, 47, 46, 45, 44, 43]);

        let (mut news, heard) = (News::default(), [30, 42, 49, 50]);
        heard.into_iter().for_each(|number| news.add(1, number));
        let runs = news.take(|_, number| heard.contains(&number));
        let mut out = Vec::new();
        Run::write_block(&runs, 2, &mut out);
        assert_eq!(out, [2, 0, 0, 0, 1, 0, 50, 0b1000_0001, 0, 0, 0, 1, 0, 30, 0]);
        assert_eq!((Run::read_block(2, &mut &out[..]), news.len()), (Ok(runs), 0));
    }
}
