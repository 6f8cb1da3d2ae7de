// anypath for C99 and later: opportunistic routing, its analysis, and its protocols.
// cbindgen writes this file from cpp-bindings/src/c, so edit that.
//
// Errors     A function that can fail returns a status, and anypath_last_error says why. NULL
//            pointers, bad indices, short buffers and NaN are errors. Any other pointer must be
//            valid for what its type and count say. An empty array may be NULL.
// Ownership  A function whose last argument is a T** makes a handle, or NULL if it fails. Give it
//            once to T's _free function, which accepts NULL. Handles may be freed in any order, and
//            no array or text that you pass is kept.
// Lists      A function that ends in (buffer, capacity, length) sets *length to the number of
//            items, with the closing zero if they are text. Pass NULL and 0 to learn only that.
// Threads    Any number of threads may use a handle as const at once. A call that takes it without
//            const must be its only user.
// Callbacks  A callback never runs twice at once, but may run on any thread. It must return, not
//            throw or jump, and must not use its own handle, or the node or oracle that asks it.
// Growth     Later releases may append members to a struct marked "May grow". Only the library
//            makes those, and you see them through pointers.
// Units      Text is UTF-8. Times are nanoseconds since any fixed start, and never run backwards.
//            The address of a node or a group is an IPv4 address in host order, or a small number.

#ifndef ANYPATH_H
#define ANYPATH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// As a limit on candidates: none.
#define ANYPATH_ALL SIZE_MAX

// As an address: every node.
#define ANYPATH_BROADCAST UINT32_MAX

// How a call ended. Later releases may add failures.
typedef enum anypath_status {
    ANYPATH_OK = 0,
    // An argument or a parameter has a value that makes no sense.
    ANYPATH_INVALID = 1,
    // A pointer that is needed is NULL.
    ANYPATH_NULL_POINTER = 2,
    // The buffer is too short. It is untouched, and `*length` is what it must hold.
    ANYPATH_SHORT_BUFFER = 3,
    // No node has this name or index.
    ANYPATH_UNKNOWN_NODE = 4,
    // A file cannot be read, or is wrong or ambiguous.
    ANYPATH_BAD_FILE = 5,
    // A selection rule failed, or chose something it may not.
    ANYPATH_BAD_RULE = 6,
    // The candidates lead in a circle.
    ANYPATH_LOOP = 7,
    // A fault in anypath itself. Free the handle that the call was changing, if any.
    ANYPATH_BUG = 8,
} anypath_status;

// What an action asks for or reports. Later releases may add reports: ignore unknown ones.
typedef enum anypath_action_kind {
    // Transmit the header, followed by the payload if there is one. Then call
    // `anypath_node_transmitted`.
    ANYPATH_TRANSMIT = 0,
    // Hand the payload to the application.
    ANYPATH_DELIVER = 1,
    // The loan of the payload has ended.
    ANYPATH_RELEASE = 2,
    // A report: the node accepted the packet from its application.
    ANYPATH_ORIGINATED = 3,
    // A report: it is about to relay the packet.
    ANYPATH_FORWARDED = 4,
    // A report: it left the packet to a better-placed node.
    ANYPATH_SUPPRESSED = 5,
    // A report: it gave the packet up.
    ANYPATH_DROPPED = 6,
} anypath_action_kind;

// The Markov chain of a packet on its way to one destination.
typedef struct anypath_chain anypath_chain;

// Numbers and lists of numbers, by name. A number that is not defined is NaN. May gain names.
typedef struct anypath_figures anypath_figures;

// A directed graph of delivery probabilities, perhaps with names and positions. It remembers its
// radio; one made from links has the papers'.
typedef struct anypath_network anypath_network;

// What a simulation can tell its nodes that real ones would have to find out: the true links and
// group members, and who is the best receiver of a frame.
typedef struct anypath_oracle anypath_oracle;

// The probability p(d) that a frame crosses a distance.
typedef struct anypath_radio anypath_radio;

// Nodes that can send at several bit rates, each with its own delivery probabilities. It remembers
// the radio of the first network that it was given.
typedef struct anypath_rate_network anypath_rate_network;

// Every node's rate and candidates towards one destination.
typedef struct anypath_rate_solution anypath_rate_solution;

// A candidate-selection algorithm: a built-in one, or your own.
typedef struct anypath_rule anypath_rule;

// Every node's candidates towards one destination.
typedef struct anypath_solution anypath_solution;

