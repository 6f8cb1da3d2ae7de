#include "radios.h"
#include "routing.h"
#include "traffic.h"

#include <algorithm>
#include <ctime>
#include <limits>

namespace compare
{
namespace
{

Totals
RunOnce(const Scenario& scenario, const std::string& protocol, const Routes& routes)
{
    ns3::NodeContainer nodes;
    nodes.Create(scenario.nodes);
    Place(scenario, nodes);
    const auto devices = InstallRadios(scenario, nodes);
    const auto interfaces = InstallRouting(scenario, protocol, routes, nodes, devices);
    // Ours mends its radios itself, as it does in a user's script.
    if (IsRival(protocol) && scenario.cure)
    {
        CureAddBaDeadlock(devices);
    }
    Totals totals = RunTraffic(scenario, nodes, devices, interfaces);
    // Frames are told by their packets' tags, and a mixture has none.
    if (IsOneOf(protocol, {"more", "cope", "core"}))
    {
        totals.dataFrames = std::numeric_limits<double>::quiet_NaN();
    }
    totals.path = scenario.name == "room" && !routes.empty() ? "direct" : FormatRoutes(routes);
    return totals;
}

/// Drops the paths that a brief run shows to be far behind. TCP's timeouts make it too erratic.
std::vector<Path>
Screen(const Scenario& scenario, Routes routes, size_t flow, const std::vector<Path>& paths)
{
    Scenario brief = scenario;
    brief.duration /= 4;
    brief.ramp /= 4;
    if (scenario.transport == "tcp" || paths.size() < 4 || brief.duration < 1)
    {
        return paths;
    }
    std::vector<double> goodputs;
    for (const Path& path : paths)
    {
        routes[flow] = path;
        goodputs.push_back(RunOnce(brief, "fixed", routes).GoodputMbps());
    }
    const double bar = 0.8 * *std::max_element(goodputs.begin(), goodputs.end());
    std::vector<Path> kept;
    for (size_t i = 0; i < paths.size(); ++i)
    {
        if (goodputs[i] >= bar)
        {
            kept.push_back(paths[i]);
        }
    }
    return kept;
}

/// Tries each flow's shortlist in turn, with the other flows on their best paths so far.
Totals
RunBestRoutes(const Scenario& scenario)
{
    std::vector<std::vector<Path>> shortlists;
    Routes bestRoutes;
    for (const Flow flow : FlowsOf(scenario))
    {
        shortlists.push_back(Shortlist(scenario, flow));
        bestRoutes.push_back(shortlists.back().front());
    }
    Totals best = RunOnce(scenario, "fixed", bestRoutes);
    for (size_t flow = 0; flow < shortlists.size(); ++flow)
    {
        for (const Path& path : Screen(scenario, bestRoutes, flow, shortlists[flow]))
        {
            if (path == shortlists[flow].front())
            {
                continue; // already run
            }
            Routes routes = bestRoutes;
            routes[flow] = path;
            const Totals totals = RunOnce(scenario, "fixed", routes);
            if (totals.windowBytes > best.windowBytes)
            {
                best = totals;
                bestRoutes = routes;
            }
        }
    }
    return best;
}

} // namespace

void
CheckProtocol(const Scenario& scenario, const std::string& protocol)
{
    Require(IsOurs(protocol) || IsRival(protocol),
            "protocols: '" + protocol +
                "' is not anypath, overhear, link, ack, timer, exor, more, cope, core, aodv, olsr "
                "or fixed");
    if (protocol == "fixed" && !scenario.path.empty())
    {
        ParseRoutes(scenario);
    }
    else if (protocol == "fixed")
    {
        Require(!IsOneOf(scenario.name, {"lossy", "mobile"}),
                "protocols: fixed needs --path in " + scenario.name);
    }
}

Totals
Simulate(const Scenario& given, const std::string& protocol)
{
    const Scenario scenario = Resolve(given);
    CheckProtocol(scenario, protocol);
    const std::clock_t began = std::clock();
    Totals totals = protocol != "fixed"     ? RunOnce(scenario, protocol, {})
                    : scenario.path.empty() ? RunBestRoutes(scenario)
                                            : RunOnce(scenario, protocol, ParseRoutes(scenario));
    totals.cpuSeconds = static_cast<double>(std::clock() - began) / CLOCKS_PER_SEC;
    return totals;
}

} // namespace compare
