#include "meter.h"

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
    return others;
}

} // namespace

void
RunMulticast(Options& options, const Mesh& mesh, Report& report)
{
    const Ipv4Address group("225.1.1.1");
    Meter meter(options, mesh);
    double cutOff = 0;
    for (const uint32_t member : DrawMembers(options, mesh))
    {
        meter.AddSink(member, group);
        cutOff += options.radio.IsConnected(mesh.source, member) ? 0 : 1;
    }
    meter.AddSource(mesh.source, group, 0);
    meter.Run();
    meter.AddTo(report, options.members);
    report.Add("unreachable_members", cutOff, "members that no usable links lead to");
}

} // namespace sim
