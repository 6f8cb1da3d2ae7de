//! The nodes and links that a reader has found, whatever the format.

use super::MAX_LINKS;
use super::fault::{Parsed, ensure, fault};
use super::names::Names;
use crate::network::{NodeId, Position};

/// A source and a target.
pub(super) type Ends = (NodeId, NodeId);

#[derive(Debug, Clone, Copy)]
pub(super) struct Entry {
    pub ends: Ends,
    pub delivery: f64,
    pub line: u64,
}

#[derive(Debug, Default)]
pub(super) struct LinkSet {
    pub names: Names,
    /// One for each node, if the file has them.
    pub positions: Option<Vec<Position>>,
    /// What the file was read as, if that rests on a guess.
    pub guess: Option<String>,
    pub links: Vec<Entry>,
}

impl LinkSet {
    pub fn add_ends(&mut self, [source, target]: [&str; 2], line: u64) -> Parsed<Ends> {
        Ok((self.names.add(source, line)?, self.names.add(target, line)?))
    }

    /// Adds a directed link. One from a node to itself means nothing, and is passed over.
    pub fn add(&mut self, ends: Ends, delivery: f64, line: u64) -> Parsed<()> {
        ensure!(self.links.len() < MAX_LINKS, "more than the limit of {MAX_LINKS} links");
        self.links.extend((ends.0 != ends.1).then_some(Entry { ends, delivery, line }));
        Ok(())
    }

    /// Ends a list of rows: settles its ids, and refuses repeats of a link that disagree.
    pub fn checked(mut self, text: &str) -> Parsed<Self> {
        self.names.settle_floats()?;
        self.names.check_comments(text)?;
        self.links.sort_unstable_by_key(|link| (link.ends, link.line));
        let repeats = self.links.windows(2).filter(|pair| pair[0].ends == pair[1].ends);
        let conflicts = repeats.filter(|pair| pair[0].delivery != pair[1].delivery);
        if let Some(&[Entry { ends, delivery, line }, second]) = conflicts.min_by_key(|p| p[1].line)
        {
            let [from, to] = [ends.0, ends.1].map(|node| self.names.quoted(node));
            let here =
                format!("the link from {from} to {to} has delivery {} here", second.delivery);
            return Err(fault!(second.line, "{here} but {delivery} on line {line}"));
        }
        self.links.dedup_by_key(|link| link.ends);
        Ok(self)
    }

    /// Keeps the best of parallel links.
    pub fn keep_best(&mut self) {
        self.links
            .sort_unstable_by(|a, b| a.ends.cmp(&b.ends).then(b.delivery.total_cmp(&a.delivery)));
        self.links.dedup_by_key(|link| link.ends);
    }

    /// Gives each link's delivery to its reverse too, unless that is listed.
    pub fn fill_reverse(&mut self) {
        let reverse = |link: &Entry| Entry { ends: (link.ends.1, link.ends.0), ..*link };
        let reversed: Vec<_> = self.links.iter().map(reverse).collect();
        self.links.extend(reversed);
        // The sort is stable, so a listed link comes before one that was filled in.
        self.links.sort_by_key(|link| link.ends);
        self.links.dedup_by_key(|link| link.ends);
    }
}
