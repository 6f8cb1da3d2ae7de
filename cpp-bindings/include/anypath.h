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
// Growth     Later releases may append members to a struct marked "May grow". Most are made by
//            the library, and you see them through pointers. Zero one that you fill in yourself.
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

// The access class of ordinary traffic.
#define ANYPATH_BEST_EFFORT 0

// That of traffic that gives way to all other.
#define ANYPATH_BACKGROUND 1

// That of traffic that goes before the ordinary.
#define ANYPATH_VIDEO 2

// That of traffic that goes before all other.
#define ANYPATH_VOICE 3

// The application sends: `destination`, `hop_limit` and the payload's members.
#define ANYPATH_EVENT_SEND 1

// A frame arrived: `neighbour`, `radio`, the header, how it arrived, and any payload's members.
#define ANYPATH_EVENT_RECEIVE 2

// `frame` has left the radio, or never will. It is not for confirmed frames.
#define ANYPATH_EVENT_TRANSMITTED 3

// The MAC is transmitting the confirmed `frame` at `megabits`, for the first time or again.
#define ANYPATH_EVENT_ATTEMPTED 4

// The neighbour has acknowledged the confirmed `frame`.
#define ANYPATH_EVENT_ACKNOWLEDGED 5

// The MAC has dropped `frame`: at its retry limit, from its queue, or when told to.
#define ANYPATH_EVENT_FAILED 6

// A transmission of confirmed frames to `neighbour` drew no acknowledgement.
#define ANYPATH_EVENT_UNANSWERED 7

// The node's deadline has come.
#define ANYPATH_EVENT_DEADLINE 8

// The application joins `group`.
#define ANYPATH_EVENT_JOIN 9

// The application leaves `group`.
#define ANYPATH_EVENT_LEAVE 10

// The node is now at `position`.
#define ANYPATH_EVENT_MOVED 11

// The node now takes delivery for `subnets` too: its other addresses, and the networks behind it.
#define ANYPATH_EVENT_SUBNETS 12

// The oracle has new links, or one of the node's radios came up.
#define ANYPATH_EVENT_LINKS_CHANGED 13

// The node is now a gateway to `subnets`, and says so to all others.
#define ANYPATH_EVENT_PREFIXES 14

// The mesh's own nodes lie in `subnets`, which a gateway's prefixes do not cover.
#define ANYPATH_EVENT_MESH_SUBNETS 15

// The node now relays for others, or does not: `forwarding`.
#define ANYPATH_EVENT_FORWARDING 16

// From now on the node drops `drop_share` of the packets that it accepts for relaying.
#define ANYPATH_EVENT_DROP_SHARE 17

// While a frame of the node reserved the medium, its radio sensed one that it could not decode.
#define ANYPATH_EVENT_GARBLED 18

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
    // Take `frame` back from the MAC if that is still possible, and then report
    // `ANYPATH_EVENT_FAILED`. Only a MAC that offers `cancelling` gets this.
    ANYPATH_CANCEL = 7,
    // Make a payload of `payload_bytes` from `parts` with `anypath_combine`, and lend it to the node
    // under the handle `payload`. Only the protocols that code ask for this. The handle's highest
    // bit is set, so keep that bit of yours clear.
    ANYPATH_COMBINE = 8,
} anypath_action_kind;

// The Markov chain of a packet on its way to one destination.
typedef struct anypath_chain anypath_chain;

// Numbers and lists of numbers, by name. A number that is not defined is NaN. May gain names.
typedef struct anypath_figures anypath_figures;

// A directed graph of delivery probabilities, perhaps with names and positions. It remembers its
// radio; one made from links has the papers'. It also keeps the notes on how its files were read.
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

// A protocol with its parameters, and the radios of the nodes that will run it.
typedef struct anypath_settings anypath_settings;

// Every node's candidates towards one destination.
typedef struct anypath_solution anypath_solution;

// Where a rule puts its answer, with `anypath_choose` or `anypath_refuse`.
typedef struct anypath_choice anypath_choice;

// A protocol's means of acting, for the length of one callback. What its functions point to lasts
// as long. A mistake in a call makes the node's event fail, and the call gives zero or NULL.
typedef struct anypath_context anypath_context;

