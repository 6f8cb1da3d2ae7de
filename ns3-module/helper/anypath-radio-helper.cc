#include "anypath-radio-helper.h"

#include "anypath-mac-helper.h"

#include "../model/anypath-channel.h"
#include "../model/anypath-compat.h"
#include "../model/anypath-wifi-channel.h"
#include "../model/anypath-wifi-phy.h"
#include "../model/anypath-world.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/pointer.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/string.h"
#include "ns3/wifi-net-device.h"
#include "ns3/yans-wifi-helper.h"

#include <cmath>
#include <iostream>
#include <stdexcept>

namespace ns3
{

namespace
{

namespace ffi = anypath::ffi;

/// Far enough above the threshold for a frame to arrive whatever the rounding.
constexpr double MARGIN_DB = 0.01;

Ptr<PropagationLossModel>
Shadowing(const ffi::Radio& radio, std::optional<AnypathFading> dependent)
{
    const auto loss = CreateObject<LogDistancePropagationLossModel>();
    loss->SetPathLossExponent(radio.beta);
    loss->SetReference(1, radio.reference_loss_db);
    if (dependent)
    {
        const auto shadowing = CreateObject<AnypathShadowingLossModel>();
        shadowing->Configure(std::move(*dependent), radio.sigma_db);
        loss->SetNext(shadowing);
        return loss;
    }
    const auto fading = CreateObject<NormalRandomVariable>();
    fading->SetAttribute("Variance", DoubleValue(radio.sigma_db * radio.sigma_db));
    loss->SetNext(
        CreateObjectWithAttributes<RandomPropagationLossModel>("Variable", PointerValue(fading)));
    return loss;
}

Ptr<PropagationLossModel>
Table(const ffi::NetworkSpec& spec,
      const NodeContainer& nodes,
      std::optional<AnypathFading> dependent,
      double senseDb)
{
    // Links too weak to be chosen still carry frames.
    auto everything = spec.copy();
    everything->set("min-delivery", "0");
    const auto network = everything->build();
    if (network->node_count() != nodes.GetN())
    {
        throw std::runtime_error("links: the table has " + std::to_string(network->node_count()) +
                                 " nodes, but " + std::to_string(nodes.GetN()) + " were given");
    }
    const auto loss = CreateObject<AnypathTableLossModel>();
    loss->SetPower(spec.radio().threshold_dbm + MARGIN_DB);
    if (senseDb > 0)
    {
        loss->SetLostPower(spec.radio().threshold_dbm - senseDb + MARGIN_DB);
    }
    loss->SetFading(std::move(dependent));
    for (const auto& link : network->links())
    {
        loss->SetDelivery(nodes.Get(link.source)->GetObject<MobilityModel>(),
                          nodes.Get(link.target)->GetObject<MobilityModel>(),
                          link.delivery);
    }
    return loss;
}

struct LeanPhyHelper : YansWifiPhyHelper
{
    LeanPhyHelper()
    {
        Factories(*this).front().SetTypeId(AnypathWifiPhyType());
    }

    // ns-3 has renamed the member.
    template <typename Helper>
    static auto Factories(Helper& helper) -> decltype((helper.m_phy))
    {
        return helper.m_phy;
    }

    template <typename Helper>
    static auto Factories(Helper& helper) -> decltype((helper.m_phys))
    {
        return helper.m_phys;
    }
};

LeanPhyHelper
CalibratedPhy(const ffi::Radio& radio, double senseDb)
{
    LeanPhyHelper phy;
    phy.Set("TxPowerStart", DoubleValue(radio.power_dbm));
    phy.Set("TxPowerEnd", DoubleValue(radio.power_dbm));
    phy.Set("RxNoiseFigure", DoubleValue(0));
    const double sensed = radio.threshold_dbm - senseDb;
    if (senseDb > 0)
    {
        phy.SetPreambleDetectionModel("ns3::ThresholdPreambleDetectionModel",
                                      "MinimumRssi",
                                      DoubleValue(radio.threshold_dbm));
    }
    // The channel scales the sensitivity from 20 MHz to the 22 MHz of 802.11b.
    phy.Set("RxSensitivity", DoubleValue(sensed - 10 * std::log10(22.0 / 20.0)));
    phy.Set("CcaSensitivity", DoubleValue(sensed));
    phy.Set("CcaEdThreshold", DoubleValue(sensed));
    return phy;
}

void
PlaceAt(Ptr<Node> node, const ffi::Position& position)
{
    const auto mobility = CreateObject<ConstantPositionMobilityModel>();
    mobility->SetPosition({position.x, position.y, position.z});
    node->AggregateObject(mobility);
}

} // namespace

struct AnypathRadioHelper::State
{
    const ffi::Network& GetNetwork()
    {
        if (!network)
        {
            if (!seeded)
            {
                spec->set("seed", std::to_string(RngSeedManager::GetRun()));
            }
            network = spec->build();
            std::clog << std::string((*network)->notes());
        }
        return **network;
    }

