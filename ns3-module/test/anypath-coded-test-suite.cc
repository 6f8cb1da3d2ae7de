// ExOR with batches, and the protocols that code.

#include "anypath-test-network.h"

#include "ns3/anypath-radio-helper.h"
#include "ns3/anypath-statistics-helper.h"
#include "ns3/flow-id-tag.h"
#include "ns3/flow-monitor-helper.h"
#include "ns3/inet-socket-address.h"
#include "ns3/string.h"
#include "ns3/tcp-socket-factory.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"

#include <algorithm>
#include <cstring>
#include <iostream>
#include <list>
#include <numeric>
#include <random>
#include <set>

namespace ns3::anypath_test
{
namespace
{

constexpr const char* CODED_GROUP = "225.1.2.3";

/// Nodes under one of the protocols, on the radio helper's lossy links or on a stock line.
struct CodedMesh
{
    CodedMesh(const AnypathHelper& routing, const std::map<std::string, std::string>& options)
    {
        AnypathRadioHelper radio;
        Radio stock;
        stock.standard = WIFI_STANDARD_80211n;
        for (const auto& [name, value] : options)
        {
            radio.Set(name, value);
        }
        // The least margin, so that no frame survives a collision and the MAC's turns are even.
        radio.SetSenseMargin(options.count("links") != 0 ? 0.1 : 0);
        nodes = options.empty() ? Line(4) : radio.CreateNodes();
        devices = options.empty() ? stock.Install(nodes) : radio.Install(nodes);
        if (!options.empty())
        {
            radio.AssignStreams(devices, 1);
        }
        InstallStack(nodes, routing);
        routing.AssignStreams(nodes, 1000);
        addresses = Assign(devices);
    }

    uint32_t Last() const
    {
        return nodes.GetN() - 1;
    }

    NodeContainer nodes;
    NetDeviceContainer devices;
    Ipv4InterfaceContainer addresses;
};

const std::map<std::string, std::string> LOSSY_GRID{{"layout", "grid"},
                                                    {"nodes", "16"},
                                                    {"diagonal", "420"}};

/// Packets of random lengths and bytes, each with its number in a tag, checked where they arrive.
class Transfer
{
  public:
    Transfer(Ptr<Node> from, Ipv4Address to, const Traffic& traffic)
    {
        const auto socket = Socket::CreateSocket(from, UdpSocketFactory::GetTypeId());
        std::mt19937 random(from->GetId());
        for (uint32_t number = 0; number < traffic.packets; ++number)
        {
            std::vector<uint8_t> bytes(traffic.size / 2 + random() % (traffic.size / 2));
            std::generate(bytes.begin(), bytes.end(), std::ref(random));
            const auto packet = Create<Packet>(bytes.data(), bytes.size());
            packet->AddByteTag(FlowIdTag(number));
            m_sent.push_back(bytes);
            At(traffic.start + traffic.interval * number,
               [=] { socket->SendTo(packet, 0, InetSocketAddress(to, 9)); });
        }
    }

    void ReceiveAt(Ptr<Node> node)
    {
        const auto socket = Socket::CreateSocket(node, UdpSocketFactory::GetTypeId());
        socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), 9));
        socket->SetRecvCallback(MakeCallback(&Transfer::Receive, this));
    }

    /// Whether a frame has the start of any packet as it was sent.
    bool ShowsAnyIn(const Packet& frame) const
    {
        std::vector<uint8_t> air(frame.GetSize());
        frame.CopyData(air.data(), air.size());
        return std::any_of(m_sent.begin(), m_sent.end(), [&](const auto& bytes) {
            return memmem(air.data(), air.size(), bytes.data(), 16) != nullptr;
        });
    }

    /// By node and number.
    std::set<std::pair<uint32_t, uint32_t>> intact;
    /// Those that came changed, untagged or again.
    uint32_t faults{0};

  private:
    void Receive(Ptr<Socket> socket)
    {
        while (const auto packet = socket->Recv())
        {
            std::vector<uint8_t> bytes(packet->GetSize());
            packet->CopyData(bytes.data(), bytes.size());
            FlowIdTag tag;
            const bool right =
                packet->FindFirstMatchingByteTag(tag) && m_sent.at(tag.GetFlowId()) == bytes;
            faults +=
                right && intact.emplace(socket->GetNode()->GetId(), tag.GetFlowId()).second ? 0 : 1;
        }
    }

    std::vector<std::vector<uint8_t>> m_sent;
};

