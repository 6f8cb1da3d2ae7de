// How unicast routing uses the script's MAC and queue disc.

#include "../model/anypath-tags.h"
#include "anypath-test-network.h"

#include "ns3/config.h"
#include "ns3/double.h"
#include "ns3/error-model.h"
#include "ns3/flow-id-tag.h"
#include "ns3/ipv4-list-routing-helper.h"
#include "ns3/ipv4.h"
#include "ns3/mobility-model.h"
#include "ns3/queue-disc.h"
#include "ns3/string.h"
#include "ns3/traffic-control-helper.h"
#include "ns3/traffic-control-layer.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-psdu.h"
#include "ns3/yans-wifi-helper.h"

#include <optional>
#include <set>

namespace ns3::anypath_test
{
namespace
{

/// A line at one constant rate. Neighbours hear each other, and `range` may let others too.
struct Chain
{
    Chain(uint32_t count, WifiStandard standard, const std::string& mode)
        : nodes(Line(count))
    {
        wifi.SetStandard(standard);
        wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                     "DataMode",
                                     StringValue(mode),
                                     "ControlMode",
                                     StringValue(mode));
        mac.SetType("ns3::AdhocWifiMac");
    }

    void Build(double range = 120)
    {
        YansWifiChannelHelper channel;
        channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
        channel.AddPropagationLoss("ns3::RangePropagationLossModel",
                                   "MaxRange",
                                   DoubleValue(range));
        YansWifiPhyHelper phy;
        phy.SetChannel(channel.Create());
        devices = wifi.Install(phy, mac, nodes);
        Ipv4ListRoutingHelper list;
        list.Add(routing, 10);
        if (beside)
        {
            list.Add(*beside, 20);
        }
        InstallStack(nodes, list);
        far = Assign(devices).GetAddress(nodes.GetN() - 1);
        routing.AssignStreams(nodes, wifi.AssignStreams(devices, 0));
    }

    Ptr<WifiNetDevice> Device(uint32_t node) const
    {
        return DynamicCast<WifiNetDevice>(devices.Get(node));
    }

    Ptr<Node> Last() const
    {
        return nodes.Get(nodes.GetN() - 1);
    }

    /// Shows each MPDU that a node transmits, with the rate.
    void Watch(uint32_t node, std::function<void(const WifiMpdu&, const WifiTxVector&)> show) const
    {
        Trace<WifiConstPsduMap, WifiTxVector, double>(
            Device(node)->GetPhy(),
            "PhyTxPsduBegin",
            [show](WifiConstPsduMap psdus, WifiTxVector vector, double) {
                for (const auto& mpdu : *psdus.begin()->second)
                {
                    show(*mpdu, vector);
                }
            });
    }

    void Deliver(Case& test, const Traffic& traffic)
    {
        const Sink sink(Last());
        traffic.Send(nodes.Get(0), far);
        RunUntil(traffic.End());
        EXPECT_ONCE_EACH(sink, traffic.packets);
    }

