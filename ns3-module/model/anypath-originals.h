#ifndef ANYPATH_ORIGINALS_H
#define ANYPATH_ORIGINALS_H

#include "anypath-routing-protocol.h"

#include "ns3/nstime.h"
#include "ns3/packet.h"

#include <array>
#include <map>
#include <vector>

namespace ns3
{

/// The packets that have lately gone into mixtures. Bytes alone cannot carry ns-3's tags, uid and
/// metadata, so a decoded packet gets those back from here.
class AnypathOriginals
{
  public:
    void NoteMixed(const AnypathPacketId& id, Ptr<const Packet> packet);

    /// A packet of these bytes: the original, but only if it has the very same.
    Ptr<const Packet> Restore(const AnypathPacketId& id, const std::vector<uint8_t>& bytes) const;

  private:
    using Key = std::array<uint32_t, 3>;

    static Key KeyOf(const AnypathPacketId& id);

    std::map<Key, std::pair<Ptr<const Packet>, Time>> m_packets;
    Time m_swept;
};

std::vector<uint8_t> AnypathBytesOf(const Packet& packet);

} // namespace ns3

#endif // ANYPATH_ORIGINALS_H
