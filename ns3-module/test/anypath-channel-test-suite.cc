// The radio helper's channel and PHY save work, and must do just what ns-3's own would.

#include "anypath-test-network.h"

#include "ns3/anypath-radio-helper.h"
#include "ns3/config.h"
#include "ns3/constant-velocity-mobility-model.h"
#include "ns3/double.h"
#include "ns3/error-model.h"
#include "ns3/pointer.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/string.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-remote-station-manager.h"
#include "ns3/yans-wifi-helper.h"
#include "ns3/yans-wifi-phy.h"

#include <algorithm>
#include <iomanip>

namespace ns3::anypath_test
{
namespace
{

constexpr uint32_t CROWD = 12;

Ptr<WifiPhy>
PhyOfDevice(Ptr<NetDevice> device)
{
    return DynamicCast<WifiNetDevice>(device)->GetPhy();
}

/// ns-3's own devices, set like one of the helper's.
NetDeviceContainer
InstallStock(const NodeContainer& nodes,
             Ptr<NetDevice> model,
             Ptr<YansWifiChannel> channel,
             WifiStandard standard = WIFI_STANDARD_80211b,
             const std::string& rate = "DsssRate11Mbps")
{
    YansWifiPhyHelper phy;
    phy.SetChannel(channel);
    phy.Set("RxNoiseFigure", DoubleValue(0));
    for (const char* name :
         {"TxPowerStart", "TxPowerEnd", "RxSensitivity", "CcaSensitivity", "CcaEdThreshold"})
    {
        DoubleValue value;
        PhyOfDevice(model)->GetAttribute(name, value);
        phy.Set(name, value);
    }
    WifiHelper wifi;
    wifi.SetStandard(standard);
    const StringValue mode(rate);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                 "DataMode",
                                 mode,
                                 "ControlMode",
                                 mode,
                                 "NonUnicastMode",
                                 mode);
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    return wifi.Install(phy, mac, nodes);
}

Ptr<PropagationLossModel>
LossOfChannel(Ptr<Channel> channel)
{
    PointerValue loss;
    channel->GetAttribute("PropagationLossModel", loss);
    return loss.Get<PropagationLossModel>();
}

/// What a script does before Install, and then to the devices.
struct Script
{
    std::function<void(AnypathRadioHelper&)> configure = [](auto&) {};
    std::function<void(const NetDeviceContainer&)> meddle = [](auto&) {};
};

/// All that the PHYs of a busy crowd of moving nodes report, sorted.
std::vector<std::string>
Reports(const Script& script, bool stock)
{
    NodeContainer nodes(CROWD);
    for (uint32_t i = 0; i < CROWD; ++i)
    {
        const auto mobility = CreateObject<ConstantVelocityMobilityModel>();
        mobility->SetPosition({i % 4 * 90.0, i / 4 * 80.0, 0});
        mobility->SetVelocity({i % 3 * 200.0, i % 2 * -150.0, 0});
        nodes.Get(i)->AggregateObject(mobility);
    }
    AnypathRadioHelper radio;
    script.configure(radio);
    NetDeviceContainer devices = radio.Install(nodes);
    if (stock)
    {
        const auto channel = CreateObject<YansWifiChannel>();
        channel->SetPropagationLossModel(LossOfChannel(devices.Get(0)->GetChannel()));
        channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
        devices = InstallStock(nodes, devices.Get(0), channel);
    }
    radio.AssignStreams(devices, 0);
    script.meddle(devices);

    std::vector<std::string> reports;
    for (uint32_t i = 0; i < CROWD; ++i)
    {
        const auto note = [&reports, i](const char* what, auto... values) {
            std::ostringstream line;
            line << std::setw(12) << Now().GetNanoSeconds() << ' ' << i << ' ' << what;
            ((line << ' ' << values), ...);
            reports.push_back(line.str());
        };
        const auto device = devices.Get(i);
        const auto phy = PhyOfDevice(device);
        Trace<Ptr<const Packet>, uint16_t, WifiTxVector, MpduInfo, SignalNoiseDbm, uint16_t>(
            phy,
            "MonitorSnifferRx",
            [=](auto frame, auto, auto vector, auto, auto levels, auto) {
                note("heard", frame->GetSize(), vector.GetMode(), levels.signal, levels.noise);
            });
        Trace<Ptr<const Packet>, WifiPhyRxfailureReason>(phy, "PhyRxDrop", [=](auto, auto reason) {
            note("dropped", reason);
        });
        Trace<Ptr<const Packet>, double>(phy->GetState(), "RxError", [=](auto, auto snr) {
            note("garbled", snr);
        });
        Trace<Time, Time, WifiPhyState>(phy->GetState(), "State", [=](auto... period) {
            note("state", period...);
        });
        for (uint32_t n = 0; n < 40; ++n)
        {
            const Address to =
                n % 4 == 0 ? devices.Get((i + 1) % CROWD)->GetAddress() : device->GetBroadcast();
            At(0.01 * n + 0.0003 * i,
               [=] { device->Send(Create<Packet>(20 + 37 * ((n + i) % 20)), to, 0x88B5); });
        }
    }
    RunUntil(0.5);
    Simulator::Destroy();
    std::sort(reports.begin(), reports.end());
    return reports;
}

void
MatchesStock(Case& test, const Script& script)
{
    auto ours = Reports(script, false);
    auto stock = Reports(script, true);
    for (const char* what : {"heard", "dropped", "garbled"})
    {
        const auto tells = [&](const auto& line) { return line.find(what) != std::string::npos; };
        EXPECT(std::count_if(stock.begin(), stock.end(), tells), >, 20);
    }
    ours.emplace_back("the end");
    stock.emplace_back("the end");
    const auto first = std::mismatch(ours.begin(), ours.end() - 1, stock.begin(), stock.end() - 1);
    EXPECT(*first.first, ==, *first.second);
}

void
ChangeRadios(const NetDeviceContainer& devices)
{
    const auto errors = CreateObjectWithAttributes<RateErrorModel>("ErrorRate", DoubleValue(1e-3));
    errors->AssignStreams(1000);
    // Before any frame, since ns-3.37 aborts if a radio falls asleep during a header.
    At(0, [=] { PhyOfDevice(devices.Get(6))->SetSleepMode(); });
    At(0.1, [=] {
        PhyOfDevice(devices.Get(0))->SetRxSensitivity(-85);
        PhyOfDevice(devices.Get(1))->SetRxGain(9);
        PhyOfDevice(devices.Get(2))->SetTxGain(9);
        PhyOfDevice(devices.Get(4))->SetRxNoiseFigure(33);
        PhyOfDevice(devices.Get(5))->SetPostReceptionErrorModel(errors);
        DynamicCast<WifiNetDevice>(devices.Get(7))
            ->GetRemoteStationManager()
            ->SetAttribute("NonUnicastMode", StringValue("DsssRate2Mbps"));
    });
    At(0.2, [=] {
        PhyOfDevice(devices.Get(6))->ResumeFromSleep();
        LossOfChannel(devices.Get(0)->GetChannel())->SetAttribute("Exponent", DoubleValue(2.5));
    });
}

/// An 802.11g device on the same channel, whose OFDM is only noise to the others.
void
AddJammer(const NetDeviceContainer& devices)
{
    const auto channel = DynamicCast<YansWifiChannel>(devices.Get(0)->GetChannel());
    const auto jammer = InstallStock(devices.Get(5)->GetNode(),
                                     devices.Get(0),
                                     channel,
                                     WIFI_STANDARD_80211g,
                                     "ErpOfdmRate6Mbps");
    WifiHelper().AssignStreams(jammer, 1000);
    const auto device = jammer.Get(0);
    // Deaf, so that it talks over the others.
    PhyOfDevice(device)->SetRxSensitivity(0);
    for (uint32_t n = 0; n < 100; ++n)
    {
        At(0.004 * n, [=] { device->Send(Create<Packet>(100), device->GetBroadcast(), 0x88B5); });
    }
}

/// The events that a hundred broadcasts take, among so many nodes of which only one is in range.
uint64_t
EventsAmong(uint32_t count)
{
    const NodeContainer nodes = Line(count);
    nodes.Get(0)->GetObject<MobilityModel>()->SetPosition({-1e5, 0, 0});
    nodes.Get(1)->GetObject<MobilityModel>()->SetPosition({-1e5, 1, 0});
    AnypathRadioHelper radio;
    const auto devices = radio.Install(nodes);
    radio.AssignStreams(devices, 0);
    RunUntil(1);
    const uint64_t before = Simulator::GetEventCount();
    const auto sender = devices.Get(0);
    for (uint32_t n = 0; n < 100; ++n)
    {
        At(1.1 + 0.01 * n, [=] { sender->Send(Create<Packet>(100), sender->GetBroadcast(), 1); });
    }
    RunUntil(3);
    const uint64_t events = Simulator::GetEventCount() - before;
    Simulator::Destroy();
    return events;
}

void
UnreachedNodesTakeNoEvents(Case& test)
{
    const uint64_t pair = EventsAmong(2);
    EXPECT(pair, >, 500);
    EXPECT(EventsAmong(20), ==, pair);
}

void
PathsStillNameYans(Case& test)
{
    AnypathRadioHelper().Install(Line(3));
    const auto count = [](const char* path) { return Config::LookupMatches(path).GetN(); };
    EXPECT(count("/NodeList/*/DeviceList/*/$ns3::WifiNetDevice/Phy/$ns3::YansWifiPhy"), ==, 3);
    EXPECT(count("/ChannelList/*/$ns3::YansWifiChannel/PropagationLossModel"), ==, 1);
}

class ChannelSuite : public TestSuite
{
  public:
    ChannelSuite()
        : TestSuite("anypath-channel")
    {
        const auto compare = [this](const char* name, Script script) {
            AddTestCase(new Case(name, [=](Case& test) { MatchesStock(test, script); }));
        };
        compare("shadowing", {});
        compare("a weak radio", {[](auto& radio) { radio.Set("radio", "glomosim"); }});
        compare("dependent losses", {[](auto& radio) {
                    radio.SetCoherenceTime(MilliSeconds(5));
                    radio.SetCorrelation(0.5);
                }});
        compare("changes during the run", {[](auto&) {}, ChangeRadios});
        compare("another kind of device", {[](auto&) {}, AddJammer});
        AddTestCase(new Case("a link table", [](Case& test) {
            std::ostringstream links;
            for (uint32_t from = 0; from < CROWD; ++from)
            {
                for (const uint32_t step : {1U, 2U, CROWD - 1})
                {
                    links << from << ',' << (from + step) % CROWD << ",0.8\n";
                }
            }
            const auto table = test.WriteFile("ring.csv", links.str());
            MatchesStock(test, {[&](auto& radio) { radio.Set("links", table); }});
        }));
        AddTestCase(new Case("nodes out of reach", UnreachedNodesTakeNoEvents));
        AddTestCase(new Case("configuration paths", PathsStillNameYans));
    }
};

ChannelSuite g_channelSuite;

} // namespace
} // namespace ns3::anypath_test
