#ifndef ANYPATH_WIFI_PHY_H
#define ANYPATH_WIFI_PHY_H

#include "ns3/type-id.h"

namespace ns3
{

/// The radio helper's kind of YansWifiPhy, which sends through AnypathWifiChannel and receives
/// with AnypathDsss.
TypeId AnypathWifiPhyType();

} // namespace ns3

#endif // ANYPATH_WIFI_PHY_H