// Where a rule puts its answer, with `anypath_choose` or `anypath_refuse`.
typedef struct anypath_choice anypath_choice;

// One node running one protocol: a state machine without I/O.
typedef struct anypath_node anypath_node;

// A protocol with its parameters, and the radios of the nodes that will run it.
typedef struct anypath_settings anypath_settings;

// Your own p(d): a probability that does not grow with the distance.
typedef double (*anypath_delivery)(void *user, double metres);

// Called once with `user` when the library needs it no longer, even if the call that took it
// fails. May be NULL.
typedef void (*anypath_release)(void *user);

// One directed link.
typedef struct anypath_link {
    uint32_t source;
    uint32_t target;
    // The probability that one frame crosses.
    double delivery;
} anypath_link;

// A place, in metres.
typedef struct anypath_position {
    double x;
    double y;
    double z;
} anypath_position;

// A name and its value.
typedef struct anypath_option {
    const char *name;
    const char *value;
} anypath_option;

// A node that can hear the one that is choosing. Its three figures are zero at the destination,
// and infinite where there is no route. May grow.
typedef struct anypath_neighbour {
    // Its index where the whole network is solved, its address where links are measured.
    uint32_t id;
    // The probability that it receives one frame.
    double delivery;
    // Its expected transmissions along the best single path.
    double etx;
    // Its expected transmissions through its own candidates.
    double cost;
    // Its place in the rule's order; lower is nearer the destination.
    double metric;
    // NaN if not known.
    struct anypath_position position;
} anypath_neighbour;

// All that a node knows when it chooses its candidates for one destination. May grow.
typedef struct anypath_view {
    // The node that is choosing.
    uint32_t node;
    // All its neighbours, by id: farther ones and those without a route too.
    const struct anypath_neighbour *const *neighbours;
    size_t neighbour_count;
    // The most candidates it may choose, or `ANYPATH_ALL`.
    size_t limit;
    // Its own expected transmissions along the best single path.
    double etx;
    // NaN if not known.
    struct anypath_position position;
    // NaN if not known.
    struct anypath_position destination_position;
} anypath_view;

// Your own rule, as one node's decision. It may be asked about a node several times, and must give
// the same answer to the same view. Both pointers are valid only during the call.
typedef void (*anypath_select)(void *user,
                               const struct anypath_view *view,
                               struct anypath_choice *choice);

// Something that the caller must do or may count. What does not apply is zero or empty. May grow.
typedef struct anypath_action {
    enum anypath_action_kind kind;
    // The payload's handle.
    uint64_t payload;
    // The node that first sent the packet.
    uint32_t origin;
    // The node or group that the packet is for.
    uint32_t destination;
    // The origin's number for the packet.
    uint32_t sequence;
    // The hops of a delivery, or a forwarder's rank among the candidates, from zero.
    uint8_t count;
    // The kind of a frame, such as "data" or "ack", or the reason for a drop, such as "no-route".
    const char *label;
    // The frame's number, for `anypath_node_transmitted`.
    uint64_t frame;
    // The neighbour that the frame is for, or `ANYPATH_BROADCAST`.
    uint32_t to;
    // Bit n is set if the frame goes out on radio n.
    uint32_t radios;
    // Whether a radio with two bit rates sends the frame at the lower.
    bool basic_rate;
    // Whether this node has transmitted the packet before.
    bool retransmission;
    // The protocol's own bytes.
    const uint8_t *header;
    size_t header_length;
} anypath_action;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The library's version, such as "1.2.3".
const char *anypath_version(void);

// Why this thread's latest failed call failed; empty before any did. Valid until the next does.
const char *anypath_last_error(void);

// Log-normal shadowing between "ns2" or "glomosim" radios. The papers use "ns2", 2.7 and 6.
enum anypath_status anypath_radio_named(const char *name,
                                        double beta,
                                        double sigma_db,
                                        struct anypath_radio **radio);

// Log-normal shadowing between any other radios. Fold antenna gains into the power.
enum anypath_status anypath_radio_shadowing(double power_watts,
                                            double threshold_watts,
                                            double frequency_hertz,
                                            double beta,
                                            double sigma_db,
                                            struct anypath_radio **radio);

// A radio whose p(d) is your own function.
enum anypath_status anypath_radio_new(anypath_delivery delivery,
                                      void *user,
                                      anypath_release release,
                                      struct anypath_radio **radio);

