//! Networks and their options, for the bridge.

use anypath::analysis::Chain;
use anypath::network::{self, Position};
use anypath::selection::{self, Limit};
use anypath::{Result, rule_named};

use crate::bridge::ffi;
use crate::guard::guard;
use crate::radio::Propagation;

pub(crate) struct NetworkSpec(pub network::NetworkSpec);

/// A directed graph of delivery probabilities, perhaps with names and positions. It remembers its
/// radio; one made from links has the papers'. It also keeps the notes on how its files were read.
pub(crate) struct Network(pub network::Network, pub Propagation, pub Vec<String>);

impl From<ffi::Position> for Position {
    fn from(ffi::Position { x, y, z }: ffi::Position) -> Self {
        Self::new(x, y).at_height(z)
    }
}

pub(crate) fn network_options() -> Vec<ffi::NetworkOption> {
    let describe = |option: &network::NetworkOption| ffi::NetworkOption {
        name: option.name.into(),
        help: match option.value {
            "" => option.help.into(),
            value => format!("{} ({value})", option.help),
        },
        default_value: option.default.into(),
        is_switch: option.value.is_empty(),
    };
    network::NetworkSpec::OPTIONS.iter().map(describe).collect()
}

pub(crate) fn new_network_spec() -> Box<NetworkSpec> {
    Box::new(NetworkSpec(network::NetworkSpec::default()))
}

impl NetworkSpec {
    pub fn copy(&self) -> Box<Self> {
        Box::new(Self(self.0.clone()))
    }

    pub fn set(&mut self, option: &str, value: &str) -> Result<()> {
        guard(|| self.0.set(option, value))
    }

    pub fn radio(&self) -> Result<ffi::Radio> {
        let radio = guard(|| self.0.radio())?;
        let transceiver = radio.transceiver();
        Ok(ffi::Radio {
            power_dbm: transceiver.power_dbm(),
            threshold_dbm: transceiver.threshold_dbm(),
            reference_loss_db: transceiver.reference_loss_db(),
            beta: radio.beta(),
            sigma_db: radio.sigma_db(),
        })
    }

    pub fn links_from_table(&self) -> bool {
        self.0.links_from_table()
    }

    pub fn build(&self) -> Result<Box<Network>> {
        guard(|| {
            let (network, notes) = self.0.build_with_notes()?;
            Ok(Box::new(Network(network, self.0.radio()?.into(), notes)))
        })
    }

    pub fn build_at(&self, positions: &[ffi::Position]) -> Result<Box<Network>> {
        from_positions(positions, &guard(|| self.0.radio())?.into(), self.0.min_delivery())
    }
}

fn places(positions: &[ffi::Position]) -> Vec<Position> {
    positions.iter().map(|&position| position.into()).collect()
}

pub(crate) fn from_links(
    node_count: usize,
    links: &[ffi::Link],
    positions: &[ffi::Position],
) -> Result<Box<Network>> {
    guard(|| {
        let links = links.iter().map(|link| (link.source, link.target, link.delivery));
        let mut network = network::Network::from_links(node_count, links)?;
        if !positions.is_empty() {
            network = network.with_positions(places(positions))?;
        }
        Ok(Box::new(Network(network, Propagation::default(), Vec::new())))
    })
}

pub(crate) fn from_positions(
    positions: &[ffi::Position],
    radio: &Propagation,
    min_delivery: f64,
) -> Result<Box<Network>> {
    guard(|| {
        let network = network::Network::from_positions(places(positions), &*radio.0, min_delivery)?;
        Ok(Box::new(Network(network, radio.clone(), Vec::new())))
    })
}

impl Network {
    pub fn node_count(&self) -> usize {
        self.0.node_count()
    }

    pub fn name(&self, node: u32) -> Result<String> {
        guard(|| Ok(self.0.name(self.0.check(node)?).into_owned()))
    }

    pub fn find(&self, name: &str) -> Result<u32> {
        guard(|| self.0.find(name))
    }

    pub fn notes(&self) -> String {
        self.2.iter().map(|note| format!("{note}\n")).collect()
    }

    pub fn positions(&self) -> Vec<ffi::Position> {
        let positions = self.0.positions().unwrap_or_default().iter();
        positions.map(|&Position { x, y, z, .. }| ffi::Position { x, y, z }).collect()
    }

    pub fn links(&self) -> Vec<ffi::Link> {
        let from = |source| {
            let links = self.0.outgoing(source).iter();
            links.map(move |link| ffi::Link { source, target: link.node, delivery: link.delivery })
        };
        self.0.nodes().flat_map(from).collect()
    }

    pub fn predict(
        &self,
        spec: &NetworkSpec,
        source: u32,
        destination: u32,
        algorithm: &str,
        candidates: &str,
    ) -> Result<f64> {
        guard(|| {
            let limit: Limit = candidates.parse()?;
            let rule = rule_named(algorithm, &spec.0.radio()?, limit)?;
            let solution = selection::solve(&self.0, destination, &*rule, limit)?;
            Ok(Chain::new(&self.0, &solution)?.summary(source)?.mean.unwrap_or(f64::NAN))
        })
    }
}
