// anypath beside AODV and OLSR, in a script that uses nothing of anypath but its helper: stock
// loss models, default attributes, and the same layout, movement and flows for each protocol.
//
//   anypath-compare --scenario=lossy     45 fixed nodes under shadowing
//   anypath-compare --scenario=mobile    random waypoint under Friis loss

#include "ns3/anypath-helper.h"
#include "ns3/aodv-helper.h"
#include "ns3/command-line.h"
#include "ns3/double.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/mobility-helper.h"
#include "ns3/olsr-helper.h"
#include "ns3/pointer.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/string.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-psdu.h"
#include "ns3/yans-wifi-helper.h"

#include <cstdio>
#include <ctime>
#include <map>
#include <set>
#include <sstream>

using namespace ns3;

namespace
{

struct Scenario
{
    std::string name{"lossy"};
    uint32_t nodes{45};
    double side{0};
    double speed{20};
    uint32_t flows{6};
    uint32_t size{512};
    double rate{4};
    double start{30};
    double duration{30};
};

struct Totals
{
    uint64_t offered{0};
    uint64_t delivered{0};
    uint64_t frames{0};
    Time delay;
    Time airtime;
    double cpuSeconds{0};
    std::map<uint64_t, Time> underWay;
};

YansWifiPhyHelper
MakePhy(const Scenario& scenario)
{
    YansWifiChannelHelper channel;
    channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
    YansWifiPhyHelper phy;
    if (scenario.name == "mobile")
    {
        // The default PHY then reaches about 250 m.
        channel.AddPropagationLoss("ns3::FriisPropagationLossModel");
        phy.Set("TxPowerStart", DoubleValue(12.7));
        phy.Set("TxPowerEnd", DoubleValue(12.7));
    }
    else
    {
        // ns-2's shadowing: 70% of frames arrive at 100 m, and 21% at 200 m.
        channel.AddPropagationLoss("ns3::LogDistancePropagationLossModel",
                                   "Exponent",
                                   DoubleValue(2.7),
                                   "ReferenceLoss",
                                   DoubleValue(31.6607));
        channel.AddPropagationLoss("ns3::RandomPropagationLossModel",
                                   "Variable",
                                   StringValue("ns3::NormalRandomVariable[Variance=36]"));
        for (const auto& [name, value] : {std::pair{"TxPowerStart", 24.5},
                                          {"TxPowerEnd", 24.5},
                                          {"RxNoiseFigure", 0},
                                          {"RxSensitivity", -64.7886},
                                          {"CcaSensitivity", -64.3747},
                                          {"CcaEdThreshold", -64.3747}})
        {
            phy.Set(name, DoubleValue(value));
        }
    }
    const auto medium = channel.Create();
    channel.AssignStreams(medium, 0);
    phy.SetChannel(medium);
    return phy;
}

void
Place(const NodeContainer& nodes, const Scenario& scenario)
{
    const auto uniform = [](double most) {
        return StringValue("ns3::UniformRandomVariable[Max=" + std::to_string(most) + "]");
    };
    const auto area =
        CreateObjectWithAttributes<RandomRectanglePositionAllocator>("X",
                                                                     uniform(scenario.side),
                                                                     "Y",
                                                                     uniform(scenario.side));
    area->AssignStreams(100);
    MobilityHelper mobility;
    mobility.SetPositionAllocator(area);
    if (scenario.name == "mobile")
    {
        mobility.SetMobilityModel("ns3::RandomWaypointMobilityModel",
                                  "Speed",
                                  uniform(scenario.speed),
                                  "Pause",
                                  StringValue("ns3::ConstantRandomVariable[Constant=0]"),
                                  "PositionAllocator",
                                  PointerValue(area));
    }
    mobility.Install(nodes);
    mobility.AssignStreams(nodes, 1000);
}

template <typename Helper>
void
InstallStack(const NodeContainer& nodes)
{
    Helper routing;
    InternetStackHelper stack;
    stack.SetRoutingHelper(routing); // the one line that differs
    stack.SetIpv6StackInstall(false);
    stack.Install(nodes);
    stack.AssignStreams(nodes, 200000);
    routing.AssignStreams(nodes, 300000);
}

void
Send(Totals* totals, Ptr<Socket> socket, Ipv4Address to, uint32_t size)
{
    const auto packet = Create<Packet>(size);
    ++totals->offered;
    totals->underWay[packet->GetUid()] = Now();
    socket->SendTo(packet, 0, InetSocketAddress(to, 9));
}

void
Receive(Totals* totals, Ptr<Socket> socket)
{
    while (const auto packet = socket->Recv())
    {
        if (const auto sent = totals->underWay.extract(packet->GetUid()))
        {
            ++totals->delivered;
            totals->delay += Now() - sent.mapped();
        }
    }
}

void
CountFrame(Totals* totals, WifiConstPsduMap psdus, WifiTxVector vector, double)
{
    ++totals->frames;
    totals->airtime += WifiPhy::CalculateTxDuration(psdus, vector, WIFI_PHY_BAND_2_4GHZ);
}

void
Simulate(const Scenario& scenario, void (*installStack)(const NodeContainer&), Totals& totals)
{
    NodeContainer nodes;
    nodes.Create(scenario.nodes);
    Place(nodes, scenario);
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211b);
    const StringValue rate("DsssRate11Mbps");
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                 "DataMode",
                                 rate,
                                 "ControlMode",
                                 rate,
                                 "NonUnicastMode",
                                 rate);
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    const auto devices = wifi.Install(MakePhy(scenario), mac, nodes);
    wifi.AssignStreams(devices, 100000);
    installStack(nodes);
    const auto addresses = Ipv4AddressHelper("10.0.0.0", "255.255.0.0").Assign(devices);

    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        DynamicCast<WifiNetDevice>(devices.Get(i))
            ->GetPhy()
            ->TraceConnectWithoutContext("PhyTxPsduBegin", MakeBoundCallback(&CountFrame, &totals));
    }
    const auto phase = CreateObject<UniformRandomVariable>();
    phase->SetStream(99);
    for (uint32_t flow = 0; flow < scenario.flows; ++flow)
    {
        // The nodes stand at random, so any pairs are random pairs.
        const uint32_t to = nodes.GetN() - 1 - flow;
        const auto sink = Socket::CreateSocket(nodes.Get(to), UdpSocketFactory::GetTypeId());
        sink->Bind(InetSocketAddress(Ipv4Address::GetAny(), 9));
        sink->SetRecvCallback(MakeBoundCallback(&Receive, &totals));
        const auto source = Socket::CreateSocket(nodes.Get(flow), UdpSocketFactory::GetTypeId());
        const double offset = phase->GetValue();
        for (uint32_t n = 0; n < scenario.duration * scenario.rate; ++n)
        {
            Simulator::ScheduleWithContext(flow,
                                           Seconds(scenario.start + (n + offset) / scenario.rate),
                                           &Send,
                                           &totals,
                                           source,
                                           addresses.GetAddress(to),
                                           scenario.size);
        }
    }
    const std::clock_t began = std::clock();
    Simulator::Stop(Seconds(scenario.start + scenario.duration + 2));
    Simulator::Run();
    Simulator::Destroy();
    totals.cpuSeconds += static_cast<double>(std::clock() - began) / CLOCKS_PER_SEC;
}

} // namespace