// The probability that a frame crosses a distance.
enum anypath_status anypath_radio_delivery(const struct anypath_radio *radio,
                                           double metres,
                                           double *delivery);

// The distance beyond which delivery is zero or below `min_delivery`; possibly infinite.
enum anypath_status anypath_radio_range(const struct anypath_radio *radio,
                                        double min_delivery,
                                        double *metres);

void anypath_radio_free(struct anypath_radio *radio);

// A network from directed links. `positions` is NULL, or has one entry for each node.
enum anypath_status anypath_network_from_links(size_t node_count,
                                               const struct anypath_link *links,
                                               size_t link_count,
                                               const struct anypath_position *positions,
                                               struct anypath_network **network);

// A network whose links are those that the radio crosses with at least `min_delivery`.
enum anypath_status anypath_network_from_positions(const struct anypath_position *positions,
                                                   size_t node_count,
                                                   const struct anypath_radio *radio,
                                                   double min_delivery,
                                                   struct anypath_network **network);

// Reads or generates a network by the command's options, without their dashes: {"links",
// "mesh.csv"}, or {"layout", "grid"} with {"nodes", "9"} and {"diagonal", "300"}.
enum anypath_status anypath_network_from_options(const struct anypath_option *options,
                                                 size_t option_count,
                                                 struct anypath_network **network);

// The number of nodes. Their indices run from zero.
enum anypath_status anypath_network_node_count(const struct anypath_network *network,
                                               size_t *count);

// The index of the node with this name.
enum anypath_status anypath_network_find(const struct anypath_network *network,
                                         const char *name,
                                         uint32_t *node);

// A node's name, or its index as text if the network has no names.
enum anypath_status anypath_network_name(const struct anypath_network *network,
                                         uint32_t node,
                                         char *buffer,
                                         size_t capacity,
                                         size_t *length);

// Every link, by source and then by target.
enum anypath_status anypath_network_links(const struct anypath_network *network,
                                          struct anypath_link *buffer,
                                          size_t capacity,
                                          size_t *length);

// Every node's position; none if the network has none.
enum anypath_status anypath_network_positions(const struct anypath_network *network,
                                              struct anypath_position *buffer,
                                              size_t capacity,
                                              size_t *length);

void anypath_network_free(struct anypath_network *network);

// A built-in rule: "optimal", "exor", "oapf", "lcor", "mts", "por", "dpor", "cmpd", "etx", "hops"
// or "reliable". "cmpd" takes its ideal distances from the network's radio.
enum anypath_status anypath_rule_named(const char *name, struct anypath_rule **rule);

// Your own rule. Messages call it `name`. Nodes choose in `order`, and candidates that come
// earlier in it cannot form a loop: "etx", "cost", "distance", "hops", "reliability" or
// "unlimited-cost".
enum anypath_status anypath_rule_new(const char *name,
                                     const char *order,
                                     anypath_select select,
                                     void *user,
                                     anypath_release release,
                                     struct anypath_rule **rule);

// Appends a neighbour to the candidates, so call it for the best first.
void anypath_choose(struct anypath_choice *choice, uint32_t id);

// Makes the call that asked the rule fail with `ANYPATH_BAD_RULE` and this reason.
void anypath_refuse(struct anypath_choice *choice, const char *reason);

void anypath_rule_free(struct anypath_rule *rule);

// Runs a rule over a network, with at most `limit` candidates a node, or `ANYPATH_ALL`. A rule
// that lists a node that is no neighbour, lists one twice, lists too many, creates a loop or never
// settles is refused, with the nodes named.
enum anypath_status anypath_solve(const struct anypath_network *network,
                                  uint32_t destination,
                                  const struct anypath_rule *rule,
                                  size_t limit,
                                  struct anypath_solution **solution);

// A node's candidates, best first.
enum anypath_status anypath_solution_candidates(const struct anypath_solution *solution,
                                                uint32_t node,
                                                uint32_t *buffer,
                                                size_t capacity,
                                                size_t *length);

// A node's expected transmissions through its candidates; infinite if they can strand a packet.
enum anypath_status anypath_solution_cost(const struct anypath_solution *solution,
                                          uint32_t node,
                                          double *cost);

void anypath_solution_free(struct anypath_solution *solution);

// The chain of the candidates that a rule chose on this network. A node drops a packet after
// `max_transmissions` frames, or never if that is zero.
enum anypath_status anypath_chain_new(const struct anypath_network *network,
                                      const struct anypath_solution *solution,
                                      uint32_t max_transmissions,
                                      struct anypath_chain **chain);

