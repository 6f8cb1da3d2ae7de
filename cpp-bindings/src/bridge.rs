//! The cxx bridge. It is private to our own headers and the ns-3 module, and may change in any
//! release. An `Err` becomes a C++ exception; times are in nanoseconds.

use crate::analysis::{
    Chain, Figures, all_pairs, all_pairs_at_rates, bounds, chain_at_rates, chain_from_table,
    finite_optimum, max_progress, new_chain, place,
};
use crate::network::{
    Network, NetworkSpec, from_links, from_positions, network_options, new_network_spec,
};
use crate::protocol::{
    Node, Oracle, Settings, default_setup, describe_header, header_length, new_node, new_node_on,
    new_oracle, new_settings, parameters,
};
use crate::radio::{Propagation, named_radio, shadowing};
use crate::rates::{RateList, RateNetwork, RateSolution, new_rate_list, solve_rates};
use crate::selection::{Rule, Solution, named_rule, solve};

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
        default_value: String,
        ns3_default: String,
    }

    #[derive(Clone, Copy)]
    struct Timing {
        empty_frame: u64,
        per_byte: u64,
        gap: u64,
        backoff: u64,
    }

    #[derive(Clone, Copy)]
    struct Setup {
        address: u32,
        seed: u64,
        timing: Timing,
        mtu: usize,
        radios: u8,
        /// Random if negative.
        first_sequence: i64,
    }

    #[derive(Clone, Copy)]
    struct BitRate {
        megabits: f64,
        overhead: u64,
        snr_db: f64,
    }

    /// A MAC that can take frames back.
    struct Mac {
        link_unicast: bool,
        overhearing: bool,
        rates: Vec<BitRate>,
        aggregate_frames: usize,
        aggregate_bytes: usize,
        queue_length: usize,
    }

    enum Class {
        BestEffort,
        Background,
        Video,
        Voice,
    }

    /// How a frame arrived.
    struct Reception {
        from: u32,
        radio: u8,
        overheard: bool,
        repeated: bool,
        /// NaN if it is not known.
        snr_db: f64,
    }

    #[derive(Clone, Copy, PartialEq)]
    struct Subnet {
        address: u32,
        prefix_length: u8,
    }

    /// No payload, if the handle is zero.
    #[derive(Clone, Copy)]
    struct Payload {
        handle: u64,
        bytes: u32,
        access_class: Class,
        in_order: bool,
    }

    #[derive(Clone, Copy, Default)]
    struct PacketId {
        origin: u32,
        destination: u32,
        sequence: u32,
    }

    enum ActionKind {
        Transmit,
        Deliver,
        Release,
        Originated,
        Forwarded,
        Suppressed,
        Dropped,
        Cancel,
    }

    struct Action {
        kind: ActionKind,
        /// Zero for a frame without one.
        payload: u64,
        packet: PacketId,
        /// The hops of a delivery, or the rank of a forward.
        count: u8,
        /// The kind of a frame, or the reason for a drop.
        label: String,
        frame: u64,
        to: u32,
        radios: u32,
        basic_rate: bool,
        retransmission: bool,
        access_class: Class,
        confirmed: bool,
        /// A place in the MAC's rates; 255 leaves the choice to it.
        bit_rate: u8,
        header: Vec<u8>,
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

        type Rule;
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

        type Settings;
        fn parameters(protocol: &str) -> Result<Vec<Parameter>>;
        fn new_settings(protocol: &str) -> Result<Box<Settings>>;
        fn set(self: &mut Settings, name: &str, value: &str) -> Result<()>;
        fn get(self: &Settings, name: &str) -> Result<String>;
        fn copy(self: &Settings) -> Box<Settings>;
        fn set_rule(self: &mut Settings, rule: &Rule) -> Result<()>;
        fn needs_oracle(self: &Settings) -> bool;
        fn is_multicast(self: &Settings) -> bool;
        fn needs_known_links(self: &Settings) -> bool;
        fn owns_header(self: &Settings, header: &[u8]) -> bool;

        type Oracle;
        fn new_oracle() -> Box<Oracle>;
        fn set_network(self: &Oracle, network: &Network, addresses: &[u32]) -> Result<()>;
        fn set_network_and_radio(self: &Oracle, network: &Network, addresses: &[u32])
        -> Result<()>;
        fn set_radio(self: &Oracle, spec: &NetworkSpec) -> Result<()>;

        /// Zero if the frame is not ours.
        fn header_length(frame: &[u8]) -> usize;
        fn describe_header(header: &[u8]) -> Result<String>;

        type Node;
        fn default_setup() -> Setup;
        fn new_node(
            settings: &Settings,
            setup: Setup,
            oracle: &Oracle,
            now: u64,
        ) -> Result<Box<Node>>;
        fn new_node_on(
            mac: &Mac,
            settings: &Settings,
            setup: Setup,
            oracle: &Oracle,
            now: u64,
        ) -> Result<Box<Node>>;
        fn has_room(self: &Node, access_class: Class) -> bool;
        fn send(
            self: &mut Node,
            now: u64,
            destination: u32,
            payload: Payload,
            hop_limit: u8,
        ) -> Result<Vec<Action>>;
        fn receive(
            self: &mut Node,
            now: u64,
            from: u32,
            radio: u8,
            header: &[u8],
            payload: Payload,
        ) -> Result<Vec<Action>>;
        fn hear(
            self: &mut Node,
            now: u64,
            reception: Reception,
            header: &[u8],
            payload: Payload,
        ) -> Result<Vec<Action>>;
        fn attempted(self: &mut Node, now: u64, frame: u64, megabits: f64) -> Result<Vec<Action>>;
        fn acknowledged(self: &mut Node, now: u64, frame: u64) -> Result<Vec<Action>>;
        fn failed(self: &mut Node, now: u64, frame: u64) -> Result<Vec<Action>>;
        fn unanswered(self: &mut Node, now: u64, neighbour: u32) -> Result<Vec<Action>>;
        fn transmitted(self: &mut Node, now: u64, frame: u64) -> Result<Vec<Action>>;
        fn expire(self: &mut Node, now: u64) -> Result<Vec<Action>>;
        fn join(self: &mut Node, now: u64, group: u32) -> Result<Vec<Action>>;
        fn leave(self: &mut Node, now: u64, group: u32) -> Result<Vec<Action>>;
        fn moved(self: &mut Node, now: u64, position: Position) -> Result<Vec<Action>>;
        fn links_changed(self: &mut Node, now: u64) -> Result<Vec<Action>>;
        fn set_subnets(self: &mut Node, now: u64, subnets: &[Subnet]) -> Result<Vec<Action>>;
        /// The largest number if there is none.
        fn deadline(self: &Node) -> u64;
        fn max_payload(self: &Node) -> usize;
        fn candidates(self: &mut Node, now: u64, destination: u32) -> Result<Vec<u32>>;
        /// The delivery probability to a neighbour and back; empty for any other node.
        fn link(self: &Node, neighbour: u32) -> Result<Vec<f64>>;
        fn routing_table(self: &mut Node, now: u64) -> Result<String>;
    }
}
