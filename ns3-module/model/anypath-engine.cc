#include "anypath-engine.h"

#include "anypath-header.h"
#include "anypath-ip-routes.h"
#include "anypath-types.h"

#include "ns3/node.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <iostream>
#include <stdexcept>
#include <utility>

namespace ns3
{

namespace
{

constexpr uint8_t TCP = 6;

} // namespace

AnypathEngine::AnypathEngine(AnypathRoutingProtocol& owner, const std::string& protocol)
    : m_owner(owner)
{
    if (!protocol.empty())
    {
        m_settings.emplace(protocol);
    }
}

anypath::Settings&
AnypathEngine::Settings() const
{
    return m_settings ? *m_settings
                      : m_settings.emplace(AnypathProtocolOf(m_owner.GetInstanceTypeId()));
}

const anypath_settings&
AnypathEngine::GetSettings() const
{
    return *Settings().c_settings();
}

anypath::Settings&
AnypathEngine::Change(const std::string& name)
{
    if (m_node)
    {
        throw std::runtime_error(name + ": cannot be changed once the protocol has started");
    }
    return Settings();
}

void
AnypathEngine::SetStream(int64_t stream)
{
    m_random->SetStream(stream);
}

void
AnypathEngine::Exclude(uint32_t interface)
{
    m_excluded.insert(interface);
    InterfacesChanged();
}

void
AnypathEngine::Start()
{
    if (m_started || !m_owner.m_ipv4)
    {
        return;
    }
    m_started = true;
    m_nodeId = m_owner.m_ipv4->GetObject<Node>()->GetId();
    m_world = AnypathWorld::Get();
    m_knownLinks = GetSettings().needs_known_links();
    m_owner.m_ipv4->TraceConnectWithoutContext("LocalDeliver",
                                               MakeCallback(&AnypathEngine::Intercept, this));
    Reconcile();
    if (!m_node && m_excluded.empty() && !GetIsland().Find(Ipv4Address::GetBroadcast()))
    {
        std::clog << "anypath: node " << m_nodeId
                  << " has no ad hoc 802.11 interface with an address, so it is not in the mesh"
                  << AnypathRadios::Objections(m_owner.m_ipv4) << '\n';
    }
}

void
AnypathEngine::InterfacesChanged()
{
    // Later, because the stack may be half-way through a change, or we may be the cause.
    if (m_started && m_reconcile.IsExpired())
    {
        m_reconcile = Simulator::ScheduleNow(&AnypathEngine::Reconcile, this);
    }
}

void
AnypathEngine::Reconcile()
{
    const auto ipv4 = m_owner.m_ipv4;
    m_explored.reset();
    auto interfaces = AnypathRadios::Find(ipv4, m_excluded);
    if (!m_radios || interfaces != m_radios->GetInterfaces() ||
        ipv4->GetAddress(interfaces.front(), 0).GetLocal() != m_radios->GetAddress())
    {
        SetListening(false);
        const auto backlog = m_backlog;
        DropAll();
        Halt();
        if (backlog)
        {
            backlog->Update();
        }
        if (!interfaces.empty())
        {
            Boot(std::move(interfaces));
        }
    }
    if (m_node)
    {
        SetListening(true);
        UpdateRanges(true);
        Review();
    }
}

void
AnypathEngine::SetListening(bool listening)
{
    // Only unicast routing sends confirmed frames.
    if (m_radios && !GetSettings().is_multicast())
    {
        m_radios->SetListening(listening);
    }
}

void
AnypathEngine::Boot(std::vector<uint32_t> interfaces)
{
    m_radios.emplace(m_owner.m_ipv4,
                     std::move(interfaces),
                     m_owner.GetInstanceTypeId(),
                     !GetSettings().is_multicast(),
                     static_cast<AnypathMacListener&>(*this));
    auto setup = m_radios->Describe();
    if (!setup.mac.link_unicast && GetSettings().overhears())
    {
        std::clog << "anypath: node " << m_nodeId
                  << " has a DataMode that its radio lacks, so it uses Coordination=ack\n";
        Settings().set("Coordination", "ack");
    }
    if (m_owner.m_firstSequence >= 0)
    {
        setup.first_sequence = m_owner.m_firstSequence;
    }
    setup.oracle = m_world->GetOracle();
    setup.seed = uint64_t{m_random->GetInteger(0, UINT32_MAX - 1)} << 32;
    setup.seed |= m_random->GetInteger(0, UINT32_MAX - 1);
    m_node.emplace(Settings(), setup, Tick());
    m_backlog = AnypathBacklog::Get(m_owner.m_ipv4, m_radios->GetInterfaces().front());
    m_backlog->Add(this);

    if (!m_tunnel)
    {
        m_tunnel =
            AnypathTunnel::Attach(m_owner.m_ipv4, MakeCallback(&AnypathEngine::Capture, this));
    }
    // IP then fragments a large packet before we see it, and each piece travels on its own.
    const size_t room = m_node->max_payload();
    if (room < 68)
    {
        throw std::runtime_error("anypath: the radio's MTU leaves no room behind our header");
    }
    m_tunnel->SetMtu(static_cast<uint16_t>(room));
    UpdatePosition();
    if (m_dropShare > 0)
    {
        SetDropShare(m_dropShare);
    }
    if (GetSettings().is_multicast())
    {
        m_world->Watch(this);
        UpdateGroups();
    }
}

void
AnypathEngine::DropAll()
{
    while (!m_frames.empty())
    {
        Forget(m_frames.begin()->first);
    }
    for (const auto& [handle, loan] : std::exchange(m_payloads, {}))
    {
        if (!loan.copy->mixed)
        {
            Drop(loan, loan.copy->id, "restarted");
        }
        m_world->GetCopies().Release(loan.copy);
    }
}

void
AnypathEngine::Halt()
{
    if (m_world)
    {
        m_world->Unwatch(this);
    }
    if (m_backlog)
    {
        std::exchange(m_backlog, nullptr)->Remove(this);
    }
    m_wakeAt = anypath::Time::max();
    m_node.reset();
    m_radios.reset();
    m_position.reset();
    m_payloads.clear();
    m_frames.clear();
    m_told.clear();
    m_forwarding = true;
    m_groups.clear();
}

void
AnypathEngine::Dispose()
{
    Halt();
    m_reconcile.Cancel();
    m_forward.Nullify();
    m_fail.Nullify();
    m_world.reset();
    if (m_tunnel)
    {
        m_tunnel->Dispose();
        m_tunnel = nullptr;
    }
}

const AnypathRadios*
AnypathEngine::GetRadios() const
{
    return m_node ? &*m_radios : nullptr;
}

Ptr<NetDevice>
AnypathEngine::GetTunnel() const
{
    return m_tunnel;
}

bool
AnypathEngine::IsDelivering() const
{
    return m_delivering;
}

anypath::Time
AnypathEngine::Tick()
{
    if (m_knownLinks)
    {
        m_world->RefreshLinks();
    }
    return anypath::Time(Simulator::Now().GetNanoSeconds());
}

anypath_event
AnypathEngine::EventOf(uint32_t kind, uint64_t frame)
{
    anypath_event event{};
    event.kind = kind;
    event.frame = frame;
    return event;
}

void
AnypathEngine::Lend(Ptr<const Packet> packet, const Ipv4Header& ip, anypath_event& event)
{
    m_payloads.emplace_hint(m_payloads.end(),
                            ++m_lastHandle,
                            Loan{packet, m_world->GetCopies().Hold(*packet)});
    event.payload = m_lastHandle;
    event.payload_bytes = packet->GetSize();
    event.access_class = m_radios->ClassOf(ip.GetTos());
    event.in_order = ip.GetProtocol() == TCP;
}

void
AnypathEngine::Capture(Ptr<Packet> packet)
{
    // Later, so that a socket is never called back from within its own Send.
    if (!m_showingForward)
    {
        Simulator::ScheduleNow(&AnypathEngine::Admit, this, packet);
    }
}

void
AnypathEngine::Admit(Ptr<Packet> packet)
{
    Ipv4Header header;
    packet->PeekHeader(header);
    const Ipv4Address destination = header.GetDestination();
    // IP copies a limited broadcast to every interface, and the radios have theirs.
    if (m_node && !destination.IsBroadcast() &&
        destination.IsMulticast() == GetSettings().is_multicast())
    {
        m_backlog->Enqueue(this, packet);
    }
}

bool
AnypathEngine::HasRoom(uint8_t accessClass) const
{
    return m_node->has_room(accessClass);
}

void
AnypathEngine::Originate(Ptr<Packet> packet)
{
    Ipv4Header header;
    packet->PeekHeader(header);
    Review();
    const Ipv4Address destination = Addressee(header.GetDestination());
    if (destination.IsMulticast())
    {
        m_world->NoteGroupPacket(*packet);
    }
    SetFlowTagHidden(packet, true);
    UpdatePosition();
    auto event = EventOf(ANYPATH_EVENT_SEND);
    event.destination = destination.Get();
    event.hop_limit = header.GetTtl();
    Lend(packet, header, event);
    Run(m_node->handle(Tick(), event));
}

bool
AnypathEngine::Receive(Ptr<const Packet> frame,
                       const Ipv4Header& ip,
                       uint32_t interface,
                       const Ipv4RoutingProtocol::UnicastForwardCallback& forward,
                       const Ipv4RoutingProtocol::ErrorCallback& fail)
{
    m_forward = forward;
    m_fail = fail;
    return Hear(frame->Copy(), ip, interface, false);
}

// Where forwarding is off, Ipv4ListRouting asks no protocol, and only delivers our frames locally.
void
AnypathEngine::Intercept(const Ipv4Header& ip, Ptr<const Packet> frame, uint32_t interface)
{
    if (m_node && AnypathRadios::IsFrame(ip) && !m_owner.m_ipv4->IsForwarding(interface))
    {
        Hear(frame->Copy(), ip, interface, false);
    }
}

bool
AnypathEngine::Hear(Ptr<Packet> packet, const Ipv4Header& ip, uint32_t interface, bool overheard)
{
    AnypathHeader header;
    packet->RemoveHeader(header);
    const rust::Slice<const uint8_t> bytes(header.GetBytes().data(), header.GetBytes().size());
    if (!GetSettings().owns_header(bytes))
    {
        return false;
    }
    if (const auto radio = m_node ? m_radios->IndexOf(interface) : std::nullopt)
    {
        Review();
        auto event = EventOf(ANYPATH_EVENT_RECEIVE);
        event.neighbour = ip.GetSource().Get();
        event.radio = *radio;
        event.header = bytes.data();
        event.header_length = bytes.size();
        event.overheard = overheard;
        if (AnypathFrameTag tag; packet->RemovePacketTag(tag))
        {
            m_radios->Learn(tag, event);
        }
        if (packet->GetSize() > 0)
        {
            Lend(packet, ip, event);
        }
        Run(m_node->handle(Tick(), event));
    }
    return true;
}

void
AnypathEngine::Expire(anypath::Time deadline)
{
    if (deadline != m_wakeAt)
    {
        return;
    }
    m_wakeAt = anypath::Time::max();
    Review();
    UpdatePosition();
    Run(m_node->expire(Tick()));
}

void
AnypathEngine::UpdatePosition()
{
    const auto position = AnypathPositionOf(m_owner.m_ipv4->GetObject<Node>());
    if (position && !AnypathIsFinite(*position))
    {
        if (!std::exchange(m_nowhere, true))
        {
            std::clog << "anypath: node " << m_nodeId
                      << " has a position that is not a number, so it keeps its last one\n";
        }
    }
    else if (position && position != m_position)
    {
        m_position = position;
        Run(m_node->moved(Tick(), {position->x, position->y, position->z}));
    }
}

std::vector<Ipv4Address>
AnypathEngine::GetCandidates(Ipv4Address destination)
{
    std::vector<Ipv4Address> candidates;
    if (m_node)
    {
        for (const uint32_t address : m_node->candidates(Tick(), destination.Get()))
        {
            candidates.emplace_back(address);
        }
    }
    return candidates;
}

std::pair<double, double>
AnypathEngine::GetLink(Ipv4Address neighbour) const
{
    const auto link = m_node ? m_node->link(neighbour.Get()) : anypath_measure{};
    return {link.out, link.back};
}

std::string
AnypathEngine::GetRoutingTable()
{
    return m_node ? m_node->routing_table(Tick()) : "";
}

} // namespace ns3