int
main(int argc, char* argv[])
{
    Scenario scenario;
    uint32_t runs = 5;
    std::string protocols = "anypath,aodv,olsr";
    CommandLine cmd(__FILE__);
    cmd.AddValue("scenario", "lossy or mobile", scenario.name);
    cmd.AddValue("protocols", "Which of anypath, aodv and olsr to run", protocols);
    cmd.AddValue("runs", "The number of runs, from RngRun on", runs);
    cmd.AddValue("nodes", "The number of nodes", scenario.nodes);
    cmd.AddValue("side",
                 "The square's side in metres; 0 for 400 if lossy, 800 if mobile",
                 scenario.side);
    cmd.AddValue("speed", "The highest speed in m/s", scenario.speed);
    cmd.AddValue("flows", "The number of flows", scenario.flows);
    cmd.AddValue("size", "The bytes in a packet", scenario.size);
    cmd.AddValue("rate", "The packets a second in a flow", scenario.rate);
    cmd.AddValue("start", "The seconds before the traffic", scenario.start);
    cmd.AddValue("duration", "The seconds of traffic", scenario.duration);
    cmd.Parse(argc, argv);
    NS_ABORT_MSG_IF(scenario.name != "lossy" && scenario.name != "mobile",
                    "scenario: '" << scenario.name << "' is neither lossy nor mobile");
    NS_ABORT_MSG_IF(scenario.flows * 2 > scenario.nodes, "flows: each needs two nodes of its own");
    if (scenario.side <= 0)
    {
        scenario.side = scenario.name == "mobile" ? 800 : 400;
    }

    const std::map<std::string, void (*)(const NodeContainer&)> stacks{
        {"anypath", &InstallStack<AnypathHelper>},
        {"aodv", &InstallStack<AodvHelper>},
        {"olsr", &InstallStack<OlsrHelper>}};
    const uint64_t firstRun = RngSeedManager::GetRun();
    std::printf("protocol  delivery  delay ms  airtime ms/packet  frames/run  CPU s/run\n");
    std::istringstream names(protocols);
    for (std::string name; std::getline(names, name, ',');)
    {
        NS_ABORT_MSG_IF(stacks.count(name) == 0, "protocols: '" << name << "' is unknown");
        Totals totals;
        for (uint32_t run = 0; run < runs; ++run)
        {
            RngSeedManager::SetRun(firstRun + run);
            Simulate(scenario, stacks.at(name), totals);
        }
        const auto delivered = static_cast<double>(totals.delivered);
        std::printf("%-8s  %8.4f  %8.1f  %17.2f  %10.0f  %9.2f\n",
                    name.c_str(),
                    delivered / totals.offered,
                    totals.delay.GetSeconds() * 1000 / delivered,
                    totals.airtime.GetSeconds() * 1000 / delivered,
                    static_cast<double>(totals.frames) / runs,
                    totals.cpuSeconds / runs);
        std::fflush(stdout);
    }
}
