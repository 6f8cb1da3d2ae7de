// The IP stack, under anypath or one of its rivals.

#ifndef ANYPATH_COMPARE_ROUTING_H
#define ANYPATH_COMPARE_ROUTING_H

#include "paths.h"

#include "ns3/ipv4-interface-container.h"
#include "ns3/net-device-container.h"
#include "ns3/node-container.h"

namespace compare
{

bool IsOurs(const std::string& protocol);

bool IsRival(const std::string& protocol);

/// Installs the stack and gives the devices addresses. Only `fixed` has routes.
ns3::Ipv4InterfaceContainer InstallRouting(const Scenario& scenario,
                                           const std::string& protocol,
                                           const Routes& routes,
                                           const ns3::NodeContainer& nodes,
                                           const ns3::NetDeviceContainer& devices);

} // namespace compare

#endif // ANYPATH_COMPARE_ROUTING_H
