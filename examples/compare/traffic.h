// The flows, and the measuring of them.

#ifndef ANYPATH_COMPARE_TRAFFIC_H
#define ANYPATH_COMPARE_TRAFFIC_H

#include "scenario.h"

#include "ns3/ipv4-interface-container.h"
#include "ns3/net-device-container.h"
#include "ns3/node-container.h"

namespace compare
{

/// Runs the scenario's traffic over a finished network, and destroys the simulation.
Totals RunTraffic(const Scenario& scenario,
                  const ns3::NodeContainer& nodes,
                  const ns3::NetDeviceContainer& devices,
                  const ns3::Ipv4InterfaceContainer& interfaces);

} // namespace compare

#endif // ANYPATH_COMPARE_TRAFFIC_H
