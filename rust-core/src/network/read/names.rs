//! Node ids: text, kept as typed.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::MAX_NODES;
use super::fault::{Fault, Parsed, ensure, fault, quoted};
use super::number::is_digits;
use super::rows::filled_lines;
use crate::network::NodeId;
use crate::network::float_id::whole_float;

const MAX_ID_BYTES: usize = 256;

/// Numbers the ids of a file in the order they come.
#[derive(Debug, Default)]
pub(super) struct Names {
    index: FxHashMap<Box<str>, NodeId>,
    pub ids: Vec<String>,
    lines: Vec<u64>,
}

/// Spellings that look the same on a screen are one id.
fn key(id: &str) -> Cow<'_, str> {
    if id.is_ascii() { id.into() } else { id.replace('\u{a0}', " ").nfc().collect() }
}

impl Names {
    pub fn of(ids: impl Iterator<Item = impl AsRef<str>>) -> Self {
        let mut names = Self::default();
        for id in ids {
            names.push(id.as_ref(), 0);
        }
        names
    }

    pub fn get(&self, id: &str) -> Option<NodeId> {
        self.index.get(&*key(id)).copied()
    }

    /// The node with this id, or the one that [`settle_floats`](Self::settle_floats) made of it.
    pub fn get_or_whole(&self, id: &str) -> Option<NodeId> {
        self.get(id).or_else(|| self.get(&whole_float(id)?))
    }

    /// The node with this id, which is added if it is new.
    pub fn add(&mut self, id: &str, line: u64) -> Parsed<NodeId> {
        if let Some(node) = self.get(id) {
            return Ok(node);
        }
        ensure!(!id.is_empty(), "a node id is missing");
        let fits = id.len() <= MAX_ID_BYTES;
        ensure!(fits, "the id {} is longer than the limit of {MAX_ID_BYTES} bytes", quoted(id));
        ensure!(!id.contains('\n'), "the id {} has a line break in it", quoted(id));
        ensure!(self.len() < MAX_NODES, "more than the limit of {MAX_NODES} nodes");
        Ok(self.push(id, line))
    }

    /// Gives a node another spelling of its id, which no node may have yet.
    pub fn respell(&mut self, node: NodeId, id: &str) {
        let old = std::mem::replace(&mut self.ids[node as usize], id.to_owned());
        self.index.remove(&*key(&old));
        self.index.insert(key(id).into(), node);
    }

    pub fn listed_twice(&self, node: NodeId, advice: &str) -> Fault {
        fault!("node {} is already given on line {}{advice}", self.quoted(node), self.line(node))
    }

    fn push(&mut self, id: &str, line: u64) -> NodeId {
        let node = self.len() as NodeId;
        self.index.insert(key(id).into(), node);
        self.ids.push(id.to_owned());
        self.lines.push(line);
        node
    }

    /// Turns `3.0` into `3` if all ids are whole numbers, as numpy and pandas save those in an array
    /// of floats. Refuses a number that is written in two ways, which would split its node.
    pub fn settle_floats(&mut self) -> Parsed<()> {
        let all_whole = self.ids.iter().all(|id| is_digits(id) || whole_float(id).is_some());
        for node in 0..self.len() as NodeId {
            let id = self.name(node);
            let Some(whole) = whole_float(id) else { continue };
            let (alone, line) = (self.get(&whole).is_none(), self.line(node));
            ensure!(alone, line, "the ids '{whole}' and '{id}' both occur; write them alike");
            if all_whole {
                self.respell(node, &whole);
            }
        }
        Ok(())
    }

    /// Refuses a comment that could as well be a row about a node whose id starts with `#`.
    pub fn check_comments(&self, text: &str) -> Parsed<()> {
        if self.ids.iter().any(|id| id.starts_with('#')) {
            for (line, row) in filled_lines(text) {
                let first = row.trim().split([',', ';', '\t', ' ']).next().unwrap_or_default();
                let is_id = first.starts_with('#') && self.get(first).is_some();
                ensure!(!is_id, line, "# starts a comment; put an id that has it in quotes");
            }
        }
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.ids.len()
    }

    pub fn name(&self, node: NodeId) -> &str {
        &self.ids[node as usize]
    }

    pub fn quoted(&self, node: NodeId) -> String {
        quoted(self.name(node))
    }

    /// The line that first names a node.
    pub fn line(&self, node: NodeId) -> u64 {
        self.lines[node as usize]
    }

    /// The ids in order, whole numbers by value and then the rest as text, and each node's place.
    pub fn in_order(&self) -> (Vec<String>, Vec<NodeId>) {
        let mut order: Vec<_> = (0..self.len() as NodeId).collect();
        let place = |id| (str::parse(id).unwrap_or(u64::MAX), key(id));
        order.sort_by_cached_key(|&node| place(self.name(node)));
        let mut index = vec![0; order.len()];
        for (new, &old) in (0..).zip(&order) {
            index[old as usize] = new;
        }
        (order.iter().map(|&node| self.name(node).to_owned()).collect(), index)
    }
}
