//! A rule that `anypath-export` sends through the C interface is still the same rule.

use std::sync::Arc;

use anypath::network::{Layout, NodeId};
use anypath::radio::Shadowing;
use anypath::selection::{self, Limit, Order, View};
use anypath::{Error, Result};

use crate::network::Network;
use crate::selection::{Rule, solve};

type Select = Box<dyn Fn(&View<'_>) -> Result<Vec<NodeId>> + Send + Sync>;

struct Mine(Order, Select);

impl selection::Rule for Mine {
    fn name(&self) -> &str {
        "mine"
    }

    fn order(&self) -> Order {
        self.0
    }

    fn select(&self, view: &View<'_>) -> Result<Vec<NodeId>> {
        self.1(view)
    }
}

fn export(make: impl FnOnce() -> Mine) -> Option<Box<Rule>> {
    let mut rule = std::ptr::null_mut();
    // SAFETY: it writes one pointer, which is a boxed rule after a success.
    unsafe {
        (anypath_export::export(make, &raw mut rule) == 0).then(|| Box::from_raw(rule.cast()))
    }
}

fn network() -> Network {
    let (radio, positions) =
        (Shadowing::default(), Layout::Random.positions(20, 400.0, 1).unwrap());
    Network(
        anypath::network::Network::from_positions(positions, &radio, 0.1).unwrap(),
        radio.into(),
        Vec::new(),
    )
}

#[test]
fn every_built_in_rule_chooses_the_same() {
    let (network, limit) = (network(), Limit::new(2).unwrap());
    for name in anypath::RULE_NAMES {
        let inner = anypath::rule_named(name, &Shadowing::default(), limit).unwrap();
        let wrap = |inner: Arc<dyn selection::Rule>| {
            Mine(inner.order(), Box::new(move |view| inner.select(view)))
        };
        let direct = selection::solve(&network.0, 19, &wrap(inner.clone()), limit).unwrap();
        let exported = solve(&network, 19, &export(|| wrap(inner)).unwrap(), 2).unwrap();
        assert!(!direct.candidates(0).is_empty());
        assert_eq!(exported.0, direct, "{name}");
    }
}

#[test]
fn an_error_or_a_panic_is_a_refusal() {
    let refusal = |select: Select| {
        let rule = export(|| Mine(Order::Etx, select)).unwrap();
        solve(&network(), 19, &rule, 2).err().unwrap()
    };
    let tired = Error::rule("mine", "tired");
    assert_eq!(refusal(Box::new(|_| Err(Error::rule("mine", "tired")))), tired);
    assert_eq!(refusal(Box::new(|_| panic!())), Error::rule("mine", "panicked"));
    assert!(export(|| panic!()).is_none());
}
