#include "anypath-header.h"

#include "anypath-bridge.h"

#include <array>

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(AnypathHeader);

AnypathHeader::AnypathHeader(std::vector<uint8_t> bytes)
    : m_bytes(std::move(bytes))
{
}

const std::vector<uint8_t>&
AnypathHeader::GetBytes() const
{
    return m_bytes;
}

TypeId
AnypathHeader::GetTypeId()
{
    static TypeId tid = TypeId("ns3::AnypathHeader")
                            .SetParent<Header>()
                            .SetGroupName("Anypath")
                            .AddConstructor<AnypathHeader>();
    return tid;
}

TypeId
AnypathHeader::GetInstanceTypeId() const
{
    return GetTypeId();
}

uint32_t
AnypathHeader::GetSerializedSize() const
{
    return m_bytes.size();
}

void
AnypathHeader::Serialize(Buffer::Iterator start) const
{
    start.Write(m_bytes.data(), m_bytes.size());
}

uint32_t
AnypathHeader::Deserialize(Buffer::Iterator start)
{
    m_bytes.clear();
    std::array<uint8_t, 4> prefix{};
    if (start.GetRemainingSize() >= prefix.size())
    {
        Buffer::Iterator(start).Read(prefix.data(), prefix.size());
        const size_t length = anypath::ffi::header_length({prefix.data(), prefix.size()});
        m_bytes.resize(length <= start.GetRemainingSize() ? length : 0);
        start.Read(m_bytes.data(), m_bytes.size());
    }
    return m_bytes.size();
}

void
AnypathHeader::Print(std::ostream& os) const
{
    os << std::string(anypath::ffi::describe_header({m_bytes.data(), m_bytes.size()}));
}

} // namespace ns3
