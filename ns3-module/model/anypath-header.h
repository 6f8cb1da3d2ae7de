#ifndef ANYPATH_HEADER_H
#define ANYPATH_HEADER_H

#include "ns3/header.h"

#include <vector>

namespace ns3
{

/// The header of any anypath frame. Only the Rust core reads its bytes.
class AnypathHeader : public Header
{
  public:
    /// The IP protocol number of anypath frames, one of those kept for experiments (RFC 3692).
    static constexpr uint8_t PROT_NUMBER = 253;

    AnypathHeader() = default;
    explicit AnypathHeader(std::vector<uint8_t> bytes);

    /// Empty if the packet did not begin with an anypath header.
    const std::vector<uint8_t>& GetBytes() const;

    static TypeId GetTypeId();
    TypeId GetInstanceTypeId() const override;
    uint32_t GetSerializedSize() const override;
    void Serialize(Buffer::Iterator start) const override;
    uint32_t Deserialize(Buffer::Iterator start) override;
    void Print(std::ostream& os) const override;

  private:
    std::vector<uint8_t> m_bytes;
};

} // namespace ns3

#endif // ANYPATH_HEADER_H
