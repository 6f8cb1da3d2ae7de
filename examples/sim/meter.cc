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
      m_mesh(mesh)
{
    const bool beacons =
        options.RoutingType().empty() || options.Attribute("Knowledge") == "measured";
    m_start = Seconds(options.warmup.value_or(beacons ? 30 : 1));
    m_end = m_start + Seconds(options.interval * options.packets);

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
        if (const auto routing = (*device)->GetNode()->GetObject<AnypathRoutingProtocol>())
        {
            routing->TraceConnectWithoutContext("Tx", MakeCallback(&Meter::CountMixture, this));
        }
    }
}

// A mixture is a packet of its own, so the PHY's count takes it for a control frame.
void
Meter::CountMixture(Ptr<const Packet> packet, const AnypathFrameInfo& frame)
{
    m_mixtures += frame.hasPayload && m_sent.count(packet->GetUid()) == 0 ? 1 : 0;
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
    Audience& audience = m_audiences[address];
    const auto joined = m_running ? std::optional(Now()) : std::nullopt;
    if (audience.sinks.emplace(node, Sink{m_sent.size(), joined, std::nullopt}).second)
    {
        const auto sink =
            Socket::CreateSocket(m_mesh.nodes.Get(node), UdpSocketFactory::GetTypeId());
        sink->Bind(InetSocketAddress(address, PORT));
        const auto receive = [this, &audience](Ptr<Socket> socket) { Receive(audience, socket); };
        sink->SetRecvCallback(Callback<void, Ptr<Socket>>(receive));
    }
}

void
Meter::Send(Ptr<Socket> socket, Ipv4Address to, uint32_t left)
{
    const auto packet = Create<Packet>(m_options.size.value_or(to.IsMulticast() ? 64 : 512));
    m_sent.emplace(packet->GetUid(), Sent{Now(), m_sent.size(), {}});
    if (to.IsMulticast())
    {
        m_audiences[to].expected += m_audiences[to].sinks.size();
    }
    socket->SendTo(packet, 0, InetSocketAddress(to, PORT));
    if (left > 1)
    {
        Simulator::Schedule(Seconds(m_options.interval), &Meter::Send, this, socket, to, left - 1);
    }
}

void
Meter::Receive(Audience& audience, Ptr<Socket> socket)
{
    while (const auto packet = socket->Recv())
    {
        auto& [at, number, receivers] = m_sent.at(packet->GetUid());
        const uint32_t node = socket->GetNode()->GetId();
        if (std::find(receivers.begin(), receivers.end(), node) != receivers.end())
        {
            ++m_repeated;
            continue;
        }
        receivers.push_back(node);
        Sink& sink = audience.sinks.at(node);
        sink.firstPacket = sink.firstPacket.value_or(Now());
        if (number < sink.missed)
        {
            continue;
        }
        ++m_delivered;
        ++audience.delivered;
        m_deliveredInTime += Now() <= m_end ? 1 : 0;
        m_delay += Now() - at;
    }
}

void
Meter::Run()
{
    Simulator::Stop(m_start + Seconds(m_options.interval * m_options.packets + DRAIN_SECONDS));
    m_running = true;
    Simulator::Run();
}

Time
Meter::GetStart() const
{
    return m_start;
}

double
Meter::GetMembersPerPacket() const
{
    double expected = 0;
    for (const auto& [address, audience] : m_audiences)
    {
        expected += audience.expected;
    }
    return expected / m_sent.size();
}

double
Meter::GetDelivery(Ipv4Address group) const
{
    const Audience& audience = m_audiences.at(group);
    return static_cast<double>(audience.delivered) / audience.expected;
}

double
Meter::GetDataFrames() const
{
    return m_dataFrames + m_mixtures;
}

void
Meter::AddTo(Report& report, double receiversPerPacket) const
{
    const double sent = m_sent.size();
    const double delivered = m_delivered;
    report.Add("packets", sent, "sent by applications");
    report.Add("delivery", delivered / sent / receiversPerPacket, "share that arrived");
    report.Add("transmissions", GetDataFrames() / sent, "data frames per packet sent");
    report.Add("delay_ms", m_delay.GetSeconds() * 1000 / delivered, "mean delay");
    report.Add("control_frames",
               (m_controlFrames - m_mixtures) / sent,
               "other frames per packet sent");
    report.Add("airtime_ms",
               m_airtime.GetSeconds() * 1000 / delivered,
               "airtime of all frames per delivery");
    report.Add("repeated_deliveries", m_repeated, "packets that an application got again");
}

void
Meter::AddGoodputTo(Report& report) const
{
    report.Add("goodput",
               m_deliveredInTime / (m_end - m_start).GetSeconds(),
               "deliveries a second while the sources send");
}

void
Meter::AddTimingTo(Report& report) const
{
    double served = 0;
    double unserved = 0;
    Time wait;
    for (const auto& [address, audience] : m_audiences)
    {
        for (const auto& [node, sink] : audience.sinks)
        {
            if (sink.joined)
            {
                ++(sink.firstPacket ? served : unserved);
                wait += sink.firstPacket.value_or(*sink.joined) - *sink.joined;
            }
        }
    }
    AddGoodputTo(report);
    report.Add("join_delay_ms",
               wait.GetSeconds() * 1000 / served,
               "mean time from a late join to the first packet");
    report.Add("unserved_joins", unserved, "late members that got no packet");
}

} // namespace sim
