#ifndef ANYPATH_COPIES_H
#define ANYPATH_COPIES_H

#include "anypath-originals.h"
#include "anypath-routing-protocol.h"

#include "ns3/event-id.h"
#include "ns3/ipv4.h"
#include "ns3/nstime.h"

#include <map>
#include <memory>

namespace ns3
{

/// Follows the copies of each packet through the whole mesh, as no node could, so that IP's Drop
/// trace and FlowMonitor hear of a loss once, and only when it is certain.
class AnypathCopies
{
  public:
    struct Fate
    {
        AnypathPacketId id;
        /// It has left the mesh, or its loss is known or of no interest to IP.
        bool settled{true};
        /// Whether a frame has carried it.
        bool transmitted{false};
        /// It is a mixture of packets, and has no IP header.
        bool mixed{false};
        /// When IP last saw it sent or forwarded.
        Time seen;

        /// Its latest drop; without one, its latest release.
        std::string reason;
        Ptr<const Packet> packet;
        Ptr<Ipv4> node;
        Ipv4RoutingProtocol::ErrorCallback fail;
        Time released;
    };

    /// Stands for one copy, in a node or in a frame.
    using Copy = std::shared_ptr<Fate>;

    Copy Hold(const Packet& packet);

    /// Ends a copy.
    void Release(Copy copy);

    AnypathOriginals originals;

  private:
    /// A packet's uid, which TCP's segments can share, and its source and IP identification.
    using Key = std::pair<uint64_t, uint64_t>;

    void Sweep();

    std::map<Key, Copy> m_fates;
    EventId m_sweep;
};

/// A packet as IP and FlowMonitor knew it before it entered the mesh.
std::pair<Ptr<Packet>, Ipv4Header> AnypathUnwrap(Ptr<const Packet> payload);

} // namespace ns3

#endif // ANYPATH_COPIES_H
