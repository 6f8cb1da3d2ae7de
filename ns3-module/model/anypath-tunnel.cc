#include "anypath-tunnel.h"

#include "ns3/node.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(AnypathTunnel);

TypeId
AnypathTunnel::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::AnypathTunnel").SetParent<LoopbackNetDevice>().SetGroupName("Anypath");
    return tid;
}

Ptr<AnypathTunnel>
AnypathTunnel::Attach(Ptr<Ipv4> ipv4, Sink sink)
{
    const auto tunnel = CreateObject<AnypathTunnel>();
    tunnel->m_sink = sink;
    tunnel->SetNode(ipv4->GetObject<Node>());
    const uint32_t interface = ipv4->AddInterface(tunnel);
    // Sockets take any interface to have an address, and skip this one when they broadcast.
    ipv4->AddAddress(interface, {Ipv4Address::GetLoopback(), Ipv4Mask::GetOnes()});
    ipv4->SetUp(interface);
    return tunnel;
}

bool
AnypathTunnel::Send(Ptr<Packet> packet, const Address&, uint16_t)
{
    if (!m_sink.IsNull())
    {
        m_sink(packet);
    }
    return true;
}

void
AnypathTunnel::DoDispose()
{
    m_sink.Nullify();
    LoopbackNetDevice::DoDispose();
}

} // namespace ns3
