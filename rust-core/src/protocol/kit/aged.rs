use std::collections::VecDeque;
use std::hash::Hash;
use std::time::Duration;

use rustc_hash::FxHashMap;

/// A map that forgets an entry a fixed time after it was first put in, or earlier when full.
/// It cannot be iterated, so hash order never shows.
#[derive(Debug)]
pub struct AgedMap<K, V> {
    entries: FxHashMap<K, V>,
    arrivals: VecDeque<(Duration, K)>,
    life: Duration,
    capacity: usize,
}

impl<K: Hash + Eq + Copy, V> AgedMap<K, V> {
    /// An empty map, whose entries last for `life`.
    pub fn new(life: Duration, capacity: usize) -> Self {
        Self { entries: FxHashMap::default(), arrivals: VecDeque::new(), life, capacity }
    }

    /// An entry, unless it has been forgotten.
    pub fn get(&mut self, now: Duration, key: K) -> Option<&mut V> {
        self.forget(now, self.capacity);
        self.entries.get_mut(&key)
    }

    /// The entry for a key, put in as `fresh` if there is none.
    pub fn get_or(&mut self, now: Duration, key: K, fresh: V) -> &mut V {
        self.forget(now, self.capacity);
        if self.len() >= self.capacity && !self.entries.contains_key(&key) {
            self.forget(now, self.capacity.saturating_sub(1));
        }
        self.entries.entry(key).or_insert_with(|| {
            self.arrivals.push_back((now, key));
            fresh
        })
    }

    /// Puts an entry in unless the key is present, and says whether it did.
    pub fn insert_new(&mut self, now: Duration, key: K, value: V) -> bool {
        let new = self.get(now, key).is_none();
        if new {
            self.get_or(now, key, value);
        }
        new
    }

    /// Frees what it has forgotten. Every lookup does so too.
    pub fn expire(&mut self, now: Duration) {
        self.forget(now, self.capacity);
    }

    /// Whether there is none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of entries.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    fn forget(&mut self, now: Duration, keep: usize) {
        while let Some(&(since, key)) = self.arrivals.front() {
            if self.arrivals.len() <= keep && now < since + self.life {
                break;
            }
            self.arrivals.pop_front();
            self.entries.remove(&key);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn entries_go_by_age_and_by_number() {
        let at = Duration::from_secs;
        let mut map = AgedMap::new(at(10), 2);
        assert!(map.insert_new(at(0), 'a', ()) && !map.insert_new(at(9), 'a', ()));
        assert!(map.insert_new(at(10), 'a', ()));
        assert!(map.insert_new(at(11), 'b', ()) && map.insert_new(at(12), 'c', ()));
        assert_eq!((map.get(at(12), 'a').is_some(), map.len()), (false, 2));
    }
}
