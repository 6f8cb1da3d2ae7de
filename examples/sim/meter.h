#ifndef ANYPATH_SIM_METER_H
#define ANYPATH_SIM_METER_H

#include "options.h"
#include "report.h"

#include "ns3/anypath-routing-protocol.h"
#include "ns3/ipv4-interface-container.h"
#include "ns3/nstime.h"
#include "ns3/random-variable-stream.h"
#include "ns3/socket.h"

#include <map>
#include <optional>
#include <unordered_map>
#include <vector>

namespace sim
{

/// The nodes of a run, with their radios, stack and addresses.
struct Mesh
{
    ns3::NodeContainer nodes;
    ns3::NetDeviceContainer devices;
    ns3::Ipv4InterfaceContainer addresses;
    uint32_t source;
    /// For the choice of members and flows, which no protocol can disturb.
    ns3::Ptr<ns3::UniformRandomVariable> random;
};

/// Sends the traffic, and measures it at the sockets and the PHYs, alike for every protocol.
class Meter
{
  public:
    Meter(const Options& options, const Mesh& mesh);

    /// Sends packets from a node; `phase` shifts them by a share of the interval.
    void AddSource(uint32_t node, ns3::Ipv4Address to, double phase);

    /// Receives on a node, at a group's address or at any, the packets that are sent from now on.
    void AddSink(uint32_t node, ns3::Ipv4Address address);

    /// Runs the simulation until the last packet has had time to arrive.
    void Run();

    /// Adds the figures that all protocols share.
    void AddTo(Report& report, double receiversPerPacket) const;

    void AddGoodputTo(Report& report) const;

    /// Adds the goodput, and how the sinks fared that were added during the run.
    void AddTimingTo(Report& report) const;

    /// When the traffic starts.
    ns3::Time GetStart() const;

    /// The mean number of sinks that a packet's group had when it was sent.
    double GetMembersPerPacket() const;

    double GetDelivery(ns3::Ipv4Address group) const;

    double GetDataFrames() const;

  private:
    struct Sent
    {
        ns3::Time at;
        uint64_t number;
        std::vector<uint32_t> receivers;
    };

    struct Sink
    {
        /// The packets that were sent before it was added.
        uint64_t missed;
        /// When it was added, if that was during the run.
        std::optional<ns3::Time> joined;
        std::optional<ns3::Time> firstPacket;
    };

    /// The sinks at one address, by node.
    struct Audience
    {
        std::map<uint32_t, Sink> sinks;
        uint64_t expected{0};
        uint64_t delivered{0};
    };

    void CountMixture(ns3::Ptr<const ns3::Packet> packet, const ns3::AnypathFrameInfo& frame);
    void Send(ns3::Ptr<ns3::Socket> socket, ns3::Ipv4Address to, uint32_t left);
    void Receive(Audience& audience, ns3::Ptr<ns3::Socket> socket);

    const Options& m_options;
    const Mesh& m_mesh;
    ns3::Time m_start;
    ns3::Time m_end;
    bool m_running{false};
    std::map<ns3::Ipv4Address, Audience> m_audiences;
    /// By packet uid, which survives every header, copy and retransmission.
    std::unordered_map<uint64_t, Sent> m_sent;
    uint64_t m_delivered{0};
    uint64_t m_deliveredInTime{0};
    uint64_t m_repeated{0};
    uint64_t m_dataFrames{0};
    uint64_t m_controlFrames{0};
    uint64_t m_mixtures{0};
    ns3::Time m_delay;
    ns3::Time m_airtime;
};

void RunUnicast(Options& options, const Mesh& mesh, Report& report);
void RunMulticast(Options& options, const Mesh& mesh, Report& report);

/// A unicast destination that no usable links lead to.
struct Unreachable : std::runtime_error
{
    using std::runtime_error::runtime_error;
};

} // namespace sim

#endif // ANYPATH_SIM_METER_H
