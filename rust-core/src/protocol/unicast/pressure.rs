//! The neighbours that have asked for a pause. Without one, a source would spend the medium on
//! packets that a relay then drops.

use std::collections::BTreeMap;
use std::time::Duration;

use crate::protocol::{Address, Class};

const MAX_PAUSES: usize = 1024;

/// A neighbour, a destination and a class.
pub(super) type Outlet = (Address, Address, Class);

/// When each request was last heard.
#[derive(Debug, Default)]
pub(super) struct Pressure(BTreeMap<Outlet, Duration>);

impl Pressure {
    pub fn hear(&mut self, now: Duration, outlet: Outlet, congested: bool) {
        if congested {
            self.0.retain(|_, &mut at| now < at + Duration::from_secs(5));
            if self.0.len() < MAX_PAUSES {
                self.0.insert(outlet, now);
            }
        } else {
            self.0.remove(&outlet);
        }
    }

    pub fn heard_at(&self, outlet: Outlet) -> Option<Duration> {
        self.0.get(&outlet).copied()
    }

    pub fn entries(&self) -> usize {
        self.0.len()
    }
}