/// Two opposite transfers, with nothing set but the protocol's name.
void
CarriesTransfers(Case& test,
                 const std::string& protocol,
                 const std::map<std::string, std::string>& radio)
{
    const CodedMesh mesh{AnypathHelper(protocol), radio};
    FlowMonitorHelper flows;
    const auto monitor = flows.InstallAll();
    // Twice this rate saturates a single path over the lossy grid, and COPE has no backpressure.
    const Traffic traffic{160, 15, 0.05, 1000};
    std::list<Transfer> transfers;
    for (const auto& [from, to] : {std::pair(0U, mesh.Last()), std::pair(mesh.Last(), 0U)})
    {
        transfers.emplace_back(mesh.nodes.Get(from), mesh.addresses.GetAddress(to), traffic)
            .ReceiveAt(mesh.nodes.Get(to));
    }
    RunUntil(traffic.End());
    size_t intact = 0;
    for (const Transfer& transfer : transfers)
    {
        EXPECT(transfer.intact.size(), >=, 0.9 * traffic.packets);
        EXPECT(transfer.faults, ==, 0);
        intact += transfer.intact.size();
    }
    std::cout << test.GetName() << ": " << intact << " of " << 2 * traffic.packets << '\n';
    for (const auto& [id, flow] : monitor->GetFlowStats())
    {
        EXPECT(flow.txPackets, ==, traffic.packets);
        intact -= flow.rxPackets;
    }
    EXPECT(intact, ==, 0);
}

void
ReachesMembers(Case& test,
               const std::string& protocol,
               const std::map<std::string, std::string>& radio)
{
    const AnypathHelper routing(protocol);
    const CodedMesh mesh(routing, radio);
    const Traffic traffic{160, 15, 0.02, 1000};
    Transfer transfer(mesh.nodes.Get(0), CODED_GROUP, traffic);
    const std::set<uint32_t> members{1, mesh.Last() - 1, mesh.Last()};
    for (const uint32_t member : members)
    {
        routing.Join(mesh.nodes.Get(member), CODED_GROUP);
        transfer.ReceiveAt(mesh.nodes.Get(member));
    }
    // Pacifier's source waits long for a child that it reaches badly.
    RunUntil(traffic.End() + 25);
    std::cout << test.GetName() << ": " << transfer.intact.size() << " of " << 3 * traffic.packets
              << '\n';
    for (const uint32_t member : members)
    {
        const auto atMember = [&](const auto& arrival) { return arrival.first == member; };
        EXPECT(std::count_if(transfer.intact.begin(), transfer.intact.end(), atMember),
               >=,
               0.95 * traffic.packets);
    }
    EXPECT(transfer.faults, ==, 0);
}

void
OnlyMixturesAreOnTheAir(Case& test, const std::string& protocol, bool mixes)
{
    const CodedMesh mesh(AnypathHelper(protocol), {});
    Transfer transfer(mesh.nodes.Get(0), mesh.addresses.GetAddress(3), {32, 5, 0, 1000});
    transfer.ReceiveAt(mesh.nodes.Get(3));
    uint32_t plain = 0;
    for (uint32_t node = 0; node < 4; ++node)
    {
        Trace<Ptr<const Packet>, double>(
            DynamicCast<WifiNetDevice>(mesh.devices.Get(node))->GetPhy(),
            "PhyTxBegin",
            [&](auto frame, double) { plain += transfer.ShowsAnyIn(*frame); });
    }
    RunUntil(10);
    EXPECT(transfer.intact.size(), ==, 32);
    EXPECT(plain == 0, ==, mixes);
}

/// Data frames for each delivery, under saturating flows.
double
FramesPerDelivery(AnypathHelper routing,
                  const std::map<std::string, std::string>& radio,
                  bool bothWays)
{
    routing.Set("Knowledge", StringValue("known"));
    const CodedMesh mesh(routing, radio);
    UnicastStatisticsHelper statistics;
    statistics.InstallAll();
    // A relay finds no partners while its queue fills or drains, so opposite flows last longer.
    const Traffic traffic = bothWays ? Traffic{2000, 1, 0.002, 1000} : Traffic{200, 1, 0, 1000};
    const Sink far(mesh.nodes.Get(mesh.Last()));
    const Sink near(mesh.nodes.Get(0));
    traffic.Send(mesh.nodes.Get(0), mesh.addresses.GetAddress(mesh.Last()));
    if (bothWays)
    {
        traffic.Send(mesh.nodes.Get(mesh.Last()), mesh.addresses.GetAddress(0));
    }
    RunUntil(traffic.End());
    const double frames = statistics.Get("data_frames") / (far.Distinct() + near.Distinct());
    Simulator::Destroy();
    return frames;
}

