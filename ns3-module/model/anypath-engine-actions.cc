#include "anypath-engine.h"
#include "anypath-header.h"
#include "anypath-instants.h"
#include "anypath-ip-routes.h"

#include "ns3/ipv4-l3-protocol.h"
#include "ns3/log.h"
#include "ns3/node.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("Anypath");

namespace
{

constexpr size_t MOST_FRAMES = 16384;

AnypathPacketId
IdOf(const anypath::Action& action)
{
    return {Ipv4Address(action.origin), Ipv4Address(action.destination), action.sequence};
}

} // namespace

void
AnypathEngine::Run(const anypath::Node::Actions& actions)
{
    for (const Action& action : actions)
    {
        Perform(action);
    }
    m_backlog->Update();

    // A wake-up that comes too early is harmless, and cheaper than moving it.
    const anypath::Time deadline = m_node->deadline().value_or(anypath::Time::max());
    if (deadline < m_wakeAt)
    {
        m_wakeAt = deadline;
        const int64_t wait = deadline.count() - Simulator::Now().GetNanoSeconds();
        // At least one step, in case the simulator counts in units coarser than the core's.
        const Time delay = wait > 0 ? std::max(NanoSeconds(wait), TimeStep(1)) : Time();
        // The caller may be running in another node's context.
        Simulator::ScheduleWithContext(m_nodeId, delay, &AnypathEngine::Expire, this, deadline);
    }
}

void
AnypathEngine::Perform(const Action& action)
{
    const bool lent = action.payload != 0 && action.kind != Action::Combine;
    const Loan loan = lent ? m_payloads.at(action.payload) : Loan{};
    const Ptr<const Packet> payload = loan.packet;
    switch (action.kind)
    {
    case Action::Transmit:
        Transmit(action, loan);
        return;
    case Action::Combine:
        Combine(action);
        return;
    case Action::Cancel:
        m_radios->Cancel(action.frame);
        return;
    case Action::Deliver:
        NS_LOG_DEBUG("delivers a packet after " << action.hops << " hops");
        m_owner.m_deliverTrace(payload, IdOf(action), action.hops);
        loan.copy->settled = true;
        Deliver(action, payload);
        return;
    case Action::Release:
        NoteEnd(loan, "");
        m_payloads.erase(action.payload);
        m_world->GetCopies().Release(loan.copy);
        return;
    case Action::Originated:
        *loan.copy = {};
        loan.copy->id = IdOf(action);
        loan.copy->settled =
            GetSettings().is_multicast() || action.destination == anypath::broadcast;
        loan.copy->seen = Simulator::Now();
        m_owner.m_originateTrace(payload, IdOf(action));
        return;
    case Action::Forwarded:
        m_owner.m_forwardTrace(payload, IdOf(action), action.rank);
        loan.copy->seen = Simulator::Now();
        ShowForward(payload, false);
        return;
    case Action::Suppressed:
        m_owner.m_suppressTrace(payload, IdOf(action));
        return;
    case Action::Dropped:
        Drop(loan, IdOf(action), action.reason);
        if (action.reason == "hop-limit")
        {
            // IP reports it there.
            loan.copy->settled = loan.copy->settled || !m_forward.IsNull();
            ShowForward(payload, true);
        }
        return;
    }
    throw std::logic_error("anypath: the ns-3 module lacks action " + std::to_string(action.kind));
}

void
AnypathEngine::Drop(const Loan& loan, const AnypathPacketId& id, const std::string& reason)
{
    NS_LOG_INFO("drops a packet for " << id.destination << ": " << reason);
    m_owner.m_dropTrace(loan.packet, id, reason);
    NoteEnd(loan, reason);
}

void
AnypathEngine::NoteEnd(const Loan& loan, const std::string& reason)
{
    AnypathCopies::Fate& fate = *loan.copy;
    if (!fate.settled && (!reason.empty() || fate.reason.empty()))
    {
        fate.reason = reason;
        fate.packet = loan.packet;
        fate.node = m_owner.m_ipv4;
        fate.fail = m_fail;
    }
}

