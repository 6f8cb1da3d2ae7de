#include "routing.h"

#include "ns3/anypath-helper.h"
#include "ns3/aodv-helper.h"
#include "ns3/arp-cache.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/neighbor-cache-helper.h"
#include "ns3/olsr-helper.h"
#include "ns3/string.h"

using namespace ns3;

namespace compare
{
namespace
{

void
InstallStack(const Ipv4RoutingHelper& routing, const NodeContainer& nodes)
{
    InternetStackHelper stack;
    stack.SetRoutingHelper(routing); // the one line that differs
    stack.SetIpv6StackInstall(false);
    stack.Install(nodes);
    stack.AssignStreams(nodes, 200000);
}

template <typename Helper>
void
InstallProtocol(Helper routing, const NodeContainer& nodes)
{
    InstallStack(routing, nodes);
    routing.AssignStreams(nodes, 300000);
}

void
AddHostRoutes(const Path& path, const Ipv4InterfaceContainer& interfaces)
{
    for (size_t hop = 0; hop + 1 < path.size(); ++hop)
    {
        const auto [ip, interface] = interfaces.Get(path[hop]);
        Ipv4StaticRoutingHelper().GetStaticRouting(ip)->AddHostRouteTo(
            interfaces.GetAddress(path.back()),
            interfaces.GetAddress(path[hop + 1]),
            interface);
    }
}

/// AODV matches the MAC's drops to a neighbour through ARP, and skips the helper's kind of entry.
void
MakeArpPermanent(const Ipv4InterfaceContainer& interfaces)
{
    for (uint32_t i = 0; i < interfaces.GetN(); ++i)
    {
        const auto [ip, interface] = interfaces.Get(i);
        const auto cache = ip->GetObject<Ipv4L3Protocol>()->GetInterface(interface)->GetArpCache();
        for (uint32_t other = 0; other < interfaces.GetN(); ++other)
        {
            if (const auto entry = cache->Lookup(interfaces.GetAddress(other)))
            {
                entry->MarkPermanent();
            }
        }
    }
}

bool
IsScheme(const std::string& protocol)
{
    return IsOneOf(protocol, {"overhear", "link", "ack", "timer"});
}

} // namespace

bool
IsOurs(const std::string& protocol)
{
    return IsScheme(protocol) || IsOneOf(protocol, {"anypath", "exor", "more", "cope", "core"});
}

bool
IsRival(const std::string& protocol)
{
    return IsOneOf(protocol, {"aodv", "olsr", "fixed"});
}

Ipv4InterfaceContainer
InstallRouting(const Scenario& scenario,
               const std::string& protocol,
               const Routes& routes,
               const NodeContainer& nodes,
               const NetDeviceContainer& devices)
{
    if (protocol == "aodv")
    {
        InstallProtocol(AodvHelper(), nodes);
    }
    else if (protocol == "olsr")
    {
        InstallProtocol(OlsrHelper(), nodes);
    }
    else if (protocol == "fixed")
    {
        InstallStack(Ipv4StaticRoutingHelper(), nodes);
    }
    else
    {
        AnypathHelper anypath(IsScheme(protocol) ? "anypath" : protocol);
        if (IsScheme(protocol))
        {
            anypath.Set("Coordination", StringValue(protocol));
        }
        InstallProtocol(anypath, nodes);
    }
    const auto interfaces = Ipv4AddressHelper("10.0.0.0", "255.255.0.0").Assign(devices);
    for (const Path& path : routes)
    {
        AddHostRoutes(path, interfaces);
        AddHostRoutes(Path(path.rbegin(), path.rend()), interfaces);
    }
    // Ours must do with the helper alone.
    if (IsRival(protocol) && scenario.arp != "empty")
    {
        NeighborCacheHelper().PopulateNeighborCache(interfaces);
        if (scenario.arp == "permanent")
        {
            MakeArpPermanent(interfaces);
        }
    }
    return interfaces;
}

} // namespace compare
