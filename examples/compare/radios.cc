#include "radios.h"

#include "../../ns3-module/model/anypath-block-ack.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/mobility-helper.h"
#include "ns3/pointer.h"
#include "ns3/recipient-block-ack-agreement.h"
#include "ns3/string.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-psdu.h"
#include "ns3/yans-wifi-helper.h"

#include <map>

using namespace ns3;

namespace compare
{
namespace
{

YansWifiPhyHelper
MakePhy(const Scenario& scenario)
{
    YansWifiChannelHelper channel;
    channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
    YansWifiPhyHelper phy;
    if (IsOneOf(scenario.name, {"line", "grid"}))
    {
        channel = YansWifiChannelHelper::Default();
        if (scenario.fading)
        {
            channel.AddPropagationLoss("ns3::NakagamiPropagationLossModel");
        }
    }
    else if (IsOneOf(scenario.name, {"clean", "voice"}))
    {
        channel.AddPropagationLoss("ns3::RangePropagationLossModel",
                                   "MaxRange",
                                   DoubleValue(LatticeOf(scenario).reach));
    }
    else if (scenario.name == "room")
    {
        channel.AddPropagationLoss("ns3::FriisPropagationLossModel");
    }
    else if (scenario.name == "mobile")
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
SetManager(const Scenario& scenario, WifiHelper& wifi)
{
    const bool legacy = IsOneOf(scenario.standard, {"b", "g", "a"});
    const StringValue mode(scenario.mode);
    if (scenario.manager == "ideal")
    {
        wifi.SetRemoteStationManager("ns3::IdealWifiManager");
    }
    else if (scenario.manager == "minstrel")
    {
        wifi.SetRemoteStationManager(legacy ? "ns3::MinstrelWifiManager"
                                            : "ns3::MinstrelHtWifiManager");
    }
    else if (scenario.manager == "constant" && IsScattered(scenario) && legacy)
    {
        wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                     "DataMode",
                                     mode,
                                     "ControlMode",
                                     mode,
                                     "NonUnicastMode",
                                     mode);
    }
    else if (scenario.manager == "constant")
    {
        // The default ControlMode does not exist at 2.4 GHz.
        const char* control = scenario.standard == "b"                 ? "DsssRate1Mbps"
                              : IsOneOf(scenario.standard, {"g", "n"}) ? "ErpOfdmRate6Mbps"
                                                                       : "OfdmRate6Mbps";
        wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                     "DataMode",
                                     mode,
                                     "ControlMode",
                                     StringValue(control));
    }
}

void
ReportFrame(const AirWatcher* watcher,
            const WifiPhy* phy,
            WifiConstPsduMap psdus,
            WifiTxVector vector,
            double)
{
    watcher->onFrame(WifiPhy::CalculateTxDuration(psdus, vector, phy->GetPhyBand()).GetSeconds());
    for (const auto& [station, psdu] : psdus)
    {
        for (const auto& mpdu : *psdu)
        {
            const WifiMacHeader& header = mpdu->GetHeader();
            if (header.HasData())
            {
                watcher->onDataMpdu(*mpdu->GetPacket(),
                                    header.IsQosData() &&
                                        QosUtilsMapTidToAc(header.GetQosTid()) == AC_VO);
            }
        }
    }
}

} // namespace

void
Place(const Scenario& scenario, const NodeContainer& nodes)
{
    MobilityHelper mobility;
    if (!IsScattered(scenario))
    {
        const Lattice lattice = LatticeOf(scenario);
        const auto spots = CreateObject<GridPositionAllocator>();
        spots->SetN(lattice.width);
        spots->SetDeltaX(lattice.spacing);
        spots->SetDeltaY(lattice.spacing);
        spots->SetMinX(0);
        mobility.SetPositionAllocator(spots);
        mobility.Install(nodes);
        return;
    }
    const auto uniform = [](double most) {
        return StringValue("ns3::UniformRandomVariable[Max=" + std::to_string(most) + "]");
    };
    const auto area =
        CreateObjectWithAttributes<RandomRectanglePositionAllocator>("X",
                                                                     uniform(scenario.side),
                                                                     "Y",
                                                                     uniform(scenario.side));
    area->AssignStreams(100);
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

NetDeviceContainer
InstallRadios(const Scenario& scenario, const NodeContainer& nodes)
{
    static const std::map<std::string, WifiStandard> standards{{"b", WIFI_STANDARD_80211b},
                                                               {"g", WIFI_STANDARD_80211g},
                                                               {"a", WIFI_STANDARD_80211a},
                                                               {"n", WIFI_STANDARD_80211n},
                                                               {"ac", WIFI_STANDARD_80211ac},
                                                               {"ax", WIFI_STANDARD_80211ax}};
    WifiHelper wifi;
    wifi.SetStandard(standards.at(scenario.standard));
    SetManager(scenario, wifi);
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    if (scenario.name == "voice")
    {
        mac.SetType("ns3::AdhocWifiMac", "QosSupported", BooleanValue(true));
    }
    const auto devices = wifi.Install(MakePhy(scenario), mac, nodes);
    wifi.AssignStreams(devices, 100000);
    return devices;
}

void
WatchAir(const NetDeviceContainer& devices, const AirWatcher& watcher)
{
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        const auto phy = DynamicCast<WifiNetDevice>(devices.Get(i))->GetPhy();
        phy->TraceConnectWithoutContext(
            "PhyTxPsduBegin",
            MakeBoundCallback(&ReportFrame, &watcher, PeekPointer(phy)));
    }
}

void
CureAddBaDeadlock(const NetDeviceContainer& devices)
{
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        AnypathMendBlockAck(DynamicCast<WifiNetDevice>(devices.Get(i)));
    }
}

} // namespace compare
