use std::ops::RangeInclusive;
use std::time::Duration;

use crate::protocol::kit::{PERIOD, choice, parameters};

const INTERVALS: RangeInclusive<Duration> = Duration::from_millis(10)..=Duration::from_secs(600);

choice! {
    pub(super) enum Origin {
        Known = "known",
        Measured = "measured",
    }
}

parameters! {
    /// Links and routes
    pub(super) struct Config {
        /// Where links come from: 'measured' by beacons, or 'known' from the radio helper's model
        /// or table.
        "Knowledge" origin: Origin = "measured";
        /// Measured links weaker than this are used only where there is no other.
        "MinDelivery" min_delivery: f64 = "0.1" in 0.001..=1.0;
        /// The time between a node's first beacons.
        "MinBeaconInterval" min_interval: Duration = "250ms" in INTERVALS;
        /// The time between beacons once links are steady. A quarter of it applies while they change.
        "MaxBeaconInterval" max_interval: Duration = "4s" in INTERVALS;
        /// A neighbour is forgotten after this much silence. It falls out of use much sooner.
        "NeighbourTimeout" neighbour_timeout: Duration = "60s" in PERIOD;
        /// A route lapses when its destination has not been heard of for this long.
        "RouteTimeout" route_timeout: Duration = "30s" in PERIOD;
        /// Whether every node always announces itself, rather than only while it is sent to.
        "Proactive" proactive: bool = "false";
        /// A neighbour counts as a good one if both directions deliver this share.
        "GoodLink" good_link: f64 = "0.5" in 0.0..=1.0;
    }
}

parameters! {
    /// Link measurement
    pub(super) struct Measuring {
        /// The weight of a frame in a link's estimate falls by 1/e over this many later ones.
        "EstimatorWindow" window: f64 = "100" in 1.0..=1e6;
        /// A run of losses or successes less likely than this means that the link has changed, and
        /// voids its history. With 0 nothing does.
        "EstimatorSurprise" surprise: f64 = "0.0004" in 0.0..=1.0;
        /// The most unheard frames that count against a link when it appears.
        "MostUnheard" most_unheard: f64 = "30" in 0.0..=1e4;
        /// No link is trusted beyond this when losses are judged, since any frame can collide.
        "CollisionFree" collision_free: f64 = "0.8" in 0.01..=1.0;
        /// The standard errors taken off an estimate. A rule picks the links that look best, and so
        /// the overestimated ones.
        "Caution" caution: f64 = "0.7" in 0.0..=100.0;
        /// No link is taken for better than this, so that a rule still lists a stand-by behind it.
        "BestDelivery" best_delivery: f64 = "0.97" in 0.01..=1.0;
        /// The odds that a link has broken since its last frame, before any silence.
        "BreakOdds" break_odds: f64 = "0.02" in 1e-9..=1e3;
        /// A link counts as lost once silence has made it less likely than this to exist.
        "LostBelow" lost_below: f64 = "0.2" in 0.0..=1.0;
        /// The most that a frame and its answer are trusted to both get through.
        "RoundTrip" round_trip: f64 = "0.6" in 0.0..=1.0;
        /// The frames that a new neighbour gets to hear this node, before its silence on it counts.
        "FairHearing" fair_hearing: u16 = "3";
        /// A neighbour's report on a link stands until the next, if this many frames are behind it.
        /// One with fewer gives way to what is since learnt of the other direction.
        "SoundReport" sound_report: f64 = "30" in 1.0..=1e6;
        /// Weaker links are left out of beacons.
        "LeastReported" least_reported: f64 = "0.06" in 0.0..=1.0;
    }
}

parameters! {
    /// Beacons and searches
    pub(super) struct Beaconing {
        /// The longest beacon. Long ones are likelier to collide, so longer lists go out in turns.
        "MaxBeaconBytes" max_bytes: usize = "1000" in 128..=3800;
        /// The factor by which the interval grows with each beacon while nothing changes.
        "BeaconGrowth" growth: f64 = "1.15" in 1.0..=100.0;
        /// The share of the channel that all the periodic beacons within earshot may take.
        "BeaconShare" channel_share: f64 = "0.04" in 1e-4..=1.0;
        /// Neighbours and members are not taken to be known before this many of the first beacons.
        "SettlingBeacons" settling: u32 = "8" in 0..=10_000;
        /// Pressing news is repeated until this many receptions are expected. Among few neighbours
        /// one lost frame would otherwise end a flood.
        "NewsReceptions" receptions: f64 = "7" in 0.1..=1e3;
        /// The most times that such news is sent.
        "NewsRepeats" max_repeats: u8 = "3" in 1..=100;
        /// How often in a RouteTimeout a destination raises its sequence number.
        "Refreshes" refreshes: u32 = "6" in 2..=1000;
        /// The least time between adverts to a neighbour that seems not to know this node's route.
        "CorrectionPause" correction_pause: Duration = "500ms";
        /// The time after which a search for a destination is first repeated. It then doubles.
        "FirstSearchPause" first_pause: Duration = "250ms" in PERIOD;
        /// The longest time between such repeats.
        "LongestSearchPause" longest_pause: Duration = "2s" in PERIOD;
        /// For this long after it starts, a node asks only its neighbours the first time that it
        /// seeks a destination. Flows that all start with the network then do not flood it at once.
        "NearSearchTime" near_first: Duration = "1s";
        /// After hearing a search this often, a node leaves relaying it to the others.
        "EnoughCopies" enough_copies: u8 = "4" in 1..=255;
    }
}

impl Beaconing {
    /// How often pressing news is sent, where so many neighbours hear each frame.
    pub fn repeats(&self, crowd: f64) -> u8 {
        (self.receptions / crowd).clamp(1.0, self.max_repeats.into()).round() as u8
    }
}

parameters! {
    /// Link state
    pub(super) struct Flooding {
        /// The time between a node's floods of its links while they are steady. Its first come sooner.
        "StateInterval" interval: Duration = "15s" in INTERVALS;
        /// Others forget them after this many such intervals.
        "StateLife" life: u32 = "4" in 2..=1000;
        /// It floods them early when a link's delivery has changed by this much.
        "StateChange" change: f64 = "0.25" in 0.0..=1.0;
        /// The share of the channel that all those floods may take. It lengthens the intervals.
        "StateShare" channel_share: f64 = "0.04" in 1e-4..=1.0;
        /// A node floods only this many of its links, the strongest.
        "StateLinks" most_links: usize = "32" in 1..=255;
        /// The most nodes whose links a node keeps.
        "StateNodes" most_nodes: usize = "1024" in 1..=100_000;
    }
}
