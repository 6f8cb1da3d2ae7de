// Positions, the channel and the Wi-Fi devices. Only radios.cc includes the slow wifi headers.

#ifndef ANYPATH_COMPARE_RADIOS_H
#define ANYPATH_COMPARE_RADIOS_H

#include "scenario.h"

#include "ns3/net-device-container.h"
#include "ns3/node-container.h"

#include <functional>

namespace compare
{

/// Who is told of what goes on the air.
struct AirWatcher
{
    std::function<void(double seconds)> onFrame;
    std::function<void(const ns3::Packet& body, bool voiceClass)> onDataMpdu;
};

void Place(const Scenario& scenario, const ns3::NodeContainer& nodes);

ns3::NetDeviceContainer InstallRadios(const Scenario& scenario, const ns3::NodeContainer& nodes);

/// The watcher must outlive the simulation.
void WatchAir(const ns3::NetDeviceContainer& devices, const AirWatcher& watcher);

/// In ns-3.37, a link stops for good if every ACK of an ADDBA response is lost: only the originator
/// then has the agreement. This gives it to the recipient too, at no cost in airtime.
void CureAddBaDeadlock(const ns3::NetDeviceContainer& devices);

} // namespace compare

#endif // ANYPATH_COMPARE_RADIOS_H