    NodeContainer nodes;
    WifiHelper wifi;
    WifiMacHelper mac;
    AnypathHelper routing;
    std::optional<MorpHelper> beside;
    NetDeviceContainer devices;
    Ipv4Address far;
};

void
BroadcastRates(Case& test, const std::string& scheme, const char* nonUnicast, const char* expected)
{
    if (*nonUnicast)
    {
        Config::SetDefault("ns3::WifiRemoteStationManager::NonUnicastMode",
                           StringValue(nonUnicast));
    }
    Chain chain(3, WIFI_STANDARD_80211g, "ErpOfdmRate54Mbps");
    chain.routing.Set("Coordination", StringValue(scheme));
    chain.Build();
    std::set<std::string> data;
    std::string foreign;
    chain.Watch(0, [&](const WifiMpdu& mpdu, const WifiTxVector& vector) {
        const std::string mode = vector.GetMode().GetUniqueName();
        if (mpdu.GetPacketSize() > 1000)
        {
            foreign = mode;
        }
        else if (mpdu.GetPacketSize() > 500)
        {
            data.insert(mode);
        }
    });
    Traffic{1, 3, 1, 1200}.Send(chain.nodes.Get(0), Ipv4Address::GetBroadcast());
    chain.Deliver(test, {});
    EXPECT(data.size(), ==, 1);
    EXPECT(*data.begin(), ==, expected);
    EXPECT(foreign, ==, std::string(*nonUnicast ? nonUnicast : "DsssRate1Mbps"));
}

void
UnicastsWithoutArp(Case& test, const std::string& scheme)
{
    Chain chain(3, WIFI_STANDARD_80211a, "OfdmRate24Mbps");
    if (!scheme.empty())
    {
        chain.routing.Set("Coordination", StringValue(scheme));
    }
    chain.Build();
    uint32_t unicasts = 0;
    uint32_t arp = 0;
    chain.Watch(1, [&](const WifiMpdu& mpdu, const WifiTxVector&) {
        uint8_t llc[8]{};
        mpdu.GetPacket()->CopyData(llc, sizeof llc);
        arp += mpdu.GetHeader().IsData() && llc[7] == 0x06 ? 1 : 0;
        unicasts += mpdu.GetHeader().IsData() && !mpdu.GetHeader().GetAddr1().IsGroup() ? 1 : 0;
    });
    chain.Deliver(test, {40, 15});
    EXPECT(unicasts, >=, 40);
    EXPECT(arp, ==, 0);
}

/// Corrupts three frames in four from one sender, going by their numbers where they are tagged.
class ThreeInFour : public ErrorModel
{
  public:
    explicit ThreeInFour(Address sender)
        : m_sender(Mac48Address::ConvertFrom(sender))
    {
    }

  private:
    bool DoCorrupt(Ptr<Packet> packet) override
    {
        AnypathFrameTag frame;
        FlowIdTag tag;
        return packet->PeekPacketTag(frame) && frame.linkSource == m_sender &&
               (packet->FindFirstMatchingByteTag(tag) ? tag.GetFlowId() : ++m_untagged) % 4 != 0;
    }

    void DoReset() override
    {
    }

