//! The cxx bridge. It is private to our own headers and the ns-3 module, and may change in any
//! release. An `Err` becomes a C++ exception; times are in nanoseconds.
//!
//! Events and actions are not here: C++ takes them from `anypath.h`. What both interfaces pass has
//! its C name, so that it is one type to C++.

use crate::analysis::{
    Chain, Figures, all_pairs, all_pairs_at_rates, bounds, chain_at_rates, chain_from_table,
    finite_optimum, max_progress, multicast_costs, new_chain, place,
};
use crate::network::{
    Network, NetworkSpec, from_links, from_positions, network_options, new_network_spec,
};
use crate::oracle::{Oracle, new_oracle};
use crate::radio::{Fading, Propagation, named_radio, new_fading, shadowing};
use crate::rates::{RateList, RateNetwork, RateSolution, new_rate_list, solve_rates};
use crate::registry::{describe_header, header_length, parameters, protocol_named, protocols};
use crate::selection::{Rule, Solution, named_rule, solve};
use crate::settings::{Settings, new_settings};

fn version() -> &'static str {
    anypath::VERSION
}

#[cxx::bridge(namespace = "anypath::ffi")]
pub(crate) mod ffi {
    struct NetworkOption {
        name: String,
        help: String,
        default_value: String,
        is_switch: bool,
    }

    struct Radio {
        power_dbm: f64,
        threshold_dbm: f64,
        reference_loss_db: f64,
        beta: f64,
        sigma_db: f64,
    }

    #[derive(Clone, Copy, PartialEq)]
    struct Position {
        x: f64,
        y: f64,
        z: f64,
    }

    struct Link {
        source: u32,
        target: u32,
        delivery: f64,
    }

    enum ValueType {
        Time,
        Count,
        Real,
        Flag,
        Text,
    }

    struct Parameter {
        name: String,
        help: String,
        value_type: ValueType,
        ns3_default: String,
    }

    struct Protocol {
        name: String,
        ns3_type: String,
        multicast: bool,
    }

    #[namespace = ""]
    extern "Rust" {
        #[cxx_name = "anypath_rule"]
        type Rule;

        #[cxx_name = "anypath_settings"]
        type Settings;
        fn set(self: &mut Settings, name: &str, value: &str) -> Result<()>;
        fn get(self: &Settings, name: &str) -> Result<String>;
        fn copy(self: &Settings) -> Box<Settings>;
        fn needs_oracle(self: &Settings) -> bool;
        fn is_multicast(self: &Settings) -> bool;
        fn needs_known_links(self: &Settings) -> bool;
        fn overhears(self: &Settings) -> bool;
        fn owns_header(self: &Settings, header: &[u8]) -> bool;

        #[cxx_name = "anypath_oracle"]
        type Oracle;
        fn set_network(self: &Oracle, network: &Network, addresses: &[u32]) -> Result<()>;
        fn set_network_and_radio(self: &Oracle, network: &Network, addresses: &[u32])
        -> Result<()>;
        fn set_radio(self: &Oracle, spec: &NetworkSpec) -> Result<()>;
    }

