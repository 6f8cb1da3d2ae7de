// MORP from one source to five members of a lossy mesh, with its statistics as JSON.

#include "ns3/anypath-module.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/packet-sink-helper.h"
#include "ns3/udp-client-server-helper.h"
#include "ns3/uinteger.h"

#include <iostream>

using namespace ns3;

int
main(int argc, char* argv[])
{
    AnypathRadioHelper radio;
    radio.Set("layout", "grid");
    radio.Set("nodes", "16");
    radio.Set("diagonal", "450");
    CommandLine cmd(__FILE__);
    cmd.Parse(argc, argv);
    const NodeContainer nodes = radio.CreateNodes();
    const NetDeviceContainer devices = radio.Install(nodes);

    InternetStackHelper stack;
    stack.SetRoutingHelper(MorpHelper()); // or OdmrpHelper(), or AdmrHelper()
    stack.Install(nodes);
    Ipv4AddressHelper("10.0.0.0", "255.255.255.0").Assign(devices);

    // A socket bound to the group makes its node a member.
    const Ipv4Address group("225.1.1.1");
    const uint16_t port = 9;
    for (const uint32_t member : {3, 6, 9, 12, 15})
    {
        PacketSinkHelper("ns3::UdpSocketFactory", InetSocketAddress(group, port))
            .Install(nodes.Get(member));
    }
    UdpClientHelper client(group, port);
    client.SetAttribute("MaxPackets", UintegerValue(80));
    client.SetAttribute("Interval", TimeValue(MilliSeconds(250)));
    client.Install(nodes.Get(0)).Start(Seconds(5));

    MulticastStatisticsHelper statistics;
    statistics.Install(nodes);
    Simulator::Stop(Seconds(30));
    Simulator::Run();
    statistics.WriteJson(std::cout);
    Simulator::Destroy();
}