// One node running one protocol: a state machine without I/O.
typedef struct anypath_node anypath_node;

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

// One way for a MAC to send a link unicast.
typedef struct anypath_bit_rate {
    double megabits;
    // What a transmission takes beside its bytes: the preamble, and the acknowledgement.
    uint64_t overhead;
    // The signal over the noise at which half of all full-sized frames arrive.
    double snr_db;
} anypath_bit_rate;

// The timing of a MAC that sends frames at exact instants. No short frame may last longer than it
// says.
typedef struct anypath_instants {
    // The time between a frame and its answer; zero for a MAC without this service.
    uint64_t sifs;
    // What a short frame takes beside its bytes, and for each of them.
    uint64_t preamble;
    uint64_t per_byte;
    // The same for one with `basic_rate`.
    uint64_t basic_preamble;
    uint64_t basic_per_byte;
} anypath_instants;

// What tells one node from the others that share its settings. Start from
// `anypath_default_setup`. May grow.
typedef struct anypath_setup {
    uint32_t address;
    // Give each node, and each restart, another.
    uint64_t seed;
    // Its first sequence number; random if negative.
    int64_t first_sequence;
    // How many it has, from 1 to 32.
    uint8_t radios;
    // The most bytes of header and payload in a frame; 256 or more.
    size_t mtu;
    // The airtime of a frame with no header or payload.
    uint64_t empty_frame;
    // The airtime of each further byte.
    uint64_t per_byte;
    // The idle time before a transmission.
    uint64_t gap;
    // The longest random backoff.
    uint64_t backoff;
    // The MAC repeats a confirmed frame until it is acknowledged, and reports how that went.
    bool link_unicast;
    // It passes up link unicasts that are addressed to other nodes.
    bool overhearing;
    // It carries out `ANYPATH_CANCEL`, and does not transmit while it hears a frame.
    bool cancelling;
    // Its rates for link unicasts, slowest first. With none, those are timed like broadcasts.
    const struct anypath_bit_rate *rates;
    size_t rate_count;
    // The most frames for one neighbour in one transmission, and their most bytes.
    size_t aggregate_frames;
    size_t aggregate_bytes;
    // The most frames of one access class that it can queue.
    size_t queue_length;
    // It sends a frame that is `at_once` without contention.
    struct anypath_instants instants;
} anypath_setup;

// A range of addresses.
typedef struct anypath_subnet {
    uint32_t address;
    uint8_t prefix_length;
} anypath_subnet;

// Something that happened to a node. Zero it, then set `kind` and the members which that names.
// May grow.
typedef struct anypath_event {
    // One of `ANYPATH_EVENT_SEND` and the following.
    uint32_t kind;
    // A node, a group or `ANYPATH_BROADCAST`.
    uint32_t destination;
    // The most hops that the packet may take.
    uint8_t hop_limit;
    // A new loan of a payload, by your handle for it; zero for a frame without one.
    uint64_t payload;
    uint32_t payload_bytes;
    // The payload's, such as `ANYPATH_VOICE`. Frames do not carry it, so name it at every hop.
    uint8_t access_class;
    // Whether the payload should be delivered after the earlier such ones, as TCP needs.
    bool in_order;
    // The node that transmitted a frame, or did not answer one.
    uint32_t neighbour;
    // The radio that heard the frame, below 32.
    uint8_t radio;
    const uint8_t *header;
    size_t header_length;
    // Whether the frame is a link unicast to another node.
    bool overheard;
    // Whether its sender's MAC has transmitted it before.
    bool repeated;
    // Whether `snr_db` is known: its signal over the noise in 20 MHz, without interference.
    bool has_snr;
    double snr_db;
    // The number of a frame that the node asked for.
    uint64_t frame;
    // The bit rate of an attempt; anything if the MAC has only one.
    double megabits;
    uint32_t group;
    struct anypath_position position;
    const struct anypath_subnet *subnets;
    size_t subnet_count;
    bool forwarding;
    double drop_share;
} anypath_event;

