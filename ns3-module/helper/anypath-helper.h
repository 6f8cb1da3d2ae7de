#ifndef ANYPATH_HELPER_H
#define ANYPATH_HELPER_H

#include "ns3/anypath-protocols.h"
#include "ns3/ipv4-routing-helper.h"
#include "ns3/node-container.h"
#include "ns3/object-factory.h"

#include <map>
#include <optional>
#include <set>

namespace ns3
{

/// What the helpers of all four protocols share.
class AnypathHelperBase : public Ipv4RoutingHelper
{
  public:
    /// Sets an attribute of the protocols that are created from now on.
    void Set(const std::string& name, const AttributeValue& value);

    /// Makes the protocols that are created from now on select candidates with your own rule, in
    /// place of the one that Algorithm names. ODMRP and ADMR have none, and throw when installed.
    void SetRule(const anypath::Rule& rule);

    /// Keeps the protocol off one of a node's IP interfaces. Call it before installing the stack.
    void ExcludeInterface(Ptr<Node> node, uint32_t interface);

    /// Fixes the random streams of the installed protocols, and returns the number used.
    int64_t AssignStreams(NodeContainer nodes, int64_t stream) const;

    Ptr<Ipv4RoutingProtocol> Create(Ptr<Node> node) const override;

  protected:
    explicit AnypathHelperBase(TypeId protocol);

    /// Throws if the node does not have the protocol.
    static Ptr<AnypathRoutingProtocol> Find(Ptr<Node> node, TypeId protocol);

  private:
    ObjectFactory m_factory;
    std::optional<anypath::Rule> m_rule;
    std::map<uint32_t, std::set<uint32_t>> m_excluded;
};

/// Installs unicast opportunistic routing: `stack.SetRoutingHelper(AnypathHelper());`
class AnypathHelper : public AnypathHelperBase
{
  public:
    AnypathHelper();
    AnypathHelper* Copy() const override;
};

/// Installs a multicast protocol. A node with a UDP socket bound to a group is a member of it.
template <typename Routing>
class AnypathMulticastHelper : public AnypathHelperBase
{
  public:
    AnypathMulticastHelper()
        : AnypathHelperBase(Routing::GetTypeId())
    {
    }

    AnypathMulticastHelper* Copy() const override
    {
        return new AnypathMulticastHelper(*this);
    }

    /// Makes a node a member, for a socket that is bound to any address.
    static void Join(Ptr<Node> node, Ipv4Address group)
    {
        Find(node, Routing::GetTypeId())->JoinGroup(group);
    }

    /// Undoes Join.
    static void Leave(Ptr<Node> node, Ipv4Address group)
    {
        Find(node, Routing::GetTypeId())->LeaveGroup(group);
    }
};

/// Installs MORP.
class MorpHelper : public AnypathMulticastHelper<MorpRouting>
{
};

/// Installs ODMRP.
class OdmrpHelper : public AnypathMulticastHelper<OdmrpRouting>
{
};

/// Installs ADMR.
class AdmrHelper : public AnypathMulticastHelper<AdmrRouting>
{
};

} // namespace ns3

#endif // ANYPATH_HELPER_H