    void Set(const std::string& option, const std::string& value)
    {
        spec->set(option, value);
        seeded = option == "seed" ? !value.empty() : seeded;
        network.reset();
    }

    std::optional<AnypathFading> Fading() const
    {
        if (coherence.IsZero() && correlation == 0)
        {
            return std::nullopt;
        }
        return AnypathFading(coherence, correlation);
    }

    rust::Box<ffi::NetworkSpec> spec{ffi::new_network_spec()};
    std::optional<rust::Box<ffi::Network>> network;
    bool seeded{false};
    std::string mode{"DsssRate11Mbps"};
    double senseDb{0};
    bool twoRate{false};
    bool instants{true};
    Time coherence;
    double correlation{0};
};

AnypathRadioHelper::AnypathRadioHelper()
    : m_state(std::make_unique<State>())
{
}

AnypathRadioHelper::~AnypathRadioHelper() = default;
AnypathRadioHelper::AnypathRadioHelper(AnypathRadioHelper&&) noexcept = default;
AnypathRadioHelper& AnypathRadioHelper::operator=(AnypathRadioHelper&&) noexcept = default;

void
AnypathRadioHelper::Set(const std::string& option, const std::string& value)
{
    m_state->Set(option, value);
}

void
AnypathRadioHelper::AddOptions(CommandLine& cmd)
{
    for (const auto& option : ffi::network_options())
    {
        const std::string name(option.name);
        const std::string fallback(name == "seed" ? "RngRun" : std::string(option.default_value));
        const auto set =
            [state = m_state.get(), name, isSwitch = option.is_switch](const std::string& value) {
                state->Set(name, isSwitch && value.empty() ? "true" : value);
                return true;
            };
        // The default stays out of the brackets, from where sem would pass it back as a choice.
        // They are there but empty, since without them sem would pass the word None.
        cmd.AddValue(name,
                     std::string(option.help) + (fallback.empty() ? "" : "; default " + fallback) +
                         (option.is_switch ? "" : " []"),
                     anypath_compat::OptionCallback(set),
                     option.is_switch ? "false" : "");
    }
}

void
AnypathRadioHelper::SetTwoRate(bool twoRate)
{
    m_state->twoRate = twoRate;
}

void
AnypathRadioHelper::SetBitRate(double megabits)
{
    if (megabits != 1 && megabits != 2 && megabits != 5.5 && megabits != 11)
    {
        throw std::runtime_error("bit-rate: must be 1, 2, 5.5 or 11 Mbit/s");
    }
    m_state->mode =
        "DsssRate" + (megabits == 5.5 ? "5_5" : std::to_string(std::lround(megabits))) + "Mbps";
}

void
AnypathRadioHelper::SetSenseMargin(double decibels)
{
    if (decibels != 0 && !(decibels >= 0.1 && decibels <= 100))
    {
        throw std::runtime_error("sense-margin: must be 0, or from 0.1 to 100 dB");
    }
    m_state->senseDb = decibels;
}

void
AnypathRadioHelper::SetInstants(bool instants)
{
    m_state->instants = instants;
}

void
AnypathRadioHelper::SetCoherenceTime(Time coherence)
{
    if (coherence.IsStrictlyNegative())
    {
        throw std::runtime_error("coherence: a time cannot be negative");
    }
    m_state->coherence = coherence;
}

void
AnypathRadioHelper::SetCorrelation(double correlation)
{
    m_state->correlation = correlation;
}

NodeContainer
AnypathRadioHelper::CreateNodes()
{
    const auto& network = m_state->GetNetwork();
    const auto positions = network.positions();
    NodeContainer nodes;
    nodes.Create(network.node_count());
    for (uint32_t i = 0; i < positions.size(); ++i)
    {
        PlaceAt(nodes.Get(i), positions[i]);
    }
    return nodes;
}

uint32_t
AnypathRadioHelper::FindNode(const std::string& id)
{
    return m_state->GetNetwork().find(id);
}

std::string
AnypathRadioHelper::GetNodeId(uint32_t index)
{
    return std::string(m_state->GetNetwork().name(index));
}

bool
AnypathRadioHelper::IsConnected(uint32_t source, uint32_t destination)
{
    return !std::isnan(Predict(source, destination, "etx", "1"));
}

double
AnypathRadioHelper::Predict(uint32_t source,
                            uint32_t destination,
                            const std::string& algorithm,
                            const std::string& candidates)
{
    const auto& network = m_state->GetNetwork();
    return network.predict(*m_state->spec, source, destination, algorithm, candidates);
}

NetDeviceContainer
AnypathRadioHelper::Install(const NodeContainer& nodes)
{
    const auto& spec = *m_state->spec;
    if (spec.links_from_table())
    {
        m_state->GetNetwork(); // A script with its own nodes has yet to hear how the file is read.
    }
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        if (!(*node)->GetObject<MobilityModel>())
        {
            if (!spec.links_from_table())
            {
                throw std::runtime_error("node " + std::to_string((*node)->GetId()) +
                                         " has no position; install mobility before the radio");
            }
            PlaceAt(*node, {0, 0, 0}); // The PHY insists on one.
        }
    }