    Mac48Address m_sender;
    uint32_t m_untagged{0};
};

void
CorruptedSubframesAreNotOverheard(Case& test)
{
    Chain chain(3, WIFI_STANDARD_80211n, "HtMcs7");
    chain.Build(220);
    chain.Device(2)->GetPhy()->SetPostReceptionErrorModel(
        CreateObject<ThreeInFour>(chain.Device(0)->GetAddress()));
    uint32_t intact = 0;
    uint32_t corrupted = 0;
    Trace<Ptr<const Packet>, const AnypathPacketId&, uint32_t>(
        chain.Last()->GetObject<AnypathRouting>(),
        "Deliver",
        [&](Ptr<const Packet> packet, auto&, uint32_t hops) {
            FlowIdTag tag;
            if (packet->FindFirstMatchingByteTag(tag) && hops == 1)
            {
                ++(tag.GetFlowId() % 4 == 0 ? intact : corrupted);
            }
        });
    uint32_t aggregated = 0;
    chain.Watch(0, [&](const WifiMpdu&, const WifiTxVector& vector) {
        aggregated += vector.IsAggregation() ? 1 : 0;
    });
    const Sink sink(chain.Last());
    // So that the routes have settled.
    Traffic{5, 15, 0.5, 20}.Send(chain.nodes.Get(0), chain.far);
    const auto socket = Socket::CreateSocket(chain.nodes.Get(0), UdpSocketFactory::GetTypeId());
    for (uint32_t n = 0; n < 400; ++n)
    {
        At(20 + n / 40 * 0.02, [&, n] {
            const auto packet = Create<Packet>(1000);
            packet->AddByteTag(FlowIdTag(n));
            socket->SendTo(packet, 0, InetSocketAddress(chain.far, 9));
        });
    }
    RunUntil(25);
    EXPECT_ONCE_EACH(sink, 405);
    EXPECT(aggregated, >, 300);
    EXPECT(intact, >, 75);
    EXPECT(corrupted, ==, 0);
}

/// The link breaks while the receiver's MAC holds frames back for one that never comes.
void
AcknowledgedFramesAreNotStranded(Case& test)
{
    Chain chain(2, WIFI_STANDARD_80211n, "HtMcs7");
    chain.Build();
    uint32_t acknowledged = 0;
    Trace<Ptr<const WifiMpdu>>(chain.Device(0)->GetMac(), "AckedMpdu", [&](auto mpdu) {
        acknowledged += mpdu->GetPacketSize() > 1000 ? 1 : 0;
        if (acknowledged > 0)
        {
            chain.Last()->GetObject<MobilityModel>()->SetPosition({1000, 0, 0});
        }
    });
    const Sink sink(chain.Last());
    Traffic{5, 10, 0, 20}.Send(chain.nodes.Get(0), chain.far);
    At(14, [&] {
        chain.Device(1)->GetPhy()->SetPostReceptionErrorModel(
            CreateObject<ThreeInFour>(chain.Device(0)->GetAddress()));
    });
    Traffic{20, 14.001, 0, 1000}.Send(chain.nodes.Get(0), chain.far);
    RunUntil(17);
    EXPECT(acknowledged, >=, 4);
    EXPECT_ONCE_EACH(sink, 5 + acknowledged);
}

/// A flow at three times what the line carries, and beside it a sparse one to the same node.
void
TheQueueDiscHoldsTheBacklog(Case& test, const std::string& scheme)
{
    Config::SetDefault("ns3::WifiMacQueue::MaxSize", StringValue("10p"));
    Chain chain(3, WIFI_STANDARD_80211a, "OfdmRate6Mbps");
    chain.routing.Set("Coordination", StringValue(scheme));
    chain.Build();
    uint32_t ownDrops = 0;
    Trace<Ptr<const Packet>, const AnypathPacketId&, const std::string&>(
        chain.nodes.Get(0)->GetObject<AnypathRouting>(),
        "Drop",
        [&](auto, auto&, auto&) { ++ownDrops; });
    Time slowest;
    Trace<Ptr<const Packet>, const AnypathPacketId&, uint32_t>(
        chain.Last()->GetObject<AnypathRouting>(),
        "Deliver",
        [&, next = 0](Ptr<const Packet> packet, auto&, auto) mutable {
            if (packet->GetSize() < 200)
            {
                slowest = std::max(slowest, Now() - Seconds(11 + 0.1 * next++));
            }
        });
    const Sink sink(chain.Last());
    Traffic{3600, 10, 1.0 / 900, 1000}.Send(chain.nodes.Get(0), chain.far);
    Traffic{20, 11, 0.1, 100}.Send(chain.nodes.Get(0), chain.far);
    RunUntil(14);
    const auto control = chain.nodes.Get(0)->GetObject<TrafficControlLayer>();
    const auto disc = control->GetRootQueueDiscOnDevice(chain.Device(0));
    EXPECT(disc->GetNPackets(), >, 1000);
    EXPECT(disc->GetStats().nTotalDroppedPackets, >, 0);
    EXPECT(ownDrops, ==, 0);
    // Behind the whole backlog it would wait for seconds.
    EXPECT(slowest, >, Time());
    EXPECT(slowest, <, MilliSeconds(200));
}

/// Bursts of 40 packets, so that queues and aggregates form.
void
CarriesBursts(Case& test, Chain& chain)
{
    const Sink sink(chain.Last());
    for (int burst = 0; burst < 5; ++burst)
    {
        Traffic{40, 10.0 + burst, 0, 1000}.Send(chain.nodes.Get(0), chain.far);
    }
    RunUntil(20);
    EXPECT_ONCE_EACH(sink, 200);
}

/// Its MAC could go on acknowledging after the protocol has left the radio.
void
AHaltedRelaySwallowsNothing(Case& test)
{
    Chain chain(3, WIFI_STANDARD_80211a, "OfdmRate54Mbps");
    chain.Build();
    const auto ipv4 = chain.nodes.Get(1)->GetObject<Ipv4>();
    const auto address = ipv4->GetAddress(1, 0);
    At(11.05, [=] { ipv4->RemoveAddress(1, 0); });
    At(13, [=] { ipv4->AddAddress(1, address); });
    chain.Deliver(test, {60, 10});
}

void
DownAndUpBesideMorp(Case& test)
{
    Chain chain(3, WIFI_STANDARD_80211a, "OfdmRate54Mbps");
    chain.beside.emplace();
    chain.Build();
    const auto ipv4 = chain.nodes.Get(1)->GetObject<Ipv4>();
    At(11.05, [=] { ipv4->SetDown(1); });
    At(13, [=] { ipv4->SetUp(1); });
    chain.Deliver(test, {60, 10});
}

void
OnlyABroadcastRate(Case& test)
{
    Config::SetDefault("ns3::WifiRemoteStationManager::NonUnicastMode",
                       StringValue("DsssRate11Mbps"));
    // The manager's own default, which 802.11b lacks.
    Chain chain(3, WIFI_STANDARD_80211b, "OfdmRate6Mbps");
    chain.Build();
    chain.Deliver(test, {});
}

void
ARescanLeavesTheDiscInFront(Case& test)
{
    Chain chain(3, WIFI_STANDARD_80211a, "OfdmRate54Mbps");
    chain.Build();
    At(6, [&] { chain.nodes.Get(0)->GetObject<TrafficControlLayer>()->ScanDevices(); });
    chain.Deliver(test, {});
}

class MacSuite : public TestSuite
{
  public:
    MacSuite()
        : TestSuite("anypath-mac")
    {
        for (const std::string scheme : {"ack", "timer"})
        {
            Add(scheme + " at DataMode",
                [=](Case& test) { BroadcastRates(test, scheme, "", "ErpOfdmRate54Mbps"); });
        }
        Add("ack at NonUnicastMode", [](Case& test) {
            BroadcastRates(test, "ack", "ErpOfdmRate12Mbps", "ErpOfdmRate12Mbps");
        });
        Add("no ARP by default", [](Case& test) { UnicastsWithoutArp(test, ""); });
        Add("no ARP under link", [](Case& test) { UnicastsWithoutArp(test, "link"); });
        Add("frames held for reordering", AcknowledgedFramesAreNotStranded);
        Add("halted relay", AHaltedRelaySwallowsNothing);
        Add("down and up beside MORP", DownAndUpBesideMorp);
        Add("only a broadcast rate", OnlyABroadcastRate);
        Add("rescan", ARescanLeavesTheDiscInFront);
        Add("corrupted subframes", CorruptedSubframesAreNotOverheard);
        for (const std::string scheme : {"overhear", "ack"})
        {
            Add("backlog under " + scheme,
                [=](Case& test) { TheQueueDiscHoldsTheBacklog(test, scheme); });
        }
        AddVariant("RTS and CTS", "ns3::WifiRemoteStationManager::RtsCtsThreshold", "0");
        AddVariant("A-MSDU", "ns3::WifiMac::BE_MaxAmsduSize", "7935");
        AddVariant("no A-MPDU", "ns3::WifiMac::BE_MaxAmpduSize", "0");
        AddVariant("own rates", "ns3::AnypathRouting::ChooseRates", "true");
        Add("MAC fragments", [](Case& test) {
            Config::SetDefault("ns3::WifiRemoteStationManager::FragmentationThreshold",
                               UintegerValue(400));
            Chain chain(3, WIFI_STANDARD_80211a, "OfdmRate54Mbps");
            chain.Build();
            CarriesBursts(test, chain);
        });
        Add("a MAC queue of one frame behind a FIFO", [](Case& test) {
            Config::SetDefault("ns3::WifiMacQueue::MaxSize", StringValue("1p"));
            Chain chain(3, WIFI_STANDARD_80211n, "HtMcs7");
            chain.Build();
            TrafficControlHelper control;
            control.Uninstall(chain.devices);
            control.SetRootQueueDisc("ns3::FifoQueueDisc");
            control.Install(chain.devices);
            CarriesBursts(test, chain);
        });
    }

  private:
    void Add(const std::string& name, std::function<void(Case&)> body)
    {
        AddTestCase(new Case(name, body));
    }

    void AddVariant(const std::string& name, std::string attribute, std::string value)
    {
        Add(name, [=](Case& test) {
            Config::SetDefault(attribute, StringValue(value));
            Chain chain(4, WIFI_STANDARD_80211n, "HtMcs7");
            chain.Build();
            CarriesBursts(test, chain);
        });
    }
};

MacSuite g_macSuite;

} // namespace
} // namespace ns3::anypath_test
