#include "anypath-originals.h"

#include "ns3/simulator.h"

namespace ns3
{

namespace
{

/// A source mixes a packet until it gives it up, so the last decoding follows within seconds.
constexpr uint64_t ORIGINAL_SECONDS = 10;

} // namespace

std::vector<uint8_t>
AnypathBytesOf(const Packet& packet)
{
    std::vector<uint8_t> bytes(packet.GetSize());
    packet.CopyData(bytes.data(), bytes.size());
    return bytes;
}

AnypathOriginals::Key
AnypathOriginals::KeyOf(const AnypathPacketId& id)
{
    return {id.sequence, id.origin.Get(), id.destination.Get()};
}

void
AnypathOriginals::NoteMixed(const AnypathPacketId& id, Ptr<const Packet> packet)
{
    const Time life = Time::FromInteger(ORIGINAL_SECONDS, Time::S);
    const Time now = Simulator::Now();
    m_packets[KeyOf(id)] = {packet, now};
    if (now >= m_swept + life)
    {
        m_swept = now;
        for (auto entry = m_packets.begin(); entry != m_packets.end();)
        {
            entry = now >= entry->second.second + life ? m_packets.erase(entry) : std::next(entry);
        }
    }
}

Ptr<const Packet>
AnypathOriginals::Restore(const AnypathPacketId& id, const std::vector<uint8_t>& bytes) const
{
    const auto found = m_packets.find(KeyOf(id));
    if (found != m_packets.end() && AnypathBytesOf(*found->second.first) == bytes)
    {
        return found->second.first;
    }
    return Create<Packet>(bytes.data(), bytes.size());
}

} // namespace ns3
