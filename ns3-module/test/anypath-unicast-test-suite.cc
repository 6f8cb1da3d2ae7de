// The radio helper and unicast routing against their predictions.

#include "anypath-test-network.h"

#include "ns3/anypath-radio-helper.h"
#include "ns3/config.h"
#include "ns3/flow-monitor-helper.h"
#include "ns3/ipv4.h"
#include "ns3/mobility-model.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <array>
#include <cmath>
#include <iostream>

namespace ns3::anypath_test
{
namespace
{

const char* const DIAMOND = "source,target,delivery\n"
                            "0,1,0.6\n1,0,0.6\n0,2,0.6\n2,0,0.6\n1,2,0.9\n2,1,0.9\n"
                            "1,3,0.9\n3,1,0.9\n2,3,0.8\n3,2,0.8\n";

/// The nodes of a radio helper, running anypath.
struct Mesh
{
    Mesh(AnypathRadioHelper& radio, const std::map<std::string, std::string>& attributes)
        : nodes(radio.CreateNodes())
    {
        const auto devices = radio.Install(nodes);
        AnypathHelper routing;
        for (const auto& [name, value] : attributes)
        {
            routing.Set(name, StringValue(value));
        }
        InstallStack(nodes, routing);
        addresses = Assign(devices);
        routing.AssignStreams(nodes, radio.AssignStreams(devices, 0));
    }

    Ptr<AnypathRouting> Routing(uint32_t node) const
    {
        return nodes.Get(node)->GetObject<AnypathRouting>();
    }