void
AnypathEngine::Combine(const Action& action)
{
    AnypathCopies& copies = m_world->GetCopies();
    std::vector<anypath_term> terms;
    terms.reserve(action.parts.size());
    for (const anypath_part& part : action.parts)
    {
        Loan& loan = m_payloads.at(part.payload);
        if (!loan.bytes)
        {
            loan.bytes = std::make_shared<std::vector<uint8_t>>(AnypathBytesOf(*loan.packet));
        }
        if (action.mixture && !loan.copy->mixed)
        {
            loan.copy->transmitted = true;
            copies.originals.NoteMixed(loan.copy->id, loan.packet);
        }
        terms.push_back({loan.bytes->data(), loan.bytes->size(), part.coefficient});
    }
    const auto sum = anypath::combine(terms, action.payload_bytes);
    const Ptr<const Packet> packet = action.mixture
                                         ? Ptr<const Packet>(Create<Packet>(sum.data(), sum.size()))
                                         : copies.originals.Restore(IdOf(action), sum);
    const auto copy = copies.Hold(*packet);
    copy->mixed = action.mixture;
    copy->id = IdOf(action);
    m_payloads[action.payload] = Loan{packet, copy};
}

void
AnypathEngine::Transmit(const Action& action, const Loan& loan)
{
    const Ptr<const Packet> payload = loan.packet;
    const auto frame = payload ? payload->Copy() : Create<Packet>();
    std::optional<uint8_t> tos;
    if (payload)
    {
        loan.copy->transmitted = true;
    }
    if (Ipv4Header inner; payload && !action.mixture)
    {
        payload->PeekHeader(inner);
        tos = inner.GetTos();
    }
    const AnypathHeader header(action.header);
    frame->AddHeader(header);
    NS_LOG_DEBUG("sends " << header << " to " << Ipv4Address(action.to));
    if (const Ipv4Address to(action.to); action.confirmed && m_knownLinks)
    {
        m_radios->Introduce(to, m_world->GetDevice(to));
    }
    const bool isShort = action.short_bytes > 0;
    const AnypathFrameInfo info{action.frame_kind,
                                static_cast<bool>(payload),
                                action.retransmission,
                                IdOf(action),
                                isShort ? AnypathInstants::SizeOfShort(action)
                                        : header.GetSerializedSize(),
                                isShort ? 0 : Ipv4Header().GetSerializedSize()};
    m_frames.emplace(action.frame, Handed{frame, info, loan.copy, false});
    // A radio that is switched off discards its frames without a word.
    if (m_frames.size() > MOST_FRAMES)
    {
        Forget(m_frames.begin()->first);
    }
    if (!m_radios->Send(frame, action, tos))
    {
        Simulator::ScheduleNow(&AnypathEngine::NotifyDropped, this, action.frame);
    }
}

void
AnypathEngine::Deliver(const Action& action, Ptr<const Packet> payload)
{
    const int hops = action.hops;
    auto [packet, header] = AnypathUnwrap(payload);
    header.SetTtl(std::max(1, header.GetTtl() - std::max(0, hops - 1)));
    packet->AddHeader(header);

    // Through IP's own input, on the radio it is addressed to, so that raw sockets see it too.
    const auto ipv4 = m_owner.m_ipv4->GetObject<Ipv4L3Protocol>();
    Ptr<NetDevice> device = ipv4->GetNetDevice(0);
    bool addressed = false;
    for (const uint32_t radio : m_radios->GetInterfaces())
    {
        if (ipv4->IsUp(radio) && !addressed)
        {
            addressed = anypath_ip::IsOnLink(ipv4, radio, header.GetDestination());
            device =
                addressed || device == ipv4->GetNetDevice(0) ? ipv4->GetNetDevice(radio) : device;
        }
    }
    // A packet that was sent to this node as a gateway may have further to go in the mesh.
    const bool nested =
        std::exchange(m_delivering,
                      hops == 0 || header.GetDestination().Get() == action.destination);
    const Address self = device->GetAddress();
    ipv4->Receive(device, packet, Ipv4L3Protocol::PROT_NUMBER, self, self, NetDevice::PACKET_HOST);
    m_delivering = nested;
}

// Passes a copy through IP's forwarding step and no further. That is where FlowMonitor counts
// hops, and where an expired packet gets its ICMP reply.
void
AnypathEngine::ShowForward(Ptr<const Packet> payload, bool expired)
{
    if (m_forward.IsNull() || GetSettings().is_multicast())
    {
        return;
    }
    auto [packet, header] = AnypathUnwrap(payload);
    header.SetTtl(expired ? 1 : std::max<uint8_t>(header.GetTtl(), 2));
    m_showingForward = !expired;
    m_forward(anypath_ip::MakeRoute(header.GetDestination(), header.GetSource(), m_tunnel),
              packet,
              header);
    m_showingForward = false;
}

} // namespace ns3
