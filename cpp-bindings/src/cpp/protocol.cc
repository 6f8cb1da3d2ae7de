// The protocol state machines.

#include "glue.h"

namespace anypath
{

using namespace detail;

namespace
{

uint64_t
Nanos(Time time)
{
    if (time < Time::zero())
    {
        throw Error("time: " + std::to_string(time.count()) + " ns is negative");
    }
    return static_cast<uint64_t>(time.count());
}

rust::Box<ffi::Node>
Start(const ffi::Settings& settings, const Setup& given, Time now)
{
    if (!given.oracle && settings.needs_oracle())
    {
        throw Error("oracle: known links and ideal coordination need all nodes to share one");
    }
    auto setup = ffi::default_setup();
    setup.address = given.address;
    setup.seed = given.seed;
    setup.radios = given.radios;
    setup.mtu = given.mtu;
    setup.timing = {Nanos(given.empty_frame),
                    Nanos(given.per_byte),
                    Nanos(given.gap),
                    Nanos(given.backoff)};
    const Oracle oracle = given.oracle.value_or(Oracle());
    return ffi::new_node(settings, setup, Core<ffi::Oracle>(oracle), Nanos(now));
}

Action::Kind
KindOf(ffi::ActionKind kind)
{
    switch (kind)
    {
    case ffi::ActionKind::Transmit:
        return Action::Transmit;
    case ffi::ActionKind::Deliver:
        return Action::Deliver;
    case ffi::ActionKind::Release:
        return Action::Release;
    case ffi::ActionKind::Originated:
        return Action::Originated;
    case ffi::ActionKind::Forwarded:
        return Action::Forwarded;
    case ffi::ActionKind::Suppressed:
        return Action::Suppressed;
    case ffi::ActionKind::Cancel: // Never, for a node whose MAC cannot.
    case ffi::ActionKind::Dropped:
        break;
    }
    return Action::Dropped;
}

template <typename Event, typename... Arguments>
Node::Actions
Run(Node& node, Event event, Time now, Arguments... arguments)
{
    auto& machine = Core<ffi::Node>(node);
    Node::Actions actions;
    for (const auto& action : Checked([&] { return (machine.*event)(Nanos(now), arguments...); }))
    {
        actions.push_back({KindOf(action.kind),
                           action.payload,
                           action.packet.origin,
                           action.packet.destination,
                           action.packet.sequence,
                           action.count,
                           std::string(action.label),
                           action.frame,
                           action.to,
                           action.radios,
                           action.basic_rate,
                           action.retransmission,
                           Vector(action.header)});
    }
    return actions;
}

/// Changes a copy, because other Settings may share the original.
template <typename Change>
Settings&
Edit(Settings& settings, Change change)
{
    Access::Core(settings) = Adopt([&] {
        auto copy = Core<ffi::Settings>(settings).copy();
        change(*copy);
        return copy;
    });
    return settings;
}

} // namespace

Settings::Settings(const std::string& protocol)
    : Handle(Adopt([&] { return ffi::new_settings(protocol); }))
{
}

Settings&
Settings::set(const std::string& name, const std::string& value)
{
    return Edit(*this, [&](ffi::Settings& copy) { copy.set(name, value); });
}

std::string
Settings::get(const std::string& name) const
{
    return std::string(Checked([&] { return Core<ffi::Settings>(*this).get(name); }));
}

Settings&
Settings::set_rule(const Rule& rule)
{
    return Edit(*this, [&](ffi::Settings& copy) { copy.set_rule(Core<ffi::Rule>(rule)); });
}

Oracle::Oracle()
    : Handle(Adopt([] { return ffi::new_oracle(); }))
{
}

void
Oracle::set_network(const Network& network, const std::vector<Address>& addresses)
{
    const auto& links = Core<ffi::Network>(network);
    Checked([&] { Core<ffi::Oracle>(*this).set_network_and_radio(links, Slice(addresses)); });
}

Setup::Setup(Address node_address, uint64_t node_seed)
    : address(node_address),
      seed(node_seed)
{
    const auto defaults = ffi::default_setup();
    radios = defaults.radios;
    mtu = defaults.mtu;
    empty_frame = Time(defaults.timing.empty_frame);
    per_byte = Time(defaults.timing.per_byte);
    gap = Time(defaults.timing.gap);
    backoff = Time(defaults.timing.backoff);
}

Node::Node(const Settings& settings, const Setup& setup, Time now)
    : Handle(Adopt([&] { return Start(Core<ffi::Settings>(settings), setup, now); }))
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
Node::send(Time now, Address destination, Payload payload, uint8_t hop_limit)
{
    const ffi::Payload lent{payload.handle, payload.bytes, ffi::Class::BestEffort, false};
    return Run(*this, &ffi::Node::send, now, destination, lent, hop_limit);
}

Node::Actions
Node::receive(Time now,
              Address from,
              const std::vector<uint8_t>& header,
              Payload payload,
              uint8_t radio)
{
    const ffi::Payload lent{payload.handle, payload.bytes, ffi::Class::BestEffort, false};
    return Run(*this, &ffi::Node::receive, now, from, radio, Slice(header), lent);
}

Node::Actions
Node::transmitted(Time now, uint64_t frame)
{
    return Run(*this, &ffi::Node::transmitted, now, frame);
}

Node::Actions
Node::expire(Time now)
{
    return Run(*this, &ffi::Node::expire, now);
}

Node::Actions
Node::join(Time now, Address group)
{
    return Run(*this, &ffi::Node::join, now, group);
}

Node::Actions
Node::leave(Time now, Address group)
{
    return Run(*this, &ffi::Node::leave, now, group);
}

Node::Actions
Node::moved(Time now, Position position)
{
    return Run(*this, &ffi::Node::moved, now, ffi::Position{position.x, position.y, position.z});
}

Node::Actions
Node::links_changed(Time now)
{
    return Run(*this, &ffi::Node::links_changed, now);
}

std::optional<Time>
Node::deadline() const
{
    const uint64_t at = Core<ffi::Node>(*this).deadline();
    return at > uint64_t{INT64_MAX} ? std::nullopt : std::optional(Time(at));
}

size_t
Node::max_payload() const
{
    return Core<ffi::Node>(*this).max_payload();
}

std::vector<Address>
Node::candidates(Time now, Address destination)
{
    auto& machine = Core<ffi::Node>(*this);
    return Vector(Checked([&] { return machine.candidates(Nanos(now), destination); }));
}

std::string
Node::routing_table(Time now)
{
    return std::string(Checked([&] { return Core<ffi::Node>(*this).routing_table(Nanos(now)); }));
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