    NodeContainer nodes;
    Ipv4InterfaceContainer addresses;
};

AnypathRadioHelper
Radios(const std::map<std::string, std::string>& options)
{
    AnypathRadioHelper radio;
    for (const auto& [name, value] : options)
    {
        radio.Set(name, value);
    }
    return radio;
}

void
BroadcastsFollow(Case& test, AnypathRadioHelper radio, const std::vector<double>& expected)
{
    const NodeContainer nodes = radio.CreateNodes();
    const auto devices = radio.Install(nodes);
    radio.AssignStreams(devices, 0);
    const uint32_t frames = 10000;
    std::vector<uint32_t> heard(nodes.GetN());
    for (uint32_t i = 1; i < nodes.GetN(); ++i)
    {
        devices.Get(i)->SetReceiveCallback(NetDevice::ReceiveCallback(
            [&heard, i](Ptr<NetDevice>, Ptr<const Packet>, uint16_t, const Address&) {
                return ++heard[i] > 0;
            }));
    }
    const auto sender = devices.Get(0);
    for (uint32_t n = 0; n < frames; ++n)
    {
        At(n * 0.002, [=] { sender->Send(Create<Packet>(512), sender->GetBroadcast(), 0x88B5); });
    }
    RunUntil(frames * 0.002 + 1);
    for (uint32_t i = 1; i < nodes.GetN(); ++i)
    {
        const double p = expected.at(i - 1);
        EXPECT(std::abs(1.0 * heard[i] / frames - p), <=, 4 * std::sqrt(p * (1 - p) / frames));
    }
}

void
ShadowingFollows(Case& test, const std::string& preset, const std::vector<double>& expected)
{
    BroadcastsFollow(
        test,
        Radios({{"radio", preset}, {"layout", "line"}, {"nodes", "7"}, {"diagonal", "300"}}),
        expected);
}

void
CostsTheMarkovMean(Case& test, AnypathRadioHelper radio, uint32_t from, uint32_t to)
{
    const Mesh mesh(
        radio,
        {{"Knowledge", "known"}, {"Coordination", "ideal"}, {"MaxTransmissions", "200"}});
    double frames = 0;
    for (uint32_t i = 0; i < mesh.nodes.GetN(); ++i)
    {
        Trace<Ptr<const Packet>, const AnypathFrameInfo&>(mesh.Routing(i), "Tx", [&](auto, auto&) {
            ++frames;
        });
    }
    // The standard error is then under 0.8% of the mean.
    const Traffic traffic{2000, 1, 0.1};
    const Sink sink(mesh.nodes.Get(to));
    traffic.Send(mesh.nodes.Get(from), mesh.addresses.GetAddress(to));
    RunUntil(traffic.End());
    const double predicted = radio.Predict(from, to);
    std::cout << test.GetName() << ": " << frames / traffic.packets
              << " frames per packet for a mean of " << predicted << ", " << sink.Distinct()
              << " delivered\n";
    EXPECT(std::abs(frames / traffic.packets / predicted - 1), <=, 0.03);
    EXPECT_ONCE_EACH(sink, traffic.packets);
}

void
RoofnetCostsTheMarkovMean(Case& test)
{
    const char* data = std::getenv("ANYPATH_DATA");
    if (!data)
    {
        std::cout << "Roofnet skipped: ANYPATH_DATA is not set\n";
        return;
    }
    auto radio = Radios({{"links", std::string(data) + "/roofnet/1mbps.csv"}});
    // The connected pair with the longest way between them.
    std::pair<uint32_t, uint32_t> farthest;
    double longest = 0;
    for (uint32_t pair = 0; pair < 38 * 38; ++pair)
    {
        if (const double mean = radio.Predict(pair / 38, pair % 38); mean > longest)
        {
            longest = mean;
            farthest = {pair / 38, pair % 38};
        }
    }
    CostsTheMarkovMean(test, std::move(radio), farthest.first, farthest.second);
}

void
BothCandidatesForward(Case& test, const std::string& coordination)
{
    auto radio = Radios({{"links", test.WriteFile("diamond.csv", DIAMOND)}});
    const Mesh mesh(radio,
                    {{"Knowledge", "known"}, {"Coordination", coordination}, {"Candidates", "2"}});
    std::array<uint32_t, 2> firstRank{};
    std::array<uint32_t, 2> secondRank{};
    uint32_t suppressed = 0;
    uint32_t hops = 0;
    using Id = const AnypathPacketId&;
    for (uint32_t relay = 0; relay < 2; ++relay)
    {
        Trace<Ptr<const Packet>, Id, uint32_t>(
            mesh.Routing(relay + 1),
            "Forward",
            [&, relay](auto, Id, uint32_t rank) { ++(rank == 0 ? firstRank : secondRank)[relay]; });
    }
    Trace<Ptr<const Packet>, Id>(mesh.Routing(2), "Suppress", [&](auto, Id) { ++suppressed; });
    Trace<Ptr<const Packet>, Id, uint32_t>(mesh.Routing(3),
                                           "Deliver",
                                           [&](auto, Id, uint32_t taken) { hops += taken; });
    FlowMonitorHelper flows;
    const auto monitor = flows.InstallAll();
    const Traffic traffic{300, 1, 0.5};
    const Sink sink(mesh.nodes.Get(3));
    traffic.Send(mesh.nodes.Get(0), mesh.addresses.GetAddress(3));
    RunUntil(traffic.End());

    // Node 1 takes 0.6/0.84 of the packets, node 2 the rest; node 1 is also node 2's stand-by.
    EXPECT(firstRank[0], >, 180);
    EXPECT(secondRank[1], >, 55);
    EXPECT(firstRank[1], ==, 0);
    EXPECT(suppressed, >, 80);
    EXPECT_ONCE_EACH(sink, traffic.packets);
    EXPECT(monitor->GetFlowStats().size(), ==, 1);
    const auto& flow = monitor->GetFlowStats().begin()->second;
    EXPECT(flow.txPackets, ==, traffic.packets);
    EXPECT(flow.rxPackets, ==, sink.Total());
    EXPECT(flow.rxBytes, ==, flow.txBytes);
    if (coordination == "ideal")
    {
        EXPECT(flow.timesForwarded + flow.rxPackets, ==, hops);
    }
}

void
FlowMonitorIgnoresOverheardCopies(Case& test)
{
    auto radio = Radios({{"links", test.WriteFile("diamond.csv", DIAMOND)}});
    const Mesh mesh(radio, {});
    FlowMonitorHelper flows;
    const auto monitor = flows.InstallAll();
    At(3, [&] { mesh.nodes.Get(2)->GetObject<Ipv4>()->SetDown(1); });
    const Traffic traffic;
    const Sink sink(mesh.nodes.Get(3));
    traffic.Send(mesh.nodes.Get(0), mesh.addresses.GetAddress(3));
    RunUntil(traffic.End());
    EXPECT(sink.Total(), >=, traffic.packets - 1);
    EXPECT(monitor->GetFlowStats().begin()->second.rxPackets, ==, sink.Total());
}

void
MeasuresAnAsymmetricLink(Case& test)
{
    auto radio = Radios({{"links", test.WriteFile("pair.csv", "0,1,0.9\n1,0,0.3\n")}});
    const Mesh mesh(radio, {});
    const Traffic traffic{300, 5, 0.2};
    const Sink sink(mesh.nodes.Get(1));
    traffic.Send(mesh.nodes.Get(0), mesh.addresses.GetAddress(1));
    RunUntil(traffic.End());
    const auto [out, back] = mesh.Routing(0)->GetLink(mesh.addresses.GetAddress(1));
    // Four standard errors of a window of 200 frames.
    EXPECT(std::abs(out - 0.9), <, 0.09);
    EXPECT(std::abs(back - 0.3), <, 0.13);
    EXPECT_ONCE_EACH(sink, traffic.packets);
}

void
KnownLinksFollowTheNodes(Case& test)
{
    auto radio = Radios(
        {{"layout", "line"}, {"nodes", "3"}, {"diagonal", "300"}, {"sigma", "0"}, {"beta", "2.6"}});
    const Mesh mesh(radio, {{"Knowledge", "known"}});
    const Ipv4Address far = mesh.addresses.GetAddress(2);
    RunUntil(1);
    EXPECT(mesh.Routing(0)->GetCandidates(far).at(0), ==, mesh.addresses.GetAddress(1));
    mesh.nodes.Get(2)->GetObject<MobilityModel>()->SetPosition({50, 0, 0});
    RunUntil(2);
    EXPECT(mesh.Routing(0)->GetCandidates(far).at(0), ==, far);

    std::ostringstream table;
    mesh.Routing(0)->PrintRoutingTable(Create<OutputStreamWrapper>(&table));
    EXPECT_CONTAINS(table.str(), "10.0.0.3           1.000   1.000  10.0.0.3 (1.00)");
}

void
DropsNameTheDestinationAndReason(Case& test)
{
    auto radio = Radios({{"links", test.WriteFile("split.csv", "a,b,0.5\nc,d,0.5\n")}});
    const Mesh mesh(radio, {{"Knowledge", "known"}});
    std::ostringstream drops;
    Trace<Ptr<const Packet>, const AnypathPacketId&, const std::string&>(
        mesh.Routing(0),
        "Drop",
        [&](auto, auto& id, auto& why) { drops << id.destination << ' ' << why; });
    Traffic{1}.Send(mesh.nodes.Get(0), mesh.addresses.GetAddress(radio.FindNode("d")));
    RunUntil(6);
    EXPECT(drops.str(), ==, "10.0.0.4 no-route");
    EXPECT_CONTAINS(Refusal([&] { radio.FindNode("e"); }), "no node 'e'");
}

void
AttributesReachTheCore(Case& test)
{
    Config::SetDefault("ns3::AnypathRouting::Candidates", UintegerValue(5));
    const auto routing = CreateObject<AnypathRouting>();
    routing->SetAttribute("Slot", TimeValue(MilliSeconds(7)));
    TimeValue slot;
    StringValue candidates;
    routing->GetAttribute("Slot", slot);
    routing->GetAttribute("Candidates", candidates);
    EXPECT(slot.Get(), ==, MilliSeconds(7));
    EXPECT(candidates.Get(), ==, "5");
    EXPECT_CONTAINS(Refusal([&] { routing->SetAttribute("Algorithm", StringValue("best")); }),
                    "Algorithm: 'best' is not one of optimal");
}

void
KnownLinksNeedTheRadioHelper(Case& test)
{
    const NodeContainer nodes = Line(2);
    AnypathHelper routing;
    routing.Set("Knowledge", StringValue("known"));
    const auto devices = Radio().Install(nodes);
    InstallStack(nodes, routing);
    Assign(devices);
    EXPECT_CONTAINS(Refusal([&] { nodes.Get(0)->Initialize(); }), "AnypathRadioHelper");
}

class UnicastSuite : public TestSuite
{
  public:
    UnicastSuite()
        : TestSuite("anypath-unicast")
    {
        const auto add = [this](const std::string& name, std::function<void(Case&)> body) {
            AddTestCase(new Case(name, body));
        };
        add("ns2 broadcasts", [](Case& test) {
            ShadowingFollows(test, "ns2", {.9706, .7039, .3987, .2064, .1047, .0535});
        });
        add("glomosim broadcasts", [](Case& test) {
            ShadowingFollows(test, "glomosim", {.9536, .6277, .3203, .1517, .0715, .0343});
        });
        add("link table broadcasts", [](Case& test) {
            const auto table = test.WriteFile("star.csv", "0,1,1\n0,2,0.35\n3,0,1\n");
            BroadcastsFollow(test, Radios({{"links", table}}), {1, 0.35, 0});
        });
        add("Markov mean on a line", [](Case& test) {
            CostsTheMarkovMean(test,
                               Radios({{"layout", "line"}, {"nodes", "9"}, {"diagonal", "500"}}),
                               0,
                               8);
        });
        add("Markov mean on a random layout", [](Case& test) {
            CostsTheMarkovMean(test,
                               Radios({{"layout", "random"}, {"nodes", "20"}, {"diagonal", "400"}}),
                               0,
                               19);
        });
        add("Markov mean on Roofnet", RoofnetCostsTheMarkovMean);
        for (const std::string coordination : {"ideal", "timer", "ack"})
        {
            add("diamond under " + coordination,
                [=](Case& test) { BothCandidatesForward(test, coordination); });
        }
        add("FlowMonitor beside a dead interface", FlowMonitorIgnoresOverheardCopies);
        add("asymmetric link", MeasuresAnAsymmetricLink);
        add("known links follow the nodes", KnownLinksFollowTheNodes);
        add("drops", DropsNameTheDestinationAndReason);
        add("attributes", AttributesReachTheCore);
        add("known links without the radio helper", KnownLinksNeedTheRadioHelper);
    }
};

UnicastSuite g_unicastSuite;

} // namespace
} // namespace ns3::anypath_test