// A payload that the node holds, and what to multiply it by.
typedef struct anypath_part {
    uint64_t payload;
    uint8_t coefficient;
} anypath_part;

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
    // `hops` or `rank`, whichever applies.
    uint8_t count;
    // `frame_kind` or `reason`, whichever applies.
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
    // The hops that a delivered packet took.
    uint8_t hops;
    // A forwarder's rank among the candidates, from zero.
    uint8_t rank;
    // The frame's message, such as "data" or "ack".
    const char *frame_kind;
    // Why the packet was dropped, such as "no-route".
    const char *reason;
    // The MAC queue that the frame goes in, such as `ANYPATH_VOICE`.
    uint8_t access_class;
    // Whether the MAC is to repeat the frame until it is acknowledged, and report how that goes in
    // place of `anypath_node_transmitted`. Only a MAC that offers `link_unicast` gets such frames.
    bool confirmed;
    // Whether the frame must go at `bit_rate`, a place in the MAC's rates.
    bool has_bit_rate;
    uint8_t bit_rate;
    // Whether the frame goes now or never, without contention. Only a MAC that offers `instants`
    // gets this or the next three.
    bool at_once;
    // Whether it then does not go while the medium is busy.
    bool yields;
    // For this long after its end, neither its sender nor those that hear it contend.
    uint64_t reserve;
    // Unless zero, it is a control frame of the MAC with this many bytes on the air.
    uint16_t short_bytes;
    // The size of the payload to make, and what it is made of.
    uint32_t payload_bytes;
    const struct anypath_part *parts;
    size_t part_count;
    // Whether the payload to make or to transmit is a mixture, and so no one packet. If one to make
    // is not, it is the packet that `origin`, `destination` and `sequence` name, decoded.
    bool mixture;
} anypath_action;

// What a node takes to be the delivery probabilities of a link. May grow.
typedef struct anypath_measure {
    uint32_t neighbour;
    // From the node to the neighbour.
    double out;
    // From the neighbour to the node.
    double back;
} anypath_measure;

// Some bytes, and what to multiply them by.
typedef struct anypath_term {
    const uint8_t *bytes;
    size_t length;
    uint8_t coefficient;
} anypath_term;

// A node that sends mixtures of a source's packets.
typedef struct anypath_forwarder {
    uint32_t node;
    // Its expected transmissions for each of the source's packets.
    double transmissions;
    // Its transmissions for each frame that it hears from upstream; zero for the source.
    double credit;
} anypath_forwarder;

// Makes the state of a link that has just appeared.
typedef void *(*anypath_estimator_start)(void *user);

// What an estimator makes of a link.
typedef struct anypath_estimate {
    // The probability that the neighbour's next frame arrives.
    double delivery;
    // The frames that this rests on; above zero. With few, a node keeps a wider margin.
    double samples;
    // The link had broken before this frame, so what else is known of it is void.
    bool renewed;
} anypath_estimate;

// A frame that arrived from a neighbour. May grow.
typedef struct anypath_sample {
    uint64_t now;
    // The neighbour's frames since the last sample that did not. For a link's first it is a guess.
    double missed;
    // Its signal over the noise; NaN if the radio does not tell.
    double snr_db;
} anypath_sample;

// The link's estimate after one more frame.
typedef struct anypath_estimate (*anypath_estimator_hear)(void *state,
                                                          const struct anypath_sample *sample);

// A parameter of your protocol, which is also its attribute in ns-3. May grow.
typedef struct anypath_parameter {
    // A capital, then letters and digits.
    const char *name;
    const char *help;
    // "time", "count", "real", "flag" or "text".
    const char *value_type;
    // As a user would write it, such as "50ms".
    const char *default_value;
    // The range of a number, or of a time in seconds. Both zero if any will do.
    double least;
    double most;
    // The words that a text can be, such as "slow|fast". NULL if any will do.
    const char *choices;
} anypath_parameter;

