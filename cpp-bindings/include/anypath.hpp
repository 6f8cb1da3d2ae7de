// anypath for C++17 and later: opportunistic routing, its analysis, and its protocols.
//
// Errors     Whatever is refused throws anypath::Error.
// Ownership  Every class is a value that may outlive those it was made from.
// Threads    Any number of threads may call an object's const members at once.
// Callbacks  Your function never runs twice at once, but may run on any thread. It must not use the
//            Radio or Rule that holds it, or the Node or Oracle that asks it.
// Growth     Later releases may append members to any struct but Position, Link and Payload, so do
//            not unpack one with a structured binding. They may add to any enum.

#ifndef ANYPATH_HPP
#define ANYPATH_HPP

#include "anypath.h"

#include <chrono>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace anypath
{

/// Not part of the interface.
namespace detail
{

/// Shares an object of the Rust core. It has no move, so that it is never empty.
class Handle
{
  public:
    Handle(const Handle&) = default;
    Handle& operator=(const Handle&) = default;

  protected:
    explicit Handle(std::shared_ptr<void> core)
        : m_core(std::move(core))
    {
    }

    ~Handle() = default;

  private:
    friend struct Access;
    std::shared_ptr<void> m_core;
};

} // namespace detail

/// Why a request was refused. The message names what was wrong and is fit to show to a user.
class Error : public std::runtime_error
{
  public:
    using std::runtime_error::runtime_error;
};

/// The library's version, such as "1.2.3".
std::string version();

// Radios and networks

/// A node's index in its network, from zero.
using NodeId = uint32_t;

/// A place, in metres.
struct Position
{
    double x = 0;
    double y = 0;
    double z = 0;
};

/// One directed link.
struct Link
{
    NodeId source;
    NodeId target;
    double delivery; ///< The probability that one frame crosses.
};

/// The probability p(d) that a frame crosses a distance.
class Radio : public detail::Handle
{
  public:
    /// Log-normal shadowing between "ns2" or "glomosim" radios.
    explicit Radio(const std::string& name = "ns2", double beta = 2.7, double sigma_db = 6);

    /// Log-normal shadowing between any other radios. Fold antenna gains into the power.
    Radio(double power_watts,
          double threshold_watts,
          double frequency_hertz,
          double beta,
          double sigma_db);

    /// Your own p(d), which must not grow with the distance. If it throws, that is refused as NaN.
    explicit Radio(std::function<double(double metres)> delivery);

    double delivery(double metres) const;

    /// The distance beyond which delivery is zero or below `min_delivery`; possibly infinite.
    double range(double min_delivery) const;
};

/// A directed graph of delivery probabilities, perhaps with names and positions.
class Network : public detail::Handle
{
  public:
    /// A network from directed links, with no positions or one for each node.
    static Network from_links(size_t node_count,
                              const std::vector<Link>& links,
                              const std::vector<Position>& positions = {});

    /// A network whose links are those that the radio crosses with at least `min_delivery`.
    static Network from_positions(const std::vector<Position>& positions,
                                  const Radio& radio = Radio(),
                                  double min_delivery = 0.1);

    /// Reads or generates a network by the command's options, without their dashes:
    /// `{{"links", "mesh.csv"}}`, or `{{"layout", "grid"}, {"nodes", "9"}, {"diagonal", "300"}}`.
    static Network from_options(const std::map<std::string, std::string>& options);

    /// A line for the user about each file whose meaning had to be guessed, such as a table without
    /// a header. It says how the file was read. The text is empty if nothing was guessed.
    std::string notes() const;

    size_t node_count() const;

    /// The node with this name.
    NodeId find(const std::string& name) const;

    /// A node's name, or its index as text if the network has no names.
    std::string name(NodeId node) const;

    /// Every link, by source and then by target.
    std::vector<Link> links() const;

    /// Every node's position; none if the network has none.
    std::vector<Position> positions() const;

  private:
    friend class RateNetwork;
    explicit Network(std::shared_ptr<void> core);
};

// Candidate selection

/// As a limit on candidates: none.
inline constexpr size_t all = ANYPATH_ALL;

/// The figure by which a rule tells nearer nodes from farther ones. Nodes choose in this order, and
/// candidates that come earlier in it cannot form a loop.
enum class Order
{
    Etx,          ///< The single-path cost.
    Cost,         ///< The any-path cost.
    Distance,     ///< The distance to the destination. The rule then needs positions.
    Hops,         ///< The fewest hops.
    Reliability,  ///< The least sum of -ln(delivery) along a path.
    UnlimitedCost ///< The least any-path cost with no limit on candidates.
};

/// A node that can hear the one that is choosing. Its three figures are zero at the destination,
/// and infinite where there is no route.
struct Neighbour
{
    NodeId id; ///< Its index where the whole network is solved; its address on measured links.
    double delivery; ///< The probability that it receives one frame.
    double etx;      ///< Its expected transmissions along the best single path.
    double cost;     ///< Its expected transmissions through its own candidates.
    double metric;   ///< Its place in the rule's Order; lower is nearer the destination.
    std::optional<Position> position;
};

/// All that a node knows when it chooses its candidates for one destination.
struct View
{
    NodeId node;
    std::vector<Neighbour> neighbours; ///< By id: farther ones and those without a route too.
    size_t limit;                      ///< The most candidates it may choose.
    double etx;                        ///< Its own expected transmissions on the best single path.
    std::optional<Position> position;
    std::optional<Position> destination_position;
};

/// A candidate-selection algorithm.
class Rule : public detail::Handle
{
  public:
    /// One node's candidates, best first. It may be asked about a node several times, and must give
    /// the same answer to the same view. An exception from it comes back as an Error with its text.
    using Select = std::function<std::vector<NodeId>(const View&)>;

    /// A built-in rule: "optimal", "exor", "oapf", "lcor", "mts", "por", "dpor", "cmpd", "etx",
    /// "hops" or "reliable". "cmpd" takes its ideal distances from the network's radio.
    explicit Rule(const std::string& name = "optimal");

    /// Your own rule. Messages call it `name`.
    Rule(const std::string& name, Select select, Order order = Order::Etx);

    /// A rule from C or Rust, made by a function of the form `anypath_status(anypath_rule**)`.
    explicit Rule(const std::function<anypath_status(anypath_rule**)>& make);

    /// The rule for anypath.h, valid while this object or a copy lives.
    const anypath_rule* c_rule() const;
};

/// Every node's candidates towards one destination.
class Solution : public detail::Handle
{
  public:
    /// Runs a rule over a network. One that lists a node that is no neighbour, lists one twice,
    /// lists too many, creates a loop or never settles is refused, with the nodes named.
    Solution(const Network& network,
             NodeId destination,
             const Rule& rule = Rule(),
             size_t limit = 3);

    /// A node's candidates, best first.
    std::vector<NodeId> candidates(NodeId node) const;

    /// A node's expected transmissions through them; infinite if they can strand a packet.
    double cost(NodeId node) const;
};

// Bit rates

/// Nodes that can send at several bit rates, each with its own delivery probabilities.
class RateNetwork : public detail::Handle
{
  public:
    /// Joins pairs of Mbit/s and the links at that rate. Nodes are matched by name, and keep their
    /// indices if all networks list the same ones in the same order. A frame takes the time of its
    /// bytes and the overhead, which by default is 802.11b's.
    explicit RateNetwork(const std::vector<std::pair<double, Network>>& networks,
                         uint32_t bytes = 1500,
                         double overhead_us = 552);

    /// A network with every node's index and name, and every link at its highest delivery.
    Network combined() const;
};

/// Every node's rate and candidates towards one destination.
class RateSolution : public detail::Handle
{
  public:
    /// Each node asks the rule once for each rate, and takes the answer of least expected time. The
    /// rule sees only the neighbours that come earlier in its Order, with their times in frames of
    /// that rate. Under "optimal" no other choice takes less time.
    RateSolution(const RateNetwork& network,
                 NodeId destination,
                 const Rule& rule = Rule(),
                 size_t limit = 3);

    /// The Mbit/s at which a node sends; none if it has no candidates.
    std::optional<double> rate(NodeId node) const;

    /// A node's candidates at that rate, best first.
    std::vector<NodeId> candidates(NodeId node) const;

    /// A node's expected milliseconds through them; infinite if they can strand a packet.
    double cost_ms(NodeId node) const;
};

// Analysis

/// Each node's candidates, best first.
using Table = std::vector<std::vector<NodeId>>;

/// What becomes of a packet from one node.
struct Summary
{
    double delivery;                ///< The probability that it arrives.
    std::optional<double> mean;     ///< Of its transmissions; none unless delivery is certain.
    std::optional<double> variance; ///< Likewise.
    std::optional<double> etx;      ///< The mean on the best single path.
    std::optional<double> gain;     ///< The share of `etx` that `mean` saves.
    double transmissions;           ///< The mean spent on it, whether it is delivered or dropped.
    std::optional<double> transmissions_if_delivered;
    std::optional<double> hops_if_delivered;
    // With rates only. The best single path is then the quickest, and `gain` is a share of time.
    std::optional<double> mean_ms{};    ///< The time that `mean` takes.
    std::optional<double> airtime_ms{}; ///< The time that `transmissions` takes.
    std::optional<double> ett_ms{};     ///< The time that `etx` takes.
};

/// Where the work is done for a packet from one node.
struct Flow
{
    std::vector<double> visits;        ///< For each node, the probability that it gets the packet.
    std::vector<double> transmissions; ///< For each node, the frames it is expected to send.
    std::vector<double> rank_shares;   ///< The share of hops that end at each rank of candidate.
};

/// The Markov chain of a packet on its way to one destination. A node drops the packet after
/// `max_transmissions` frames, or never if that is zero.
class Chain : public detail::Handle
{
  public:
    /// The chain of the candidates that a rule chose on this network.
    Chain(const Network& network, const Solution& solution, uint32_t max_transmissions = 0);

    /// The same, with each node at its rate.
    Chain(const RateNetwork& network, const RateSolution& solution, uint32_t max_transmissions = 0);

    /// The chain of any table. Nodes past its end have no candidates.
    Chain(const Network& network,
          NodeId destination,
          const Table& table,
          uint32_t max_transmissions = 0);

    Summary summary(NodeId source) const;
    Flow flow(NodeId source) const;

    /// The probabilities of delivery with exactly 1, 2, ... `length` transmissions.
    std::vector<double> pmf(NodeId source, size_t length) const;

    /// The fewest transmissions within which a packet is delivered with probability `level` or
    /// more; none if that many packets are never delivered.
    std::optional<size_t> quantile(NodeId source, double level) const;
};

/// Means of Summary's figures over the ordered pairs of nodes that a path connects.
struct AllPairs
{
    uint64_t pairs;
    uint64_t uncertain_pairs;   ///< Those whose delivery is not certain.
    std::optional<double> mean; ///< None if any pair is uncertain.
    std::optional<double> etx;
    std::optional<double> gain; ///< The share of `etx` that `mean` saves.
    std::optional<double> delivery;
    std::optional<double> transmissions;
    std::optional<double> candidates; ///< How many the source lists.
    // With rates only.
    std::optional<double> mean_ms{};
    std::optional<double> airtime_ms{};
    std::optional<double> ett_ms{};
    std::vector<double> rate_shares{}; ///< Of the sources that send at each rate, slowest first.
};

/// Analyses every pair, on all cores.
AllPairs all_pairs(const Network& network,
                   const Rule& rule = Rule(),
                   size_t limit = 3,
                   uint32_t max_transmissions = 0);

/// The same, where each node chooses a rate for each destination.
AllPairs all_pairs_at_rates(const RateNetwork& network,
                            const Rule& rule = Rule(),
                            size_t limit = 3,
                            uint32_t max_transmissions = 0);

/// The expected data frames until every member has a packet, under five schemes.
struct MulticastCosts
{
    struct Link
    {
        NodeId from;
        NodeId to;
        double cost;
    };

    double exact; ///< The least that any scheme without coding can reach.
    double delegation;
    double mor;
    double mstor;
    double unicasts;
    std::vector<Link> tree; ///< MSTOR's unicasts, depth first from the source.
};

/// The work is exponential, so large networks are refused.
MulticastCosts multicast_costs(const Network& network,
                               NodeId source,
                               const std::vector<NodeId>& members);

/// The source and then the forwarders of "more" to one end, or of "more-multicast" or "pacifier" to
/// several. MORE leaves out those with less than `prune` of all transmissions, and beyond `most`.
std::vector<anypath_forwarder> forwarders(const Network& network,
                                          NodeId source,
                                          const std::vector<NodeId>& ends,
                                          const std::string& protocol = "more",
                                          double prune = 0.1,
                                          size_t most = 10);

// Placement, in metres

struct MaxProgress
{
    std::vector<double> distances; ///< From the sender to each candidate, nearest first.
    std::vector<double> progress;  ///< What a transmission gains with 1, 2, ... candidates.
};

/// Where candidates carry a packet furthest with one transmission.
MaxProgress max_progress(const Radio& radio, size_t candidates);

struct Bounds
{
    double transmissions; ///< The least mean with this many candidates.
    double unlimited;     ///< The least with any number.
    double gain;          ///< The highest over the best single path.
};

/// What no placement between two nodes this far apart can beat.
Bounds bounds(const Radio& radio, size_t candidates, double metres);

/// The distances from each node to its candidates.
enum class Spacing
{
    QuasiOptimal, ///< The maximum progress distances.
    Half,         ///< The first of those, then steps of half of it.
    Quarter       ///< The first, one and a half times it, then steps of a quarter.
};

/// Nodes on the x axis, from the source (the first) to the destination (the last).
struct Placement
{
    std::vector<Position> positions;
    Table candidates;
    std::vector<double> distances; ///< From the source to its candidates, nearest first.
    double mean;                   ///< Of the transmissions from the source.
    double variance;
};

/// Puts a node wherever one is wanted as a candidate.
Placement place(const Radio& radio,
                size_t candidates,
                double metres,
                Spacing spacing = Spacing::QuasiOptimal);

/// The best placement among the places that divide the distance into `steps` equal parts.
Placement finite_optimum(const Radio& radio, size_t candidates, double metres, size_t steps);

// The protocols

/// The time since any fixed start. It is never negative, and never runs backwards for a node.
using Time = std::chrono::nanoseconds;

/// A node or a group: an IPv4 address in host order, or a small number. Groups are 224.0.0.0/4.
using Address = uint32_t;

/// As an address: every node.
inline constexpr Address broadcast = ANYPATH_BROADCAST;

/// A protocol with its parameters.
class Settings : public detail::Handle
{
  public:
    /// Your own estimate of a measured link.
    class Estimator
    {
      public:
        using Hear = std::function<anypath_estimate(const anypath_sample&)>;

        /// Each link gets a copy of `hear`, which gives the estimate after one more frame. If that
        /// throws, or gives no probability, the node's event fails.
        explicit Estimator(Hear hear);

        /// One from C or Rust: a function that calls anypath_settings_set_estimator.
        explicit Estimator(anypath_status (*install)(anypath_settings*));

      private:
        friend class Settings;
        std::function<anypath_status(anypath_settings*)> m_install;
    };

    /// The defaults of a built-in protocol, such as "anypath" (unicast), "morp", "odmrp" or "admr",
    /// or of one that you have registered through anypath-kit.hpp.
    explicit Settings(const std::string& protocol = "anypath");

    /// The names are those of the ns-3 attributes; a time is written like "50ms".
    Settings& set(const std::string& name, const std::string& value);
    std::string get(const std::string& name) const;

    /// Selects candidates with your own rule, in place of the one that "Algorithm" names.
    Settings& set_rule(const Rule& rule);

    /// Estimates measured links with your own estimator.
    Settings& set_estimator(const Estimator& estimator);

    /// The settings for anypath.h, valid until this object changes or ends.
    const anypath_settings* c_settings() const;
};

/// What a simulation can tell its nodes that real ones would have to find out: the true links and
/// group members, and who is the best receiver of a frame. Copies share one state.
class Oracle : public detail::Handle
{
  public:
    Oracle();

    /// Sets or replaces the true links. Node i of the network has the address `addresses[i]`.
    void set_network(const Network& network, const std::vector<Address>& addresses);

    /// The oracle for anypath.h, valid while this object or a copy lives.
    const anypath_oracle* c_oracle() const;
};

/// What tells one node from the others that share its Settings.
struct Setup
{
    /// A node with one 802.11b radio. Give each node, and each restart, another seed.
    Setup(Address node_address, uint64_t node_seed);

    Address address;
    uint64_t seed;
    /// All nodes must share one if "Knowledge" is "known" or "Coordination" is "ideal".
    std::optional<Oracle> oracle;
    uint8_t radios;   ///< How many it has, from 1 to 32.
    size_t mtu;       ///< The most bytes of header and payload in a frame; 256 or more.
    Time empty_frame; ///< The airtime of a frame with no header or payload.
    Time per_byte;    ///< The airtime of each further byte.
    Time gap;         ///< The idle time before a transmission.
    Time backoff;     ///< The longest random backoff.

    /// What the layer below can do, as in anypath_setup. The default offers only broadcasts.
    struct Mac
    {
        bool link_unicast = false;
        bool overhearing = false;
        bool cancelling = false;
        std::vector<anypath_bit_rate> rates;
        size_t aggregate_frames = 1;
        size_t aggregate_bytes = SIZE_MAX;
        size_t queue_length = SIZE_MAX;
        anypath_instants instants{};
    } mac;

    std::optional<uint32_t> first_sequence; ///< Random if none.
};

/// The loan of a packet that you keep, until Action::Release.
struct Payload
{
    uint64_t handle = 0; ///< Your number for it; zero for no payload.
    uint32_t bytes = 0;
};

/// Something that the caller must do or may count. What does not apply is zero or empty.
struct Action
{
    enum Kind
    {
        Transmit = ANYPATH_TRANSMIT, ///< Send the header and any payload. Then call transmitted.
        Deliver = ANYPATH_DELIVER,   ///< Hand the payload to the application.
        Release = ANYPATH_RELEASE,   ///< The loan of the payload has ended.
        Originated = ANYPATH_ORIGINATED, ///< A report: the node accepted its application's packet.
        Forwarded = ANYPATH_FORWARDED,   ///< A report: it is about to relay the packet.
        Suppressed = ANYPATH_SUPPRESSED, ///< A report: it left the packet to a better-placed node.
        Dropped = ANYPATH_DROPPED,       ///< A report: it gave the packet up.
        Cancel = ANYPATH_CANCEL,  ///< Take the frame back, if the MAC offers that and still can.
        Combine = ANYPATH_COMBINE ///< Make the payload of `parts` with combine, as a new loan.
    };

    Kind kind;
    uint64_t payload;    ///< The payload's handle.
    Address origin;      ///< The node that first sent the packet.
    Address destination; ///< The node or group that the packet is for.
    uint32_t sequence;   ///< The origin's number for the packet.
    unsigned count;      ///< `hops` or `rank`, whichever applies.
    std::string label;   ///< `frame_kind` or `reason`, whichever applies.
    uint64_t frame;      ///< The frame's number, for Node::transmitted.
    Address to;          ///< The neighbour that the frame is for, or `broadcast`.
    uint32_t radios;     ///< Bit n is set if the frame goes out on radio n.
    bool basic_rate;     ///< Whether a radio with two bit rates sends the frame at the lower.
    bool retransmission; ///< Whether this node has transmitted the packet before.
    std::vector<uint8_t> header; ///< The protocol's own bytes.
    unsigned hops{};             ///< The hops that a delivered packet took.
    unsigned rank{};             ///< A forwarder's rank among the candidates, from zero.
    std::string frame_kind{};    ///< The frame's message, such as "data" or "ack".
    std::string reason{};        ///< Why the packet was dropped, such as "no-route".
    uint8_t access_class{};      ///< The frame's MAC queue, such as ANYPATH_VOICE.
    bool confirmed{};            ///< Whether the MAC is to repeat it until it is acknowledged.
    std::optional<uint8_t> bit_rate{}; ///< Its place in the MAC's rates, unless the MAC chooses.
    bool at_once{};                    ///< Whether it goes now or never, without contention.
    bool yields{};                     ///< Whether it then does not go while the medium is busy.
    Time reserve{};                    ///< How long after its end nobody who hears it contends.
    uint16_t short_bytes{};            ///< Unless zero, its size as a control frame of the MAC.
    uint32_t payload_bytes{};          ///< The size of the payload to make.
    std::vector<anypath_part> parts{}; ///< The loans that it is made of.
    bool mixture{}; ///< Whether the payload to make or to transmit is no one packet.
};

/// The sum of the terms over GF(256), as Action::Combine asks: each is padded or cut to `bytes`.
std::vector<uint8_t> combine(const std::vector<anypath_term>& terms, size_t bytes);

/// One node running one protocol: a state machine without I/O. Each event returns what must be
/// done, in order. If one throws, as with a faulty rule, its actions come with the next.
class Node : public detail::Handle
{
  public:
    using Actions = std::vector<Action>;

    Node(const Settings& settings, const Setup& setup, Time now = Time::zero());

    /// It can be moved but not copied. What it was moved from throws if it is used.
    Node(Node&& other) noexcept;
    Node& operator=(Node&& other) noexcept;

    /// Any event. The members that follow are short forms for the common ones.
    Actions handle(Time now, const anypath_event& event);

    /// The application sends a packet to a node, a group or `broadcast`.
    Actions send(Time now, Address destination, Payload payload, uint8_t hop_limit = 64);

    /// A frame arrived, with a new loan of its payload if it has one. A malformed one is ignored.
    Actions receive(Time now,
                    Address from,
                    const std::vector<uint8_t>& header,
                    Payload payload = {},
                    uint8_t radio = 0);

    /// A frame has left the radio, or never will.
    Actions transmitted(Time now, uint64_t frame);

    /// The deadline has come.
    Actions expire(Time now);

    Actions join(Time now, Address group);
    Actions leave(Time now, Address group);
    Actions moved(Time now, Position position);

    /// The oracle has new links, or one of the node's radios came up.
    Actions links_changed(Time now);

    /// When the node next wants `expire`. Any event may change it.
    std::optional<Time> deadline() const;

    /// The largest payload that fits in a frame behind the node's longest header.
    size_t max_payload() const;

    /// Whether it is ready for the application's next packet. If not, keep a backlog.
    bool has_room(uint8_t access_class = ANYPATH_BEST_EFFORT) const;

    /// The link to another node. Its probabilities are zero unless that is a neighbour.
    anypath_measure link(Address neighbour) const;

    /// The candidates through which the node would now reach a destination, best first.
    std::vector<Address> candidates(Time now, Address destination);

    /// The one neighbour that stands for that route, for tools that draw paths.
    std::optional<Address> next_hop(Time now, Address destination);

    /// The node's routes and neighbours, as lines for people to read.
    std::string routing_table(Time now);
};

/// The length of the header with which a frame begins, or zero if it is none of ours. The frame's
/// first four bytes are enough.
size_t header_length(const std::vector<uint8_t>& frame);

/// A header as one line for people to read.
std::string describe_header(const std::vector<uint8_t>& header);

} // namespace anypath

#endif // ANYPATH_HPP
