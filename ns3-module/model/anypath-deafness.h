#ifndef ANYPATH_DEAFNESS_H
#define ANYPATH_DEAFNESS_H

#include "ns3/ptr.h"

namespace ns3
{

class WifiNetDevice;

/// Makes a radio miss confirmed frames, or hear them again. Its MAC would otherwise acknowledge
/// them while nothing above takes them, and their senders would take that for custody.
void AnypathSetDeaf(Ptr<WifiNetDevice> device, bool deaf);

} // namespace ns3

#endif // ANYPATH_DEAFNESS_H