// The chain of any table, in which node `senders[i]` lists `candidates[i]`, earlier entries first.
enum anypath_status anypath_chain_from_table(const struct anypath_network *network,
                                             uint32_t destination,
                                             const uint32_t *senders,
                                             const uint32_t *candidates,
                                             size_t entry_count,
                                             uint32_t max_transmissions,
                                             struct anypath_chain **chain);

// What becomes of a packet from a source. The numbers:
//
// - "delivery": the probability that it arrives.
// - "mean", "variance": of its transmissions; NaN unless delivery is certain.
// - "etx": the mean on the best single path; "gain": the share of that which is saved.
// - "transmissions": the mean spent on it, whether it is delivered or dropped.
// - "transmissions_if_delivered", "hops_if_delivered": means over the packets that arrive.
// - "mean_ms", "airtime_ms", "ett_ms": NaN, except after `anypath_chain_at_rates`.
enum anypath_status anypath_chain_summary(const struct anypath_chain *chain,
                                          uint32_t source,
                                          struct anypath_figures **figures);

// Where the work is done for a packet from a source. The lists:
//
// - "visits": for each node, the probability that the packet passes through it or ends there.
// - "transmissions": for each node, the frames that it is expected to send.
// - "rank_shares": the share of hops that end at the first candidate, the second, and so on.
enum anypath_status anypath_chain_flow(const struct anypath_chain *chain,
                                       uint32_t source,
                                       struct anypath_figures **figures);

// Fills the buffer with the probabilities of delivery with exactly 1, 2, ... `count` transmissions.
enum anypath_status anypath_chain_pmf(const struct anypath_chain *chain,
                                      uint32_t source,
                                      double *buffer,
                                      size_t count);

// The fewest transmissions within which a packet is delivered with probability `level` or more;
// `SIZE_MAX` if that many packets are never delivered.
enum anypath_status anypath_chain_quantile(const struct anypath_chain *chain,
                                           uint32_t source,
                                           double level,
                                           size_t *transmissions);

void anypath_chain_free(struct anypath_chain *chain);

// Analyses every ordered pair of nodes that a path connects, on all cores. The numbers:
//
// - "pairs"; "uncertain_pairs": those whose delivery is not certain.
// - "mean", "etx", "delivery", "transmissions": a summary's numbers, averaged over the pairs.
// - "gain": the share of "etx" that "mean" saves.
// - "candidates": how many the source lists, on average.
enum anypath_status anypath_all_pairs(const struct anypath_network *network,
                                      const struct anypath_rule *rule,
                                      size_t limit,
                                      uint32_t max_transmissions,
                                      struct anypath_figures **figures);

// The number with this name.
enum anypath_status anypath_figures_number(const struct anypath_figures *figures,
                                           const char *name,
                                           double *number);

// The list with this name.
enum anypath_status anypath_figures_list(const struct anypath_figures *figures,
                                         const char *name,
                                         double *buffer,
                                         size_t capacity,
                                         size_t *length);

void anypath_figures_free(struct anypath_figures *figures);

// Joins networks that each hold the links at one bit rate: `networks[i]` at `mbps[i]` Mbit/s.
// Nodes are matched by name, and keep their indices if all networks list the same ones in the same
// order. A frame takes the time of its `bytes` and `overhead_us`; the command has 1500 and 552.
enum anypath_status anypath_rate_network_new(const double *mbps,
                                             const struct anypath_network *const *networks,
                                             size_t rate_count,
                                             uint32_t bytes,
                                             double overhead_us,
                                             struct anypath_rate_network **network);

// A network with every node's index and name, and every link at its highest delivery.
enum anypath_status anypath_rate_network_combined(const struct anypath_rate_network *network,
                                                  struct anypath_network **combined);

void anypath_rate_network_free(struct anypath_rate_network *network);

// As `anypath_solve`, but each node asks the rule once for each rate, and takes the answer of least
// expected time. The rule sees only the neighbours that come earlier in its order, with their
// times in frames of that rate. Under "optimal" no other choice takes less time.
enum anypath_status anypath_solve_rates(const struct anypath_rate_network *network,
                                        uint32_t destination,
                                        const struct anypath_rule *rule,
                                        size_t limit,
                                        struct anypath_rate_solution **solution);

// The Mbit/s at which a node sends; NaN if it has no candidates.
enum anypath_status anypath_rate_solution_rate(const struct anypath_rate_solution *solution,
                                               uint32_t node,
                                               double *mbps);

