// Your own rule in ns-3, beside what the Markov analysis predicts for it.

#include "strongest.hpp"

#include "ns3/anypath-module.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/packet-sink-helper.h"
#include "ns3/packet-sink.h"
#include "ns3/string.h"
#include "ns3/udp-client-server-helper.h"
#include "ns3/uinteger.h"

#include <iostream>

using namespace ns3;

namespace
{

const uint32_t packets = 500;
const uint32_t bytes = 100;
uint32_t frames = 0;

void
CountFrame(Ptr<const Packet>, const AnypathFrameInfo& frame)
{
    frames += frame.hasPayload;
}

} // namespace

int
main(int argc, char* argv[])
{
    std::string language = "c++";
    std::string knowledge = "known";
    CommandLine cmd(__FILE__);
    cmd.AddValue("language", "The rule's language: c, c++ or rust", language);
    cmd.AddValue("knowledge", "Whether links are known or measured", knowledge);
    cmd.Parse(argc, argv);
    const auto rules = StrongestByLanguage();
    NS_ABORT_MSG_UNLESS(rules.count(language), "--language is c, c++ or rust");
    const anypath::Rule rule = rules.at(language);

    const std::map<std::string, std::string> line{{"layout", "line"},
                                                  {"nodes", "7"},
                                                  {"diagonal", "360"}};
    AnypathRadioHelper radio;
    for (const auto& [option, value] : line)
    {
        radio.Set(option, value);
    }
    const NodeContainer nodes = radio.CreateNodes();
    const NetDeviceContainer devices = radio.Install(nodes);

    AnypathHelper routing;
    routing.SetRule(rule);
    routing.Set("Candidates", StringValue("2"));
    routing.Set("Knowledge", StringValue(knowledge));
    routing.Set("Coordination", StringValue("ideal"));
    InternetStackHelper stack;
    stack.SetRoutingHelper(routing);
    stack.Install(nodes);
    const auto addresses = Ipv4AddressHelper("10.0.0.0", "255.255.255.0").Assign(devices);

    const InetSocketAddress destination(addresses.GetAddress(6), 9);
    const auto sink = PacketSinkHelper("ns3::UdpSocketFactory", destination).Install(nodes.Get(6));
    UdpClientHelper client(destination.GetIpv4(), destination.GetPort());
    client.SetAttribute("MaxPackets", UintegerValue(packets));
    client.SetAttribute("PacketSize", UintegerValue(bytes));
    client.SetAttribute("Interval", TimeValue(MilliSeconds(50)));
    client.Install(nodes.Get(0)).Start(Seconds(30));
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        const auto protocol = nodes.Get(i)->GetObject<AnypathRouting>();
        protocol->TraceConnectWithoutContext("Tx", MakeCallback(CountFrame));
    }
    Simulator::Stop(Seconds(56));
    Simulator::Run();

    std::cout << "candidates";
    const auto source = nodes.Get(0)->GetObject<AnypathRouting>();
    for (const Ipv4Address& candidate : source->GetCandidates(destination.GetIpv4()))
    {
        std::cout << ' ' << candidate;
    }
    const auto network = anypath::Network::from_options(line);
    std::cout << '\n'
              << DynamicCast<PacketSink>(sink.Get(0))->GetTotalRx() / bytes << " of " << packets
              << " delivered, " << 1.0 * frames / packets << " frames each, predicted "
              << anypath::Solution(network, 6, rule, 2).cost(0) << '\n';
    Simulator::Destroy();
}