    const ffi::Radio radio = spec.radio();
    const auto loss = spec.links_from_table()
                          ? Table(spec, nodes, m_state->Fading(), m_state->senseDb)
                          : Shadowing(radio, m_state->Fading());
    const auto channel = CreateObject<AnypathWifiChannel>();
    channel->SetPropagationLossModel(loss);
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
    auto phy = CalibratedPhy(radio, m_state->senseDb);
    phy.SetChannel(channel);

    WifiMacHelper plain;
    AnypathMacHelper slotted;
    WifiMacHelper& mac = m_state->instants ? slotted : plain;
    mac.SetType("ns3::AdhocWifiMac");
    if (m_state->twoRate)
    {
        mac.SetProtectionManager(AnypathBasicRateManager::GetTypeId().GetName());
    }
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211b);
    const StringValue rate(m_state->mode);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                 "DataMode",
                                 rate,
                                 "ControlMode",
                                 rate,
                                 "NonUnicastMode",
                                 rate);
    const NetDeviceContainer devices = wifi.Install(phy, mac, nodes);
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        const auto member = DynamicCast<YansWifiPhy>(DynamicCast<WifiNetDevice>(*device)->GetPhy());
        // ns-3.37 would otherwise look it up for every frame.
        member->SetMobility((*device)->GetNode()->GetObject<MobilityModel>());
        channel->Enrol(member);
    }

    if (m_state->twoRate)
    {
        const auto floor = CreateObject<AnypathBasicRateLossModel>();
        floor->SetFloor(radio.threshold_dbm + MARGIN_DB);
        (loss->GetNext() ? loss->GetNext() : loss)->SetNext(floor);
        for (auto device = devices.Begin(); device != devices.End(); ++device)
        {
            DynamicCast<WifiNetDevice>(*device)->GetPhy()->TraceConnectWithoutContext(
                "PhyTxPsduBegin",
                MakeCallback(&AnypathBasicRateLossModel::NotifyTx, floor));
        }
    }
    AnypathWorld::Get()->AddRadios(spec, devices);
    return devices;
}

int64_t
AnypathRadioHelper::AssignStreams(const NetDeviceContainer& devices, int64_t stream) const
{
    if (devices.GetN() == 0)
    {
        return 0;
    }
    const int64_t used = WifiHelper().AssignStreams(devices, stream);
    const auto channel = DynamicCast<YansWifiChannel>(devices.Get(0)->GetChannel());
    return used + channel->AssignStreams(stream + used);
}

} // namespace ns3
