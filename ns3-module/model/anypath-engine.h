#ifndef ANYPATH_ENGINE_H
#define ANYPATH_ENGINE_H

#include "anypath-backlog.h"
#include "anypath-bridge.h"
#include "anypath-island.h"
#include "anypath-radios.h"
#include "anypath-routing-protocol.h"
#include "anypath-tunnel.h"
#include "anypath-world.h"

#include "ns3/event-id.h"
#include "ns3/inet-socket-address.h"
#include "ns3/random-variable-stream.h"

#include <map>
#include <memory>
#include <optional>
#include <set>

namespace ns3
{

/// Runs one node of the Rust core: turns what happens in ns-3 into its events, keeps the packets
/// that it refers to by handle, and carries out its actions.
class AnypathEngine final : AnypathMacListener, AnypathBacklog::Client
{
  public:
    /// Without a protocol's name, it runs the one that the owner's TypeId stands for.
    AnypathEngine(AnypathRoutingProtocol& owner, const std::string& protocol);

    const anypath_settings& GetSettings() const;

    /// The settings, for a change to what `name` says. Throws once the protocol has started.
    anypath::Settings& Change(const std::string& name);

    void SetStream(int64_t stream);
    void Exclude(uint32_t interface);

    /// Does nothing the second time.
    void Start();
    void InterfacesChanged();
    void Dispose();

    /// Null while the node has no radio, and so no part in the mesh.
    const AnypathRadios* GetRadios() const;
    Ptr<NetDevice> GetTunnel() const;
    /// Whether IP is handling a packet that has left the mesh here, and must not go back in.
    bool IsDelivering() const;

    /// Takes a frame, unless it is another protocol's.
    bool Receive(Ptr<const Packet> frame,
                 const Ipv4Header& ip,
                 uint32_t interface,
                 const Ipv4RoutingProtocol::UnicastForwardCallback& forward,
                 const Ipv4RoutingProtocol::ErrorCallback& fail);

    // anypath-engine-links.cc: what the node relays, and what lies around the mesh.
    void SetAnnounced(Ipv4Address network, Ipv4Mask mask, bool announced);
    void SetDropShare(double share);
    double GetDropShare() const;
    const AnypathIsland& GetIsland();
    /// The node of the mesh that a static route names as the next hop.
    std::optional<Ipv4Address> StaticGateway(Ipv4Address destination) const;
    std::optional<Ipv4Address> GetNextHop(Ipv4Address destination);

    // anypath-engine-groups.cc: membership, explicit or by socket.
    void SetJoined(Ipv4Address group, bool joined);
    std::set<Ipv4Address> WantedGroups() const;
    void UpdateGroups();

    std::vector<Ipv4Address> GetCandidates(Ipv4Address destination);
    std::pair<double, double> GetLink(Ipv4Address neighbour) const;
    std::string GetRoutingTable();

  private:
    using Action = anypath::Action;
    using Ranges = std::vector<std::pair<uint32_t, uint8_t>>;

    struct Loan
    {
        Ptr<const Packet> packet;
        AnypathCopies::Copy copy;
        /// Its bytes, once it has been part of a mixture.
        std::shared_ptr<const std::vector<uint8_t>> bytes{};
    };

    /// A frame that the MAC has, for the Tx trace source to show when it goes on the air.
    struct Handed
    {
        Ptr<const Packet> packet;
        AnypathFrameInfo info;
        AnypathCopies::Copy copy;
        bool aired;
    };

    // anypath-engine.cc: the node's life and its events.
    void Reconcile();
    void SetListening(bool listening);
    void Boot(std::vector<uint32_t> interfaces);
    void Halt();
    void DropAll();
    void Intercept(const Ipv4Header& ip, Ptr<const Packet> frame, uint32_t interface);
    void Capture(Ptr<Packet> packet);
    void Admit(Ptr<Packet> packet);
    bool HasRoom(uint8_t accessClass) const override;
    void Originate(Ptr<Packet> packet) override;
    bool Hear(Ptr<Packet> frame, const Ipv4Header& ip, uint32_t interface, bool overheard);
    void Expire(anypath::Time deadline);
    void UpdatePosition();
    void Lend(Ptr<const Packet> packet, const Ipv4Header& ip, anypath_event& event);
    anypath::Settings& Settings() const;