// An application's packet. Copy it freely, and pass it back unchanged. Its payload is the node's
// until the callback returns, or longer if you keep or queue it. May grow.
typedef struct anypath_packet {
    // The node that sent it first.
    uint32_t origin;
    // A node, a group or `ANYPATH_BROADCAST`.
    uint32_t destination;
    // The origin's number for it.
    uint32_t sequence;
    // The hops that it has taken, and the most that it may.
    uint8_t hops;
    uint8_t hop_limit;
    // The loan of this copy, and its size.
    uint64_t payload;
    uint32_t bytes;
} anypath_packet;

// A frame that has arrived. May grow.
typedef struct anypath_frame {
    // The neighbour that transmitted it.
    uint32_t from;
    // Whether it is a confirmed frame to another node.
    bool overheard;
    // The bytes of its message.
    const uint8_t *bytes;
    size_t length;
    // The packet behind them, or NULL.
    const struct anypath_packet *packet;
} anypath_frame;

// Your protocol. Each callback gets the state that `start` made for its node, and a context that
// is valid only during the call. All but `send` and `receive` may be NULL. May grow.
typedef struct anypath_protocol {
    // Lower-case words, joined by hyphens.
    const char *name;
    // Whether it carries packets to groups, rather than to nodes and `ANYPATH_BROADCAST`.
    bool multicast;
    // Whether it needs links, routes or members. Its nodes then send beacons, and it has the
    // parameters "Knowledge", "Algorithm" and "Candidates" among others.
    bool routed;
    // Whether it can lose a unicast packet without reporting a drop.
    bool best_effort;
    // Its number in frames, from 48 to 63; zero for the first that is free.
    uint8_t code;
    // The most bytes of your own that go with a packet.
    size_t max_header;
    const struct anypath_parameter *parameters;
    size_t parameter_count;
    // For `start`. It must last as long as the program.
    void *user;
    // Makes a node's state, at its first event. Without it, the state is `user`.
    void *(*start)(void *user, struct anypath_context *context);
    // The node is gone.
    void (*stop)(void *state);
    // The application sends a packet that must leave the node.
    void (*send)(void *state, struct anypath_context *context, const struct anypath_packet *packet);
    // A frame of this protocol has arrived.
    void (*receive)(void *state, struct anypath_context *context, const struct anypath_frame *frame);
    // The timer with this key has expired.
    void (*timer)(void *state, struct anypath_context *context, uint64_t key);
    // A frame has left the radio or been acknowledged, or else the MAC has dropped it. This word
    // may never come, so do not wait for it without a timer.
    void (*transmitted)(void *state, struct anypath_context *context, uint64_t frame, bool dropped);
    // The application has joined or left a group.
    void (*membership)(void *state, struct anypath_context *context, uint32_t group, bool joined);
    // Routes or members that were missing may now be known.
    void (*routes_changed)(void *state, struct anypath_context *context);
    // The entries in your own tables, by which the fault harness finds leaks.
    size_t (*entries)(void *state);
} anypath_protocol;

// What a protocol can read of its node. May grow.
typedef struct anypath_situation {
    uint64_t now;
    uint32_t address;
    // NaN if not known.
    struct anypath_position position;
    // The timing of its broadcasts and the services of its MAC, as in `anypath_setup`.
    uint64_t empty_frame;
    uint64_t per_byte;
    uint64_t gap;
    uint64_t backoff;
    bool link_unicast;
    bool overhearing;
} anypath_situation;

// A frame to transmit. May grow.
typedef struct anypath_message {
    // Its name in traces and statistics, such as "data" or "ack": one of a few.
    const char *kind;
    // Your own bytes.
    const uint8_t *bytes;
    size_t length;
    // The packet behind them, or NULL. Its identity and hops travel without your help.
    const struct anypath_packet *packet;
    // Whether it is for the one neighbour `to`, rather than a broadcast.
    bool unicast;
    uint32_t to;
    // Whether the MAC is to report its acknowledgement, and others may overhear it. That needs
    // `unicast`, and a MAC that offers `link_unicast`.
    bool confirmed;
    // Whether this node has transmitted the packet before.
    bool retransmission;
    // Whether a radio with two bit rates sends it at the lower.
    bool basic_rate;
    // For the report of a forward, this node's rank among the previous hop's candidates.
    uint8_t rank;
} anypath_message;

