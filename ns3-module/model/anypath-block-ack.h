#ifndef ANYPATH_BLOCK_ACK_H
#define ANYPATH_BLOCK_ACK_H

#include "ns3/ptr.h"

namespace ns3
{

class WifiNetDevice;

/**
 * In ns-3.37 a recipient holds a block-ack agreement pending until its ADDBA response is
 * acknowledged. If those acknowledgements are lost, the originator asks for a block ack for ever,
 * or its first aggregate crashes the run. This makes the device take either frame as the
 * acknowledgement. It does nothing on later versions, or the second time.
 */
void AnypathMendBlockAck(Ptr<WifiNetDevice> device);

} // namespace ns3

#endif // ANYPATH_BLOCK_ACK_H
