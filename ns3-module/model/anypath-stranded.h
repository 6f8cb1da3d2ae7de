#ifndef ANYPATH_STRANDED_H
#define ANYPATH_STRANDED_H

#include "anypath-tags.h"

#include "ns3/event-id.h"
#include "ns3/nstime.h"

#include <deque>
#include <functional>
#include <map>

namespace ns3
{

/// Under a block-ack agreement the MAC acknowledges frames and then holds them back until an
/// earlier one comes. If the link breaks first, they stay there for good, and their sender has let
/// go of them. This rescues them.
class AnypathStranded
{
  public:
    ~AnypathStranded();

    /// The PHY has received a frame for this node. `rescue` is called unless the MAC passes it up.
    void Received(const AnypathFrameTag& tag, std::function<void()> rescue);

    /// May come before or after Received.
    void PassedUp(const AnypathFrameTag& tag);

  private:
    using Key = std::pair<Mac48Address, uint64_t>;

    void Note(const AnypathFrameTag& tag, std::function<void()> rescue);
    void Sweep();

    /// The recent frames; those that have been passed up have no rescue.
    std::map<Key, std::function<void()>> m_frames;
    std::deque<std::pair<Time, Key>> m_ages;
    EventId m_sweep;
};

} // namespace ns3

#endif // ANYPATH_STRANDED_H
