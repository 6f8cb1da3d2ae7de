#include "anypath-sniffer.h"

#include "ns3/ampdu-subframe-header.h"

#include <algorithm>

namespace ns3
{

namespace
{

Ptr<Packet>
FromMacHeader(const AnypathSniffed& frame)
{
    const auto copy = frame.packet->Copy();
    if (AmpduSubframeHeader header; frame.subframe)
    {
        copy->RemoveHeader(header);
    }
    return copy;
}

} // namespace

WifiMacHeader
AnypathSniffed::GetHeader() const
{
    if (mpdu)
    {
        return mpdu->GetHeader();
    }
    WifiMacHeader header;
    FromMacHeader(*this)->PeekHeader(header);
    return header;
}

Ptr<Packet>
AnypathSniffed::GetBody() const
{
    const auto body = FromMacHeader(*this);
    if (WifiMacHeader header; !mpdu)
    {
        body->RemoveHeader(header);
    }
    return body;
}

AnypathSniffer::AnypathSniffer(Ptr<WifiPhy> phy, AnypathSniffListener listener)
    : m_phy(phy),
      m_listener(std::move(listener))
{
    if (auto* tap = dynamic_cast<AnypathTap*>(PeekPointer(m_phy)))
    {
        tap->listeners.push_back(&m_listener);
    }
    else
    {
        m_traces.Connect(m_phy, "MonitorSnifferRx", &AnypathSniffer::Monitored, this);
    }
}

AnypathSniffer::~AnypathSniffer()
{
    if (auto* tap = dynamic_cast<AnypathTap*>(PeekPointer(m_phy)))
    {
        tap->listeners.erase(std::find(tap->listeners.begin(), tap->listeners.end(), &m_listener));
    }
}

void
AnypathSniffer::Monitored(Ptr<const Packet> packet,
                          uint16_t,
                          WifiTxVector vector,
                          MpduInfo info,
                          SignalNoiseDbm power,
                          uint16_t)
{
    m_listener({packet, nullptr, info.type != NORMAL_MPDU}, vector, power);
}

} // namespace ns3
