#include "meter.h"

#include "ns3/anypath-statistics-helper.h"

#include <algorithm>

using namespace ns3;

namespace sim
{

namespace
{

std::vector<uint32_t>
DrawMembers(const Options& options, const Mesh& mesh)
{
    // The thesis draws its members from inside the square, so the far corner is left out.
    const uint32_t nodes = mesh.nodes.GetN();
    const bool skipCorner = options.randomLayout && options.members + 2 <= nodes;
    std::vector<uint32_t> others;
    for (uint32_t node = 0; node < nodes - (skipCorner ? 1 : 0); ++node)
    {
        if (node != mesh.source)
        {
            others.push_back(node);
        }
    }
    if (options.members > others.size())
    {
        throw std::runtime_error("members: " + std::to_string(options.members) +
                                 " is more than the " + std::to_string(others.size()) +
                                 " nodes beside the source");
    }
    for (uint32_t i = 0; i < options.members; ++i)
    {
        std::swap(others[i], others[mesh.random->GetInteger(i, others.size() - 1)]);
    }
    others.resize(options.members);
    std::sort(others.begin(), others.end());
    return others;
}

} // namespace

void
RunMulticast(Options& options, const Mesh& mesh, Report& report)
{
    const Ipv4Address group("225.1.1.1");
    Meter meter(options, mesh);
    double cutOff = 0;
    const auto members = DrawMembers(options, mesh);
    for (const uint32_t member : members)
    {
        meter.AddSink(member, group);
        cutOff += options.radio.IsConnected(mesh.source, member) ? 0 : 1;
    }
    meter.AddSource(mesh.source, group, 0);
    MulticastStatisticsHelper statistics;
    statistics.Install(mesh.nodes);
    meter.Run();
    std::vector<double> shares;
    for (const uint32_t member : members)
    {
        shares.push_back(statistics.GetDelivery(mesh.nodes.Get(member), group));
    }
    meter.AddTo(report, options.members);
    for (const auto& [figure, meaning] :
         {std::pair{"jitter_ms", "mean change of delay from one packet to the next"},
          {"forwarding_cost", "data frames per packet sent, as the protocol counts them"},
          {"forwarding_overhead", "data frames per delivery"},
          {"control_overhead", "control frames and floods per delivery"},
          {"packet_overhead", "data and control frames per delivery"}})
    {
        report.Add(figure, statistics.Get(figure), meaning);
    }
    report.Add("reachability",
               statistics.GetReachability(),
               "share of packets that reached at least 1, 2, ... members");
    report.Add("member_delivery", shares, "share that arrived, by member in node order");
    report.Add("unreachable_members", cutOff, "members that no usable links lead to");
}

} // namespace sim
