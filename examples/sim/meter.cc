#include "meter.h"

#include "ns3/inet-socket-address.h"
#include "ns3/simulator.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"
#include "ns3/wifi-psdu.h"

#include <algorithm>

using namespace ns3;

namespace sim
{

namespace
{

constexpr uint16_t PORT = 9;
constexpr double DRAIN_SECONDS = 5;

} // namespace

Meter::Meter(const Options& options, const Mesh& mesh)
    : m_options(options),
      m_mesh(mesh),
      m_hasSink(mesh.nodes.GetN())
{
    const bool beacons =
        options.RoutingType().empty() || options.Attribute("Knowledge") == "measured";
    m_start = Seconds(options.warmup.value_or(beacons ? 30 : 1));

    const auto count = [this](WifiConstPsduMap psdus, WifiTxVector vector, double) {
        m_airtime += WifiPhy::CalculateTxDuration(psdus, vector, WIFI_PHY_BAND_2_4GHZ);
        const bool data = m_sent.count(psdus.begin()->second->GetPayload(0)->GetUid()) != 0;
        ++(data ? m_dataFrames : m_controlFrames);
    };
    for (auto device = mesh.devices.Begin(); device != mesh.devices.End(); ++device)
    {
        DynamicCast<WifiNetDevice>(*device)->GetPhy()->TraceConnectWithoutContext(
            "PhyTxPsduBegin",
            Callback<void, WifiConstPsduMap, WifiTxVector, double>(count));
    }
}

void
Meter::AddSource(uint32_t node, Ipv4Address to, double phase)
{
    const auto socket = Socket::CreateSocket(m_mesh.nodes.Get(node), UdpSocketFactory::GetTypeId());
    const Time first = m_start + Seconds(m_options.interval * phase);
    Simulator::ScheduleWithContext(node, first, &Meter::Send, this, socket, to, m_options.packets);
}

void
Meter::AddSink(uint32_t node, Ipv4Address address)
{
    if (!m_hasSink[node])
    {
        m_hasSink[node] = true;
        const auto sink =
            Socket::CreateSocket(m_mesh.nodes.Get(node), UdpSocketFactory::GetTypeId());
        sink->Bind(InetSocketAddress(address, PORT));
        sink->SetRecvCallback(MakeCallback(&Meter::Receive, this));
    }
}

void
Meter::Send(Ptr<Socket> socket, Ipv4Address to, uint32_t left)
{
    const auto packet = Create<Packet>(m_options.size.value_or(to.IsMulticast() ? 64 : 512));
    m_sent[packet->GetUid()].at = Now();
    socket->SendTo(packet, 0, InetSocketAddress(to, PORT));
    if (left > 1)
    {
        Simulator::Schedule(Seconds(m_options.interval), &Meter::Send, this, socket, to, left - 1);
    }
}

void
Meter::Receive(Ptr<Socket> socket)
{
    while (const auto packet = socket->Recv())
    {
        auto& [at, receivers] = m_sent.at(packet->GetUid());
        const uint32_t node = socket->GetNode()->GetId();
        if (std::find(receivers.begin(), receivers.end(), node) != receivers.end())
        {
            ++m_repeated;
            continue;
        }
        receivers.push_back(node);
        ++m_delivered;
        m_delay += Now() - at;
    }
}

void
Meter::Run()
{
    Simulator::Stop(m_start + Seconds(m_options.interval * m_options.packets + DRAIN_SECONDS));
    Simulator::Run();
}

double
Meter::GetDataFrames() const
{
    return m_dataFrames;
}

void
Meter::AddTo(Report& report, uint32_t receiversPerPacket) const
{
    const double sent = m_sent.size();
    const double delivered = m_delivered;
    report.Add("packets", sent, "sent by applications");
    report.Add("delivery", delivered / sent / receiversPerPacket, "share that arrived");
    report.Add("transmissions", m_dataFrames / sent, "data frames per packet sent");
    report.Add("delay_ms", m_delay.GetSeconds() * 1000 / delivered, "mean delay");
    report.Add("control_frames", m_controlFrames / sent, "other frames per packet sent");
    report.Add("airtime_ms",
               m_airtime.GetSeconds() * 1000 / delivered,
               "airtime of all frames per delivery");
    report.Add("repeated_deliveries", m_repeated, "packets that an application got again");
}

} // namespace sim