AnypathHelper
SinglePath()
{
    AnypathHelper routing;
    routing.Set("Coordination", StringValue("link"));
    return routing;
}

void
NeedFewerFramesThanOnePath(Case& test)
{
    const double link = FramesPerDelivery(SinglePath(), LOSSY_GRID, false);
    for (const char* protocol : {"exor", "more"})
    {
        const double frames = FramesPerDelivery(AnypathHelper(protocol), LOSSY_GRID, false);
        std::cout << protocol << ": " << frames << " frames against " << link << '\n';
        EXPECT(frames, <, link);
    }
}

void
CopeSavesAQuarter(Case& test)
{
    // The ends sense each other, and their link is useless.
    const std::map<std::string, std::string> relay{
        {"links",
         test.WriteFile(
             "relay.csv",
             "source,target,delivery\na,b,1\nb,a,1\nb,c,1\nc,b,1\na,c,0.001\nc,a,0.001\n")}};
    const double saving = 1 - FramesPerDelivery(AnypathHelper("cope"), relay, true) /
                                  FramesPerDelivery(SinglePath(), relay, true);
    std::cout << "cope saves " << saving << '\n';
    EXPECT(saving, >, 0.2);
}

void
CarriesTcp(Case& test, const std::string& protocol)
{
    const CodedMesh mesh(AnypathHelper(protocol), {});
    const uint32_t bytes = 50000;
    uint32_t received = 0;
    const auto server = Socket::CreateSocket(mesh.nodes.Get(3), TcpSocketFactory::GetTypeId());
    server->Bind(InetSocketAddress(Ipv4Address::GetAny(), 80));
    server->Listen();
    const Callback<void, Ptr<Socket>> count([&](Ptr<Socket> socket) {
        while (const auto packet = socket->Recv())
        {
            received += packet->GetSize();
        }
    });
    const auto accept = [&](Ptr<Socket> socket, const Address&) { socket->SetRecvCallback(count); };
    server->SetAcceptCallback({}, Callback<void, Ptr<Socket>, const Address&>(accept));
    const auto client = Socket::CreateSocket(mesh.nodes.Get(0), TcpSocketFactory::GetTypeId());
    At(0.1, [&] {
        client->Connect(InetSocketAddress(mesh.addresses.GetAddress(3), 80));
        client->Send(Create<Packet>(bytes));
    });
    RunUntil(20);
    EXPECT(received, ==, bytes);
}

void
ALostBatchIsDroppedOnce(Case& test)
{
    AnypathHelper routing("more");
    routing.Set("BatchLife", TimeValue(Seconds(2)));
    const CodedMesh mesh(routing, {});
    FlowMonitorHelper flows;
    const auto monitor = flows.InstallAll();
    At(5, [&] { mesh.nodes.Get(3)->GetObject<Ipv4>()->SetDown(1); });
    Traffic{32, 5, 0}.Send(mesh.nodes.Get(0), mesh.addresses.GetAddress(3));
    RunUntil(14);
    const auto flow = monitor->GetFlowStats().at(1);
    EXPECT(std::accumulate(flow.packetsDropped.begin(), flow.packetsDropped.end(), 0), ==, 32);
    EXPECT(flow.lostPackets, ==, 32);
}

class CodedSuite : public TestSuite
{
  public:
    CodedSuite()
        : TestSuite("anypath-coded")
    {
        const auto add = [&](const std::string& name, auto body, auto... arguments) {
            AddTestCase(new Case(name, [=](Case& test) { body(test, arguments...); }));
        };
        const std::map<std::string, std::string> stock;
        for (const std::string protocol : {"exor", "more", "cope", "core"})
        {
            add(protocol + " on lossy links", CarriesTransfers, protocol, LOSSY_GRID);
            add(protocol + " on stock 802.11n", CarriesTransfers, protocol, stock);
            add(protocol + " under TCP", CarriesTcp, protocol);
        }
        for (const std::string protocol : {"more-multicast", "pacifier"})
        {
            add(protocol + " on lossy links", ReachesMembers, protocol, LOSSY_GRID);
            add(protocol + " on stock 802.11n", ReachesMembers, protocol, stock);
        }
        add("ExOR's packets show on the air", OnlyMixturesAreOnTheAir, "exor", false);
        add("MORE's do not", OnlyMixturesAreOnTheAir, "more", true);
        add("ExOR and MORE beside one path", NeedFewerFramesThanOnePath);
        add("COPE through a relay", CopeSavesAQuarter);
        add("a lost batch", ALostBatchIsDroppedOnce);
    }
};

CodedSuite g_codedSuite;

} // namespace
} // namespace ns3::anypath_test