    /// The time for the core, after bringing known links up to date.
    anypath::Time Tick();

    static anypath_event EventOf(uint32_t kind, uint64_t frame = 0);

    // anypath-engine-links.cc
    static std::optional<AnypathIsland::Ports> PortsOf(Ptr<Node> node);
    /// The address under which the core carries a packet.
    Ipv4Address Addressee(Ipv4Address destination);
    void Review();
    void UpdateRanges(bool interfacesChanged);
    void Tell(uint32_t kind, const Ranges& ranges, bool anyway);

    // anypath-engine-groups.cc
    std::vector<InetSocketAddress> BoundSockets() const;
    /// The groups that the script has made the node a member of.
    std::set<Ipv4Address> NamedGroups() const;

    // anypath-engine-mac.cc: what the MAC reports.
    void Forget(uint64_t frame);
    void NotifyBroadcastStart(uint64_t frame) override;
    void NotifyBroadcastEnd(uint64_t frame) override;
    void NotifyAttempt(uint64_t frame, double megabits) override;
    void NotifyAcknowledged(uint64_t frame) override;
    void NotifyDropped(uint64_t frame) override;
    void NotifyUnanswered(Ipv4Address neighbour) override;
    void NotifySniffed(Ptr<Packet> frame,
                       const Ipv4Header& ip,
                       uint32_t interface,
                       bool overheard) override;
    void NotifyShort(Ptr<Packet> frame, const Ipv4Header& ip, uint32_t interface) override;
    void NotifyGarbled() override;

    // anypath-engine-actions.cc: what the core asks for.
    void Run(const anypath::Node::Actions& actions);
    void Perform(const Action& action);
    void Combine(const Action& action);
    void Transmit(const Action& action, const Loan& loan);
    void Deliver(const Action& action, Ptr<const Packet> payload);
    void Drop(const Loan& loan, const AnypathPacketId& id, const std::string& reason);
    void NoteEnd(const Loan& loan, const std::string& reason);
    void ShowForward(Ptr<const Packet> payload, bool expired);

    AnypathRoutingProtocol& m_owner;
    /// Made when first needed, since an object learns its TypeId only after its construction.
    mutable std::optional<anypath::Settings> m_settings;
    Ptr<UniformRandomVariable> m_random{CreateObject<UniformRandomVariable>()};
    std::set<uint32_t> m_excluded;
    std::set<Ipv4Address> m_joined;
    Ranges m_announced;
    double m_dropShare{0};
    bool m_started{false};
    bool m_knownLinks{false};

    std::shared_ptr<AnypathWorld> m_world;
    Ptr<AnypathTunnel> m_tunnel;
    std::optional<AnypathRadios> m_radios;
    Ptr<AnypathBacklog> m_backlog;
    std::optional<anypath::Node> m_node;
    std::optional<anypath::ffi::Position> m_position;
    std::set<Ipv4Address> m_groups;
    bool m_forwarding{true};
    /// By the kind of event.
    std::map<uint32_t, Ranges> m_told;
    Time m_reviewed;
    AnypathIsland m_island;
    std::optional<Time> m_explored;
    bool m_nowhere{false};

    std::map<uint64_t, Loan> m_payloads;
    std::map<uint64_t, Handed> m_frames;
    uint64_t m_lastHandle{0};
    uint32_t m_nodeId{0};
    anypath::Time m_wakeAt{anypath::Time::max()};
    EventId m_reconcile;

    Ipv4RoutingProtocol::UnicastForwardCallback m_forward;
    Ipv4RoutingProtocol::ErrorCallback m_fail;
    bool m_showingForward{false};
    bool m_delivering{false};
};

} // namespace ns3

#endif // ANYPATH_ENGINE_H