// A node's way towards one destination. May grow.
typedef struct anypath_route {
    // Best first, and at least one. Their ids are addresses.
    const struct anypath_neighbour *candidates;
    size_t candidate_count;
    // The node's expected transmissions along the best single path, and through these.
    double etx;
    double cost;
} anypath_route;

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

// A line for the user about each file whose meaning had to be guessed, such as a table without a
// header. It says how the file was read. The text is empty if nothing was guessed.
enum anypath_status anypath_network_notes(const struct anypath_network *network,
                                          char *buffer,
                                          size_t capacity,
                                          size_t *length);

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

// The expected data frames until every member has a packet. Large networks are refused.
//
// - The numbers "exact" (the least possible), "delegation", "mor", "mstor" and "unicasts".
// - The lists "tree_from", "tree_to" and "tree_cost": the links of MSTOR's tree.
enum anypath_status anypath_multicast_costs(const struct anypath_network *network,
                                            uint32_t source,
                                            const uint32_t *members,
                                            size_t member_count,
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

// The defaults of a protocol, over one 802.11b radio. It is a built-in one, such as "anypath"
// (unicast), "morp", "odmrp" or "admr", or one that you have registered.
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

// The set-up of a node with one 802.11b radio, whose MAC offers only broadcasts.
struct anypath_setup anypath_default_setup(void);

// `anypath_node_new` with a whole set-up, in place of the settings' timing and radios.
enum anypath_status anypath_node_start(const struct anypath_settings *settings,
                                       const struct anypath_setup *setup,
                                       const struct anypath_oracle *oracle,
                                       uint64_t now,
                                       struct anypath_node **node);

// Gives the node any event. The functions that follow are short forms for the common ones.
enum anypath_status anypath_node_handle(struct anypath_node *node,
                                        uint64_t now,
                                        const struct anypath_event *event);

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

// Whether the node is ready for the application's next packet of an access class. A host with a
// queue of its own should keep a backlog there, and ask again after each event.
enum anypath_status anypath_node_has_room(const struct anypath_node *node,
                                          uint8_t access_class,
                                          bool *has_room);

// The link to another node. Its probabilities are zero unless that is a neighbour.
enum anypath_status anypath_node_link(const struct anypath_node *node,
                                      uint32_t neighbour,
                                      struct anypath_measure *link);

// The candidates through which the node would now reach a destination, best first.
enum anypath_status anypath_node_candidates(struct anypath_node *node,
                                            uint64_t now,
                                            uint32_t destination,
                                            uint32_t *buffer,
                                            size_t capacity,
                                            size_t *length);

// The one neighbour that stands for the route to a destination, for tools that draw paths;
// `ANYPATH_BROADCAST` if there is no route. Asking starts no search.
enum anypath_status anypath_node_next_hop(struct anypath_node *node,
                                          uint64_t now,
                                          uint32_t destination,
                                          uint32_t *neighbour);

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

// Sets `sum` to the sum of the terms over GF(256), as `ANYPATH_COMBINE` asks. A shorter term is
// padded with zeros, and a longer one is cut. No term may overlap `sum`.
enum anypath_status anypath_combine(const struct anypath_term *terms,
                                    size_t count,
                                    uint8_t *sum,
                                    size_t length);

// The source and then the forwarders of "more" to one end, or of "more-multicast" or "pacifier" to
// several. MORE leaves out those with less than `prune` of all transmissions and those beyond
// `most`; the original has 0.1 and 10.
enum anypath_status anypath_forwarders(const struct anypath_network *network,
                                       const char *protocol,
                                       uint32_t source,
                                       const uint32_t *ends,
                                       size_t end_count,
                                       double prune,
                                       size_t most,
                                       struct anypath_forwarder *buffer,
                                       size_t capacity,
                                       size_t *length);

// Estimates each measured link with your own functions. `stop` gets a link's state when the link
// is forgotten. An estimate that is no probability makes the node's event fail.
enum anypath_status anypath_settings_set_estimator(struct anypath_settings *settings,
                                                   anypath_estimator_start start,
                                                   anypath_estimator_hear hear,
                                                   anypath_release stop,
                                                   void *user,
                                                   anypath_release release);

// Makes a protocol known by its name, to `anypath_settings_new` and to ns-3, for as long as the
// program runs. It also gets the parameters "QueueLength", "TableSize" and "DeliveryMemory".
// Callbacks for different nodes may run at once, if you drive those from different threads.
enum anypath_status anypath_register_protocol(const struct anypath_protocol *protocol);

// Puts a protocol through so many random storms of loss, duplication, delay, partitions and
// restarts, and then through long steady traffic. It fails, and names the steps, if a payload is
// never released, a packet circulates, vanishes or is delivered twice, tables keep growing, or
// less than `least_delivery` crosses two lossless hops after a storm.
enum anypath_status anypath_check_faults(const struct anypath_settings *settings,
                                         uint32_t storms,
                                         uint64_t seed,
                                         double least_delivery);

// The time, the node's address and its radio.
const struct anypath_situation *anypath_context_situation(struct anypath_context *context);

// A parameter's value, as it was written.
const char *anypath_context_text(struct anypath_context *context, const char *name);

// A parameter's value as a number: a time in nanoseconds, and a flag as 0 or 1.
double anypath_context_number(struct anypath_context *context, const char *name);

// A uniform random number from 0 up to 1, from the node's seed.
double anypath_context_random(struct anypath_context *context);

// Makes the node's event fail with this reason: for a mistake in the set-up, never a bad frame.
void anypath_context_fail(struct anypath_context *context, const char *reason);

// Whether a packet for this address is for the application: it is the node's own, a group that it
// has joined, or `ANYPATH_BROADCAST`.
bool anypath_context_takes_delivery(struct anypath_context *context, uint32_t destination);

// True only the first time that you ask about another node's packet, within "DeliveryMemory".
bool anypath_context_is_new(struct anypath_context *context, const struct anypath_packet *packet);

// Hands a packet to the application, if it is for that and has not been handed over before.
void anypath_context_deliver(struct anypath_context *context, const struct anypath_packet *packet);

// Transmits a message at once, and returns the frame's number. A packet that has taken all its hops,
// or that the node will not relay, is reported as dropped instead, and the number is zero.
uint64_t anypath_context_transmit(struct anypath_context *context,
                                  const struct anypath_message *message);

// Gives a message and its packet to the transmit queue. There it waits out a delay and then for
// the radio, is transmitted once and released. It is dropped if the queue is full, or if it has
// taken all its hops.
void anypath_context_queue(struct anypath_context *context,
                           const struct anypath_message *message,
                           uint64_t delay);

// Takes any copy of a packet out of that queue, as suppressed. Says whether one was still waiting.
bool anypath_context_withdraw(struct anypath_context *context, const struct anypath_packet *packet);

// Keeps a packet beyond this callback, until you release or queue it.
void anypath_context_keep(struct anypath_context *context, const struct anypath_packet *packet);

// Lets a packet go. `outcome` is for traces: NULL if it was delivered or passed on, "suppressed" if
// it is left to another node, or why it is dropped: "no-route", "queue-full", "retry-limit",
// "hop-limit", "expired", "no-members" or "unsupported".
void anypath_context_release(struct anypath_context *context,
                             const struct anypath_packet *packet,
                             const char *outcome);

// Starts the timer with this key, or moves it, to expire after a delay.
void anypath_context_set_timer(struct anypath_context *context, uint64_t key, uint64_t delay);

// Stops the timer with this key, if it is running.
void anypath_context_cancel_timer(struct anypath_context *context, uint64_t key);

// The candidates towards a destination, or NULL while there are none. Asking says that traffic is
// flowing there, so ask at the destination too: a search then starts, and the route is kept fresh.
const struct anypath_route *anypath_context_route(struct anypath_context *context,
                                                  uint32_t destination);

// The links to all neighbours, by address.
const struct anypath_measure *anypath_context_links(struct anypath_context *context, size_t *count);

// The known members of a group, in ascending order.
const uint32_t *anypath_context_members(struct anypath_context *context,
                                        uint32_t group,
                                        size_t *count);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* ANYPATH_H */
