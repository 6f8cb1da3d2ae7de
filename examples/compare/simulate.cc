#include "radios.h"
#include "routing.h"
#include "traffic.h"

#include <ctime>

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
    Totals totals = RunTraffic(scenario, nodes, devices, interfaces);
    totals.path = scenario.name == "room" && !routes.empty() ? "direct" : FormatRoutes(routes);
    return totals;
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
        for (size_t i = 1; i < shortlists[flow].size(); ++i)
        {
            Routes routes = bestRoutes;
            routes[flow] = shortlists[flow][i];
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
                "' is not anypath, overhear, link, ack, timer, aodv, olsr or fixed");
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
