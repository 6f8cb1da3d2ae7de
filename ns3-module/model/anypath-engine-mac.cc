#include "anypath-engine.h"

namespace ns3
{

void
AnypathEngine::NotifyBroadcastEnd(uint64_t frame)
{
    if (m_node)
    {
        Run((*m_node)->transmitted(Tick(), frame));
    }
}

void
AnypathEngine::NotifyAttempt(uint64_t frame, double megabits)
{
    if (const auto confirmed = m_confirmed.find(frame); confirmed != m_confirmed.end())
    {
        auto& [packet, info] = confirmed->second;
        m_owner.m_txTrace(packet, info);
        info.retransmission = true;
        Run((*m_node)->attempted(Tick(), frame, megabits));
    }
}

void
AnypathEngine::NotifyAcknowledged(uint64_t frame)
{
    m_confirmed.erase(frame);
    Run((*m_node)->acknowledged(Tick(), frame));
}

void
AnypathEngine::NotifyDropped(uint64_t frame)
{
    m_confirmed.erase(frame);
    if (m_node)
    {
        Run((*m_node)->failed(Tick(), frame));
    }
}

void
AnypathEngine::NotifyUnanswered(Ipv4Address neighbour)
{
    Run((*m_node)->unanswered(Tick(), neighbour.Get()));
}

void
AnypathEngine::NotifySniffed(Ptr<Packet> frame,
                             const Ipv4Header& ip,
                             uint32_t interface,
                             bool overheard)
{
    if (!overheard || m_owner.m_ipv4->IsUp(interface))
    {
        Hear(frame, ip, interface, overheard);
    }
}

} // namespace ns3
