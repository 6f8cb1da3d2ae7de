#ifndef ANYPATH_RADIOS_H
#define ANYPATH_RADIOS_H

#include "anypath-mac-listener.h"
#include "anypath-tags.h"

#include "ns3/ipv4-header.h"
#include "ns3/ipv4.h"

#include <anypath.hpp>

#include <memory>
#include <optional>
#include <set>
#include <unordered_map>
#include <vector>

namespace ns3
{

/// The ad hoc 802.11 interfaces of a node, on which its frames travel inside a one-hop IP header.
class AnypathRadios
{
  public:
    static std::vector<uint32_t> Find(Ptr<Ipv4> ipv4, const std::set<uint32_t>& excluded);

    /// Why the node's other wireless interfaces cannot carry frames, each after a semicolon.
    static std::string Objections(Ptr<Ipv4> ipv4);

    /// Whether an IP packet is a frame of any anypath protocol.
    static bool IsFrame(const Ipv4Header& header);

    /// \param atDataRate whether broadcasts go at the slowest rate that data could, unless the
    ///        script has named a NonUnicastMode
    AnypathRadios(Ptr<Ipv4> ipv4,
                  std::vector<uint32_t> interfaces,
                  TypeId owner,
                  bool atDataRate,
                  AnypathMacListener& listener);
    ~AnypathRadios();
    AnypathRadios(const AnypathRadios&) = delete;
    AnypathRadios& operator=(const AnypathRadios&) = delete;

    const std::vector<uint32_t>& GetInterfaces() const;
    std::optional<uint8_t> IndexOf(uint32_t interface) const;

    /// Whether IP forwarding is on for all of them.
    bool IsForwarding() const;

    /// The first radio's address, by which the node is known.
    Ipv4Address GetAddress() const;

    /// The address, timing, MTU, MAC and number of the radios.
    anypath::Setup Describe() const;

    /// The access class of a packet with this type of service.
    uint8_t ClassOf(uint8_t tos) const;

    /// Says whether any radio was up to take the frame. Without a payload it has no `tos` of its
    /// own.
    bool Send(Ptr<const Packet> frame, const anypath::Action& action, std::optional<uint8_t> tos);

    void Cancel(uint64_t frame);

    /// Lets the radios whose interfaces are up acknowledge confirmed frames, or else none of them.
    void SetListening(bool listening);

    /// Notes how to reach a frame's sender by link-layer unicast, without ARP, and completes the
    /// account of its reception.
    void Learn(const AnypathFrameTag& tag, anypath_event& reception);

    /// Notes how to reach a neighbour that has not been heard, but whose links are known.
    void Introduce(Ipv4Address neighbour, Ptr<NetDevice> device);

  private:
    struct Radio;

    /// What the radios' MACs can do. Where they differ, the first one's rates stand for all.
    anypath::Setup::Mac DescribeMac() const;

    /// The radio on which a link unicast goes.
    std::optional<uint8_t> RadioFor(const anypath::Action& action) const;
    void SendOn(uint32_t interface, Ptr<Packet> frame, Ipv4Header header, Ipv4Address gateway);

    Ptr<Ipv4> m_ipv4;
    std::vector<uint32_t> m_interfaces;
    std::vector<std::unique_ptr<Radio>> m_radios;
    Ipv4Address m_address;
    TypeId m_owner;
    bool m_qos{false};
    /// The radio on which each neighbour was last heard.
    std::unordered_map<uint32_t, uint8_t> m_lastHeard;
};

} // namespace ns3

#endif // ANYPATH_RADIOS_H
