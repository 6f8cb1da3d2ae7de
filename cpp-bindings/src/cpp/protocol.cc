// A node, over anypath.h.

#include "glue.h"

namespace anypath
{

using namespace detail;

namespace
{

anypath_status
Start(const Settings& settings, const Setup& given, Time now, anypath_node** node)
{
    if (!given.oracle && settings.c_settings()->needs_oracle())
    {
        throw Error("oracle: known links and ideal coordination need all nodes to share one");
    }
    anypath_setup setup = anypath_default_setup();
    setup.address = given.address;
    setup.seed = given.seed;
    setup.first_sequence = given.first_sequence ? int64_t{*given.first_sequence} : -1;
    setup.radios = given.radios;
    setup.mtu = given.mtu;
    setup.empty_frame = Nanos(given.empty_frame);
    setup.per_byte = Nanos(given.per_byte);
    setup.gap = Nanos(given.gap);
    setup.backoff = Nanos(given.backoff);
    setup.link_unicast = given.mac.link_unicast;
    setup.overhearing = given.mac.overhearing;
    setup.cancelling = given.mac.cancelling;
    setup.rates = given.mac.rates.data();
    setup.rate_count = given.mac.rates.size();
    setup.aggregate_frames = given.mac.aggregate_frames;
    setup.aggregate_bytes = given.mac.aggregate_bytes;
    setup.queue_length = given.mac.queue_length;
    setup.instants = given.mac.instants;
    const anypath_oracle* oracle = given.oracle ? given.oracle->c_oracle() : nullptr;
    return anypath_node_start(settings.c_settings(), &setup, oracle, Nanos(now), node);
}

/// C++'s one description of an action.
Action
Copy(const anypath_action& given)
{
    return {static_cast<Action::Kind>(given.kind),
            given.payload,
            given.origin,
            given.destination,
            given.sequence,
            given.count,
            given.label,
            given.frame,
            given.to,
            given.radios,
            given.basic_rate,
            given.retransmission,
            {given.header, given.header + given.header_length},
            given.hops,
            given.rank,
            given.frame_kind,
            given.reason,
            given.access_class,
            given.confirmed,
            given.has_bit_rate ? std::optional(given.bit_rate) : std::nullopt,
            given.at_once,
            given.yields,
            Time(given.reserve),
            given.short_bytes,
            given.payload_bytes,
            {given.parts, given.parts + given.part_count},
            given.mixture};
}

/// Calls one of C's functions for an event, and takes the actions.
template <typename Event, typename... Arguments>
Node::Actions
Run(Node& node, Event event, Time now, Arguments... arguments)
{
    anypath_node* const machine = &Core<anypath_node>(node);
    Check(event(machine, Nanos(now), arguments...));
    Node::Actions actions;
    while (const anypath_action* action = anypath_node_next_action(machine))
    {
        actions.push_back(Copy(*action));
    }
    return actions;
}

} // namespace

Setup::Setup(Address node_address, uint64_t node_seed)
    : address(node_address),
      seed(node_seed)
{
    const anypath_setup defaults = anypath_default_setup();
    radios = defaults.radios;
    mtu = defaults.mtu;
    empty_frame = Time(defaults.empty_frame);
    per_byte = Time(defaults.per_byte);
    gap = Time(defaults.gap);
    backoff = Time(defaults.backoff);
}

Node::Node(const Settings& settings, const Setup& setup, Time now)
    : Handle(FromC([&](anypath_node** node) { return Start(settings, setup, now, node); },
                   anypath_node_free))
{
}

Node::Node(Node&& other) noexcept
    : Handle(std::move(Access::Core(other)))
{
}

Node&
Node::operator=(Node&& other) noexcept
{
    Access::Core(*this) = std::move(Access::Core(other));
    return *this;
}

Node::Actions
Node::handle(Time now, const anypath_event& event)
{
    return Run(*this, anypath_node_handle, now, &event);
}

Node::Actions
Node::send(Time now, Address destination, Payload payload, uint8_t hop_limit)
{
    return Run(*this,
               anypath_node_send,
               now,
               destination,
               payload.handle,
               payload.bytes,
               hop_limit);
}

Node::Actions
Node::receive(Time now,
              Address from,
              const std::vector<uint8_t>& header,
              Payload payload,
              uint8_t radio)
{
    return Run(*this,
               anypath_node_receive,
               now,
               from,
               radio,
               header.data(),
               header.size(),
               payload.handle,
               payload.bytes);
}

Node::Actions
Node::transmitted(Time now, uint64_t frame)
{
    return Run(*this, anypath_node_transmitted, now, frame);
}

Node::Actions
Node::expire(Time now)
{
    return Run(*this, anypath_node_expire, now);
}

Node::Actions
Node::join(Time now, Address group)
{
    return Run(*this, anypath_node_join, now, group);
}

Node::Actions
Node::leave(Time now, Address group)
{
    return Run(*this, anypath_node_leave, now, group);
}

Node::Actions
Node::moved(Time now, Position position)
{
    return Run(*this,
               anypath_node_moved,
               now,
               anypath_position{position.x, position.y, position.z});
}

Node::Actions
Node::links_changed(Time now)
{
    return Run(*this, anypath_node_links_changed, now);
}

std::optional<Time>
Node::deadline() const
{
    uint64_t at = 0;
    Check(anypath_node_deadline(&Core<anypath_node>(*this), &at));
    return at > uint64_t{INT64_MAX} ? std::nullopt : std::optional(Time(at));
}

size_t
Node::max_payload() const
{
    size_t bytes = 0;
    Check(anypath_node_max_payload(&Core<anypath_node>(*this), &bytes));
    return bytes;
}

bool
Node::has_room(uint8_t access_class) const
{
    bool room = false;
    Check(anypath_node_has_room(&Core<anypath_node>(*this), access_class, &room));
    return room;
}

anypath_measure
Node::link(Address neighbour) const
{
    anypath_measure link{};
    Check(anypath_node_link(&Core<anypath_node>(*this), neighbour, &link));
    return link;
}

std::vector<Address>
Node::candidates(Time now, Address destination)
{
    return Fetch<std::vector<Address>>([&](auto... list) {
        return anypath_node_candidates(&Core<anypath_node>(*this),
                                       Nanos(now),
                                       destination,
                                       list...);
    });
}

std::optional<Address>
Node::next_hop(Time now, Address destination)
{
    Address next = broadcast;
    Check(anypath_node_next_hop(&Core<anypath_node>(*this), Nanos(now), destination, &next));
    return next == broadcast ? std::nullopt : std::optional(next);
}

std::string
Node::routing_table(Time now)
{
    return Fetch<std::string>([&](auto... text) {
               return anypath_node_routing_table(&Core<anypath_node>(*this), Nanos(now), text...);
           })
        .c_str();
}

std::vector<uint8_t>
combine(const std::vector<anypath_term>& terms, size_t bytes)
{
    std::vector<uint8_t> sum(bytes);
    Check(anypath_combine(terms.data(), terms.size(), sum.data(), sum.size()));
    return sum;
}

size_t
header_length(const std::vector<uint8_t>& frame)
{
    return ffi::header_length(Slice(frame));
}

std::string
describe_header(const std::vector<uint8_t>& header)
{
    return std::string(Checked([&] { return ffi::describe_header(Slice(header)); }));
}

} // namespace anypath
