// Opportunistic routing over a line of lossy links, with FlowMonitor.

#include "ns3/anypath-module.h"
#include "ns3/flow-monitor-helper.h"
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
    // Seven nodes 100 m apart, where 70% of frames reach the next node and 21% the one after.
    AnypathRadioHelper radio;
    radio.Set("layout", "line");
    radio.Set("nodes", "7");
    radio.Set("diagonal", "600");
    CommandLine cmd(__FILE__);
    cmd.Parse(argc, argv);
    const NodeContainer nodes = radio.CreateNodes();
    const NetDeviceContainer devices = radio.Install(nodes);

    InternetStackHelper stack;
    stack.SetRoutingHelper(AnypathHelper()); // where AodvHelper() would stand
    stack.Install(nodes);
    const auto addresses = Ipv4AddressHelper("10.0.0.0", "255.255.255.0").Assign(devices);

    const uint16_t port = 9;
    PacketSinkHelper("ns3::UdpSocketFactory", InetSocketAddress(Ipv4Address::GetAny(), port))
        .Install(nodes.Get(6));
    UdpClientHelper client(addresses.GetAddress(6), port);
    client.SetAttribute("MaxPackets", UintegerValue(200));
    client.SetAttribute("Interval", TimeValue(MilliSeconds(100)));
    client.Install(nodes.Get(0)).Start(Seconds(10));

    FlowMonitorHelper flows;
    const auto monitor = flows.InstallAll();
    Simulator::Stop(Seconds(35));
    Simulator::Run();

    for (const auto& [id, flow] : monitor->GetFlowStats())
    {
        std::cout << flow.rxPackets << " of " << flow.txPackets << " packets arrived, after "
                  << flow.delaySum.GetSeconds() * 1000 / flow.rxPackets << " ms and "
                  << 1 + 1.0 * flow.timesForwarded / flow.rxPackets << " hops on average\n";
    }
    nodes.Get(0)->GetObject<AnypathRouting>()->PrintRoutingTable(
        Create<OutputStreamWrapper>(&std::cout));
    Simulator::Destroy();
}