    extern "Rust" {
        fn version() -> &'static str;

        type Propagation;
        fn named_radio(name: &str, beta: f64, sigma_db: f64) -> Result<Box<Propagation>>;
        fn shadowing(
            power_watts: f64,
            threshold_watts: f64,
            frequency_hertz: f64,
            beta: f64,
            sigma_db: f64,
        ) -> Result<Box<Propagation>>;
        fn delivery(self: &Propagation, distance: f64) -> Result<f64>;
        fn range(self: &Propagation, min_delivery: f64) -> Result<f64>;

        type Fading;
        fn new_fading(coherence: u64, correlation: f64, seed: u64) -> Result<Box<Fading>>;
        fn draw(self: &mut Fading, now: u64, from: u32, to: u32) -> f64;
        /// The same draw in standard deviations of shadowing; a lucky frame has more.
        fn gain(self: &mut Fading, now: u64, from: u32, to: u32) -> f64;

        type NetworkSpec;
        fn network_options() -> Vec<NetworkOption>;
        fn new_network_spec() -> Box<NetworkSpec>;
        fn copy(self: &NetworkSpec) -> Box<NetworkSpec>;
        fn set(self: &mut NetworkSpec, option: &str, value: &str) -> Result<()>;
        fn radio(self: &NetworkSpec) -> Result<Radio>;
        fn links_from_table(self: &NetworkSpec) -> bool;
        fn build(self: &NetworkSpec) -> Result<Box<Network>>;
        /// The links that the radio gives nodes at these positions.
        fn build_at(self: &NetworkSpec, positions: &[Position]) -> Result<Box<Network>>;

        type Network;
        fn from_links(
            node_count: usize,
            links: &[Link],
            positions: &[Position],
        ) -> Result<Box<Network>>;
        fn from_positions(
            positions: &[Position],
            radio: &Propagation,
            min_delivery: f64,
        ) -> Result<Box<Network>>;
        fn node_count(self: &Network) -> usize;
        fn name(self: &Network, node: u32) -> Result<String>;
        fn find(self: &Network, name: &str) -> Result<u32>;
        fn notes(self: &Network) -> String;
        /// Empty if the network has none.
        fn positions(self: &Network) -> Vec<Position>;
        fn links(self: &Network) -> Vec<Link>;
        /// The Markov mean, or NaN where delivery is not certain.
        fn predict(
            self: &Network,
            spec: &NetworkSpec,
            source: u32,
            destination: u32,
            algorithm: &str,
            candidates: &str,
        ) -> Result<f64>;

        fn named_rule(name: &str) -> Result<Box<Rule>>;

        type Solution;
        fn solve(
            network: &Network,
            destination: u32,
            rule: &Rule,
            limit: usize,
        ) -> Result<Box<Solution>>;
        fn candidates(self: &Solution, node: u32) -> Result<Vec<u32>>;
        fn cost(self: &Solution, node: u32) -> Result<f64>;

        type Chain;
        fn new_chain(
            network: &Network,
            solution: &Solution,
            max_transmissions: u32,
        ) -> Result<Box<Chain>>;
        fn chain_from_table(
            network: &Network,
            destination: u32,
            senders: &[u32],
            candidates: &[u32],
            max_transmissions: u32,
        ) -> Result<Box<Chain>>;
        fn summary(self: &Chain, source: u32) -> Result<Box<Figures>>;
        fn flow(self: &Chain, source: u32) -> Result<Box<Figures>>;
        fn pmf(self: &Chain, source: u32, length: usize) -> Result<Vec<f64>>;
        fn quantile(self: &Chain, source: u32, level: f64) -> Result<usize>;

        type Figures;
        fn number(self: &Figures, name: &str) -> Result<f64>;
        fn list(self: &Figures, name: &str) -> Result<Vec<f64>>;
        fn all_pairs(
            network: &Network,
            rule: &Rule,
            limit: usize,
            max_transmissions: u32,
        ) -> Result<Box<Figures>>;
        fn multicast_costs(network: &Network, source: u32, members: &[u32])
        -> Result<Box<Figures>>;
        fn max_progress(radio: &Propagation, candidates: usize) -> Result<Box<Figures>>;
        fn bounds(radio: &Propagation, candidates: usize, distance: f64) -> Result<Box<Figures>>;
        fn place(
            radio: &Propagation,
            candidates: usize,
            distance: f64,
            spacing: &str,
        ) -> Result<Box<Figures>>;
        fn finite_optimum(
            radio: &Propagation,
            candidates: usize,
            distance: f64,
            steps: usize,
        ) -> Result<Box<Figures>>;

        type RateList;
        fn new_rate_list() -> Box<RateList>;
        fn add(self: &mut RateList, mbps: f64, network: &Network);
        fn build(self: &mut RateList, bytes: u32, overhead_us: f64) -> Result<Box<RateNetwork>>;

        type RateNetwork;
        fn combined(self: &RateNetwork) -> Box<Network>;
        fn all_pairs_at_rates(
            network: &RateNetwork,
            rule: &Rule,
            limit: usize,
            max_transmissions: u32,
        ) -> Result<Box<Figures>>;

        type RateSolution;
        fn solve_rates(
            network: &RateNetwork,
            destination: u32,
            rule: &Rule,
            limit: usize,
        ) -> Result<Box<RateSolution>>;
        /// NaN for a node without candidates.
        fn rate(self: &RateSolution, node: u32) -> Result<f64>;
        fn candidates(self: &RateSolution, node: u32) -> Result<Vec<u32>>;
        fn cost_ms(self: &RateSolution, node: u32) -> Result<f64>;
        fn chain_at_rates(
            network: &RateNetwork,
            solution: &RateSolution,
            max_transmissions: u32,
        ) -> Result<Box<Chain>>;

        fn protocols() -> Vec<Protocol>;
        fn protocol_named(name: &str) -> Result<Protocol>;
        fn parameters(protocol: &str) -> Result<Vec<Parameter>>;
        fn new_settings(protocol: &str) -> Result<Box<Settings>>;

        fn new_oracle() -> Box<Oracle>;

        /// Zero if the frame is not ours.
        fn header_length(frame: &[u8]) -> usize;
        fn describe_header(header: &[u8]) -> Result<String>;
    }
}