// A node's candidates at its rate, best first.
enum anypath_status anypath_rate_solution_candidates(const struct anypath_rate_solution *solution,
                                                     uint32_t node,
                                                     uint32_t *buffer,
                                                     size_t capacity,
                                                     size_t *length);

// A node's expected milliseconds through its candidates; infinite if they can strand a packet.
enum anypath_status anypath_rate_solution_cost_ms(const struct anypath_rate_solution *solution,
                                                  uint32_t node,
                                                  double *cost_ms);

void anypath_rate_solution_free(struct anypath_rate_solution *solution);

// As `anypath_chain_new`, with each node at its rate. A summary then has these numbers too:
//
// - "mean_ms": the expected time until delivery; NaN unless that is certain.
// - "airtime_ms": the expected time spent on a packet, whether it is delivered or dropped.
// - "ett_ms": the expected time on the quickest single path. "etx" counts the transmissions on
//   that path, and "gain" is the share of its time which is saved.
enum anypath_status anypath_chain_at_rates(const struct anypath_rate_network *network,
                                           const struct anypath_rate_solution *solution,
                                           uint32_t max_transmissions,
                                           struct anypath_chain **chain);

// As `anypath_all_pairs`, with the means of "mean_ms", "airtime_ms" and "ett_ms" too. The list
// "rate_shares" has, for each rate from the slowest, the share of pairs whose source sends at it.
enum anypath_status anypath_all_pairs_at_rates(const struct anypath_rate_network *network,
                                               const struct anypath_rule *rule,
                                               size_t limit,
                                               uint32_t max_transmissions,
                                               struct anypath_figures **figures);

// Where candidates carry a packet furthest with one transmission. The lists, in metres:
//
// - "distances": from the sender to each candidate, nearest first.
// - "progress": what one transmission is expected to gain with 1, 2, ... candidates.
enum anypath_status anypath_max_progress(const struct anypath_radio *radio,
                                         size_t candidates,
                                         struct anypath_figures **figures);

// What no placement between two nodes this far apart can beat. The numbers:
//
// - "transmissions": the least mean with this many candidates; "unlimited": with any number.
// - "gain": the highest over the best single path.
enum anypath_status anypath_bounds(const struct anypath_radio *radio,
                                   size_t candidates,
                                   double metres,
                                   struct anypath_figures **figures);

// Puts nodes on a line, wherever one is wanted as a candidate. `spacing` is "quasi-optimal",
// "half" or "quarter". The numbers are the source's "mean" and "variance". The lists:
//
// - "positions": each node's distance from the source, which is first. The destination is last.
// - "distances": from the source to its candidates, nearest first.
// - "senders", "candidates": the table, laid out as for `anypath_chain_from_table`.
enum anypath_status anypath_place(const struct anypath_radio *radio,
                                  size_t candidates,
                                  double metres,
                                  const char *spacing,
                                  struct anypath_figures **figures);

// The best placement among the places that divide the distance into `steps` equal parts. Its
// figures are those of `anypath_place`.
enum anypath_status anypath_finite_optimum(const struct anypath_radio *radio,
                                           size_t candidates,
                                           double metres,
                                           size_t steps,
                                           struct anypath_figures **figures);

// The defaults of "anypath" (unicast), "morp", "odmrp" or "admr", over one 802.11b radio.
enum anypath_status anypath_settings_new(const char *protocol, struct anypath_settings **settings);

// Sets a parameter. The names are those of the ns-3 attributes; a time is written like "50ms".
enum anypath_status anypath_settings_set(struct anypath_settings *settings,
                                         const char *name,
                                         const char *value);

// A parameter's value.
enum anypath_status anypath_settings_get(const struct anypath_settings *settings,
                                         const char *name,
                                         char *buffer,
                                         size_t capacity,
                                         size_t *length);

// Selects candidates with your own rule, in place of the one that "Algorithm" names.
enum anypath_status anypath_settings_set_rule(struct anypath_settings *settings,
                                              const struct anypath_rule *rule);

// Says how long frames take: one with no header or payload, each further byte, the idle time
// before a transmission, and the longest random backoff. `anypath_node_new` checks them.
enum anypath_status anypath_settings_set_timing(struct anypath_settings *settings,
                                                uint64_t empty_frame,
                                                uint64_t per_byte,
                                                uint64_t gap,
                                                uint64_t backoff);

