#include "anypath-engine.h"
#include "anypath-header.h"
#include "anypath-ip-routes.h"

#include "ns3/ipv4-l3-protocol.h"
#include "ns3/log.h"
#include "ns3/node.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <utility>

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("Anypath");

namespace
{

AnypathPacketId
IdOf(const anypath::ffi::Action& action)
{
    const auto& id = action.packet;
    return {Ipv4Address(id.origin), Ipv4Address(id.destination), id.sequence};
}

/// A packet as IP and FlowMonitor knew it before it entered the mesh.
std::pair<Ptr<Packet>, Ipv4Header>
Unwrap(Ptr<const Packet> payload)
{
    const auto packet = payload->Copy();
    SetFlowTagHidden(packet, false);
    Ipv4Header header;
    packet->RemoveHeader(header);
    if (Node::ChecksumEnabled())
    {
        header.EnableChecksum();
    }
    return {packet, header};
}

} // namespace

void
AnypathEngine::Run(rust::Vec<Action> actions)
{
    using Kind = anypath::ffi::ActionKind;
    for (const Action& action : actions)
    {
        const Ptr<const Packet> payload =
            action.payload != 0 ? m_payloads.at(action.payload) : nullptr;
        switch (action.kind)
        {
        case Kind::Transmit:
            Transmit(action, payload);
            break;
        case Kind::Cancel:
            m_radios->Cancel(action.frame);
            break;
        case Kind::Deliver:
            NS_LOG_DEBUG("delivers a packet after " << +action.count << " hops");
            m_owner.m_deliverTrace(payload, IdOf(action), action.count);
            Deliver(payload, action.count);
            break;
        case Kind::Release:
            m_payloads.erase(action.payload);
            break;
        case Kind::Originated:
            m_owner.m_originateTrace(payload, IdOf(action));
            break;
        case Kind::Forwarded:
            m_owner.m_forwardTrace(payload, IdOf(action), action.count);
            ShowForward(payload, false);
            break;
        case Kind::Suppressed:
            m_owner.m_suppressTrace(payload, IdOf(action));
            break;
        case Kind::Dropped:
            NS_LOG_INFO("drops a packet for " << IdOf(action).destination << ": "
                                              << std::string(action.label));
            m_owner.m_dropTrace(payload, IdOf(action), std::string(action.label));
            if (action.label == "hop-limit")
            {
                ShowForward(payload, true);
            }
            break;
        }
    }

    m_backlog->Update();

    // A wake-up that comes too early is harmless, and cheaper than moving it.
    const uint64_t deadline = (*m_node)->deadline();
    if (deadline < m_wakeAt)
    {
        m_wakeAt = deadline;
        const int64_t wait = static_cast<int64_t>(deadline) - Simulator::Now().GetNanoSeconds();
        // At least one step, in case the simulator counts in units coarser than the core's.
        const Time delay = wait > 0 ? std::max(NanoSeconds(wait), TimeStep(1)) : Time();
        // The caller may be running in another node's context.
        Simulator::ScheduleWithContext(m_nodeId, delay, &AnypathEngine::Expire, this, deadline);
    }
}

void
AnypathEngine::Transmit(const Action& action, Ptr<const Packet> payload)
{
    const auto frame = payload ? payload->Copy() : Create<Packet>();
    Ipv4Header inner;
    if (payload)
    {
        payload->PeekHeader(inner);
    }
    const AnypathHeader header({action.header.data(), action.header.data() + action.header.size()});
    frame->AddHeader(header);
    NS_LOG_DEBUG("sends " << header << " to " << Ipv4Address(action.to));
    if (const Ipv4Address to(action.to); action.confirmed && m_knownLinks)
    {
        m_radios->Introduce(to, m_world->GetDevice(to));
    }
    const AnypathFrameInfo info{std::string(action.label),
                                static_cast<bool>(payload),
                                action.retransmission,
                                IdOf(action),
                                header.GetSerializedSize()};
    if (!m_radios->Send(frame, action, payload ? std::optional(inner.GetTos()) : std::nullopt))
    {
        Simulator::ScheduleNow(&AnypathEngine::NotifyDropped, this, action.frame);
    }
    else if (action.confirmed)
    {
        m_confirmed.emplace(action.frame, std::pair(frame, info));
    }
    else
    {
        m_owner.m_txTrace(frame, info);
    }
}

void
AnypathEngine::Deliver(Ptr<const Packet> payload, uint8_t hops)
{
    auto [packet, header] = Unwrap(payload);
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
    const bool nested = std::exchange(m_delivering, true);
    const Address self = device->GetAddress();
    ipv4->Receive(device, packet, Ipv4L3Protocol::PROT_NUMBER, self, self, NetDevice::PACKET_HOST);
    m_delivering = nested;
}

// Passes a copy through IP's forwarding step and no further. That is where FlowMonitor counts
// hops, and where an expired packet gets its ICMP reply.
void
AnypathEngine::ShowForward(Ptr<const Packet> payload, bool expired)
{
    if (m_forward.IsNull() || m_settings->is_multicast())
    {
        return;
    }
    auto [packet, header] = Unwrap(payload);
    header.SetTtl(expired ? 1 : std::max<uint8_t>(header.GetTtl(), 2));
    m_showingForward = !expired;
    m_forward(anypath_ip::MakeRoute(header.GetDestination(), header.GetSource(), m_tunnel),
              packet,
              header);
    m_showingForward = false;
}

} // namespace ns3
