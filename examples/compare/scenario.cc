#include "scenario.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <stdexcept>

namespace compare
{
namespace
{

struct Standard
{
    std::map<std::string, double> modes; ///< Mbit/s on the default channel, with one antenna.
    std::string fastMode;
    double topMbps;
    double cleanSeconds; ///< Long enough for a few thousand frames.
};

std::map<std::string, double>
OfdmModes(const std::string& prefix)
{
    std::map<std::string, double> modes;
    for (const int mbps : {6, 9, 12, 18, 24, 36, 48, 54})
    {
        modes[prefix + std::to_string(mbps) + "Mbps"] = mbps;
    }
    return modes;
}

std::map<std::string, double>
McsModes(const std::string& prefix, int last, double slowestMbps)
{
    const double multiples[]{1, 2, 3, 4, 6, 8, 9, 10, 12, 40.0 / 3, 15, 50.0 / 3};
    std::map<std::string, double> modes;
    for (int mcs = 0; mcs <= last; ++mcs)
    {
        modes[prefix + std::to_string(mcs)] = slowestMbps * multiples[mcs];
    }
    return modes;
}

const Standard&
StandardOf(const Scenario& scenario)
{
    static const std::map<std::string, double> dsss{{"DsssRate1Mbps", 1},
                                                    {"DsssRate2Mbps", 2},
                                                    {"DsssRate5_5Mbps", 5.5},
                                                    {"DsssRate11Mbps", 11}};
    static const std::map<std::string, Standard> standards{
        {"b", {dsss, "DsssRate11Mbps", 11, 4}},
        {"g", {OfdmModes("ErpOfdmRate"), "ErpOfdmRate54Mbps", 54, 1.25}},
        {"a", {OfdmModes("OfdmRate"), "OfdmRate54Mbps", 54, 1.25}},
        {"n", {McsModes("HtMcs", 7, 6.5), "HtMcs7", 65, 1.2}},
        {"ac", {McsModes("VhtMcs", 9, 29.25), "VhtMcs7", 390, 0.3}},
        {"ax", {McsModes("HeMcs", 11, 30.625), "HeMcs7", 510, 0.3}}};
    const auto found = standards.find(scenario.standard);
    Require(found != standards.end(),
            "standard: '" + scenario.standard + "' is not b, g, a, n, ac or ax");
    return found->second;
}

template <typename Number>
void
Default(Number& setting, double value)
{
    if (setting == AUTO)
    {
        setting = static_cast<Number>(value);
    }
}

void
Default(std::string& setting, const std::string& value)
{
    if (setting.empty())
    {
        setting = value;
    }
}

void
ResolveLayout(Scenario& s)
{
    static const std::map<std::string, int> nodes{{"lossy", 45},
                                                  {"mobile", 45},
                                                  {"clean", 4},
                                                  {"line", 7},
                                                  {"grid", 16},
                                                  {"room", 20},
                                                  {"voice", 3}};
    Require(nodes.count(s.name) > 0,
            "scenario: '" + s.name + "' is not lossy, mobile, clean, line, grid, room or voice");
    Default(s.nodes, nodes.at(s.name));
    Require(s.nodes >= 2, "nodes: at least 2 are needed");
    // The search for fixed routes lists every path that makes progress.
    Require(s.name != "line" || s.nodes <= 16, "nodes: the line has at most 16");
    Require(s.name != "grid" || s.nodes == 4 || s.nodes == 9 || s.nodes == 16 || s.nodes == 25,
            "nodes: the grid has 4, 9, 16 or 25");
    Require(IsScattered(s) || s.side <= 0, "side: only lossy, mobile and room have one");
    if (IsScattered(s) && s.side <= 0)
    {
        s.side = s.name == "room" ? 20 : s.name == "mobile" ? 800 : 400;
    }
    Require(s.speed >= 0, "speed: must not be negative");
    Require(s.fading || IsOneOf(s.name, {"line", "grid"}),
            "fading: only line and grid can turn it off");
}

void
ResolveRadios(Scenario& s)
{
    const bool fades = IsOneOf(s.name, {"line", "grid"});
    Default(s.standard, IsScattered(s) ? "b" : fades ? "a" : "n");
    const Standard& standard = StandardOf(s);
    const bool slow = fades && s.standard == "a";
    Default(s.manager, IsScattered(s) || slow || !s.mode.empty() ? "constant" : "default");
    Require(IsOneOf(s.manager, {"default", "ideal", "minstrel", "constant"}),
            "manager: '" + s.manager + "' is not default, ideal, minstrel or constant");
    if (s.manager != "constant")
    {
        Require(s.mode.empty(), "mode: only the constant manager takes one");
        return;
    }
    Default(s.mode, slow ? "OfdmRate6Mbps" : standard.fastMode);
    Require(standard.modes.count(s.mode) > 0,
            "mode: '" + s.mode + "' is not a mode of 802.11" + s.standard + ", such as " +
                standard.fastMode);
}

void
ResolveTraffic(Scenario& s)
{
    const bool light = IsOneOf(s.name, {"lossy", "mobile"});
    const bool room = s.name == "room";
    Require(IsOneOf(s.transport, {"udp", "tcp"}),
            "transport: '" + s.transport + "' is neither udp nor tcp");
    Require(s.transport == "udp" || !IsScattered(s), "transport: " + s.name + " has only udp");

    Default(s.flows, light ? 6 : room ? std::min(8, s.nodes) : 1);
    Require(s.flows >= (light ? 0 : 1), "flows: too few");
    Require(!room || s.flows <= s.nodes, "flows: the room cannot have more sinks than nodes");
    Require(room || s.flows <= s.nodes / 2, "flows: each needs two nodes of its own");

    Default(s.size, light ? 512 : room ? 1000 : 1200);
    Require(s.size >= (light ? 0 : 1) && s.size <= 65507, "size: must be from 1 to 65507");
    Require(s.segment >= 1 && s.segment <= 2244, "segment: must be from 1 to 2244");

    Require(s.rate == AUTO || !room, "rate: the room takes --load");
    Require(s.rate == AUTO || s.transport == "udp", "rate: TCP finds its own");
    Default(s.rate, light ? 4 : AUTO);
    Require(s.rate == AUTO || s.rate >= 0, "rate: must not be negative");
    Require(s.load > 0, "load: must be positive");

    Require(s.start >= 0, "start: must not be negative");
    if (s.name == "clean")
    {
        // One hop carries the most, and has no collisions to average out.
        Default(s.duration, StandardOf(s).cleanSeconds / (s.nodes == 2 ? 2 : 1));
    }
    // TCP under loss spends whole seconds in timeouts, so it needs longer to average out.
    Default(s.duration, light ? 30 : s.name == "voice" ? 2.5 : s.transport == "tcp" ? 15 : 5);
    Require(s.duration >= 0, "duration: must not be negative");
    Default(s.ramp, light ? 0 : s.duration / 5);
    Require(s.ramp >= 0 && (s.ramp < s.duration || (light && s.ramp == 0)),
            "ramp: must be from 0 to less than the duration");
}

} // namespace

bool
IsOneOf(const std::string& word, std::initializer_list<const char*> words)
{
    return std::find(words.begin(), words.end(), word) != words.end();
}

void
Require(bool condition, const std::string& complaint)
{
    if (!condition)
    {
        throw std::invalid_argument(complaint);
    }
}

Scenario
Resolve(Scenario scenario)
{
    ResolveLayout(scenario);
    ResolveRadios(scenario);
    ResolveTraffic(scenario);
    // Permanent entries let AODV take a dropped frame for a broken link. That helps it where links
    // do break, and harms it where frames merely collide or fade.
    Default(scenario.arp, scenario.name == "mobile" ? "permanent" : "filled");
    Require(IsOneOf(scenario.arp, {"filled", "permanent", "empty"}),
            "arp: '" + scenario.arp + "' is not filled, permanent or empty");
    return scenario;
}

bool
IsScattered(const Scenario& scenario)
{
    return IsOneOf(scenario.name, {"lossy", "mobile", "room"});
}

bool
IsSaturated(const Scenario& scenario)
{
    return !IsScattered(scenario) && scenario.rate == AUTO;
}

double
Lattice::Distance(int a, int b) const
{
    return spacing * std::hypot(a % width - b % width, a / width - b / width);
}

Lattice
LatticeOf(const Scenario& scenario)
{
    // Where the default channel and power fall below the default preamble detector's -82 dBm.
    const double stockReach = 51.5;
    if (scenario.name == "grid")
    {
        return {static_cast<int>(std::lround(std::sqrt(scenario.nodes))), 20, stockReach};
    }
    return {scenario.nodes, 15, scenario.name == "line" ? stockReach : 20};
}

std::vector<Flow>
FlowsOf(const Scenario& scenario)
{
    std::vector<Flow> flows;
    for (int i = 0; i < scenario.flows; ++i)
    {
        if (scenario.name != "room")
        {
            // Where the nodes stand at random, any pairs are random pairs.
            flows.push_back({i, scenario.nodes - 1 - i});
            continue;
        }
        for (int from = 0; from < scenario.nodes; ++from)
        {
            if (from != i)
            {
                flows.push_back({from, i});
            }
        }
    }
    return flows;
}

double
PacketRate(const Scenario& scenario)
{
    if (scenario.name == "room")
    {
        return scenario.load / FlowsOf(scenario).size();
    }
    if (!IsSaturated(scenario))
    {
        return scenario.rate;
    }
    const Standard& standard = StandardOf(scenario);
    const double mbps = scenario.mode.empty() ? standard.topMbps : standard.modes.at(scenario.mode);
    // Nothing beats the PHY's rate, or half of it through a relay, which cannot send as it listens.
    const Lattice lattice = LatticeOf(scenario);
    const Flow shortest = FlowsOf(scenario).back();
    const bool relayed = lattice.Distance(shortest.from, shortest.to) > lattice.reach;
    const double headerBytes = 64;
    return 1.2 * mbps * 1e6 / (relayed ? 2 : 1) / (8 * (scenario.size + headerBytes));
}

} // namespace compare
