use super::{Link, NodeId};

/// Every node's links in one array, sorted by node and then by the other end.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Adjacency {
    starts: Vec<u32>,
    links: Vec<Link>,
}

impl Adjacency {
    pub fn node_count(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn link_count(&self) -> usize {
        self.links.len()
    }

    #[inline]
    pub fn of(&self, node: NodeId) -> &[Link] {
        &self.links[self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize]
    }

    /// The same links, each seen from its other end.
    pub fn reversed(&self) -> Self {
        let mut degrees = vec![0; self.node_count()];
        self.links.iter().for_each(|link| degrees[link.node as usize] += 1);
        let mut builder = Builder::new(degrees);
        for node in 0..self.node_count() as NodeId {
            self.of(node).iter().for_each(|link| builder.add(link.node, node, link.delivery));
        }
        builder.finish()
    }

    /// Keeps only some links, in place.
    pub fn retain(mut self, keep: impl Fn(&Link) -> bool) -> Self {
        let (mut start, mut kept) = (0, 0);
        for end in &mut self.starts[1..] {
            for at in start..*end as usize {
                self.links[kept] = self.links[at];
                kept += usize::from(keep(&self.links[at]));
            }
            (start, *end) = (*end as usize, kept as u32);
        }
        self.links.truncate(kept);
        self.links.shrink_to_fit();
        self
    }
}

/// Puts links in place as they come, given beforehand how many each node has.
pub(super) struct Builder {
    adjacency: Adjacency,
    next: Vec<u32>,
}

impl Builder {
    pub fn new(mut degrees: Vec<u32>) -> Self {
        let mut total = 0;
        degrees.push(0);
        degrees.iter_mut().for_each(|slot| total += std::mem::replace(slot, total));
        let links = vec![Link { node: 0, delivery: 0.0 }; total as usize];
        Self { next: degrees.clone(), adjacency: Adjacency { starts: degrees, links } }
    }

    pub fn add(&mut self, near: NodeId, far: NodeId, delivery: f64) {
        let next = &mut self.next[near as usize];
        self.adjacency.links[*next as usize] = Link { node: far, delivery };
        *next += 1;
    }

    pub fn finish(self) -> Adjacency {
        let Adjacency { starts, mut links } = self.adjacency;
        for span in starts.windows(2) {
            links[span[0] as usize..span[1] as usize].sort_unstable_by_key(|link| link.node);
        }
        Adjacency { starts, links }
    }
}