// Says how many radios a node has (1 to 32), and the most bytes of header and payload in a frame
// (256 or more). `anypath_node_new` checks them.
enum anypath_status anypath_settings_set_radios(struct anypath_settings *settings,
                                                uint8_t count,
                                                size_t mtu);

void anypath_settings_free(struct anypath_settings *settings);

// An oracle that knows no links yet.
enum anypath_status anypath_oracle_new(struct anypath_oracle **oracle);

// Sets or replaces the true links. Node i of the network has the address `addresses[i]`.
enum anypath_status anypath_oracle_set_network(const struct anypath_oracle *oracle,
                                               const struct anypath_network *network,
                                               const uint32_t *addresses,
                                               size_t address_count);

void anypath_oracle_free(struct anypath_oracle *oracle);

// A node that starts at time `now`. Give each node, and each restart, another seed. The oracle may
// be NULL, unless "Knowledge" is "known" or "Coordination" is "ideal": then all nodes share one.
enum anypath_status anypath_node_new(const struct anypath_settings *settings,
                                     uint32_t address,
                                     uint64_t seed,
                                     const struct anypath_oracle *oracle,
                                     uint64_t now,
                                     struct anypath_node **node);

// The application sends a packet to a node, a group or `ANYPATH_BROADCAST`. You keep the payload,
// and lend the node a handle for it, never zero, until `ANYPATH_RELEASE`.
enum anypath_status anypath_node_send(struct anypath_node *node,
                                      uint64_t now,
                                      uint32_t destination,
                                      uint64_t payload,
                                      uint32_t payload_bytes,
                                      uint8_t hop_limit);

// A frame arrived on one of the node's radios. `payload` is a new loan, or zero if the frame has
// none. A malformed frame is ignored.
enum anypath_status anypath_node_receive(struct anypath_node *node,
                                         uint64_t now,
                                         uint32_t from,
                                         uint8_t radio,
                                         const uint8_t *header,
                                         size_t header_length,
                                         uint64_t payload,
                                         uint32_t payload_bytes);

// A frame has left the radio, or never will.
enum anypath_status anypath_node_transmitted(struct anypath_node *node,
                                             uint64_t now,
                                             uint64_t frame);

// The node's deadline has come.
enum anypath_status anypath_node_expire(struct anypath_node *node, uint64_t now);

// The application joins a group: an address in 224.0.0.0/4.
enum anypath_status anypath_node_join(struct anypath_node *node, uint64_t now, uint32_t group);

// The application leaves a group.
enum anypath_status anypath_node_leave(struct anypath_node *node, uint64_t now, uint32_t group);

// The node is now here.
enum anypath_status anypath_node_moved(struct anypath_node *node,
                                       uint64_t now,
                                       struct anypath_position position);

// The oracle has new links, or one of the node's radios came up.
enum anypath_status anypath_node_links_changed(struct anypath_node *node, uint64_t now);

// The oldest action that events have left, or NULL if there is none. Take them all after each
// event. It is valid until the next is taken from this node, or the node is freed.
const struct anypath_action *anypath_node_next_action(struct anypath_node *node);

// When the node next wants `anypath_node_expire`, or `UINT64_MAX`. Any event may change it.
enum anypath_status anypath_node_deadline(const struct anypath_node *node, uint64_t *deadline);

// The largest payload that fits in a frame behind the node's longest header.
enum anypath_status anypath_node_max_payload(const struct anypath_node *node, size_t *bytes);

// The candidates through which the node would now reach a destination, best first.
enum anypath_status anypath_node_candidates(struct anypath_node *node,
                                            uint64_t now,
                                            uint32_t destination,
                                            uint32_t *buffer,
                                            size_t capacity,
                                            size_t *length);

// The node's routes and neighbours, as lines for people to read.
enum anypath_status anypath_node_routing_table(struct anypath_node *node,
                                               uint64_t now,
                                               char *buffer,
                                               size_t capacity,
                                               size_t *length);

void anypath_node_free(struct anypath_node *node);

// The length of the header with which a frame begins, or zero if it is none of ours. The frame's
// first four bytes are enough.
enum anypath_status anypath_header_length(const uint8_t *frame,
                                          size_t frame_length,
                                          size_t *header_length);

// A header as one line for people to read.
enum anypath_status anypath_describe_header(const uint8_t *header,
                                            size_t header_length,
                                            char *buffer,
                                            size_t capacity,
                                            size_t *length);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* ANYPATH_H */
