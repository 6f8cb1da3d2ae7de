#ifndef ANYPATH_SIM_METER_H
#define ANYPATH_SIM_METER_H

#include "options.h"
#include "report.h"

#include "ns3/ipv4-interface-container.h"
#include "ns3/nstime.h"
#include "ns3/random-variable-stream.h"
#include "ns3/socket.h"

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

    /// Receives on a node, at a group's address or at any.
    void AddSink(uint32_t node, ns3::Ipv4Address address);

    /// Runs the simulation until the last packet has had time to arrive.
    void Run();

    /// Adds the figures that all protocols share.
    void AddTo(Report& report, uint32_t receiversPerPacket) const;

    double GetDataFrames() const;

  private:
    struct Sent
    {
        ns3::Time at;
        std::vector<uint32_t> receivers;
    };

    void Send(ns3::Ptr<ns3::Socket> socket, ns3::Ipv4Address to, uint32_t left);
    void Receive(ns3::Ptr<ns3::Socket> socket);

    const Options& m_options;
    const Mesh& m_mesh;
    ns3::Time m_start;
    std::vector<bool> m_hasSink;
    /// By packet uid, which survives every header, copy and retransmission.
    std::unordered_map<uint64_t, Sent> m_sent;
    uint64_t m_delivered{0};
    uint64_t m_repeated{0};
    uint64_t m_dataFrames{0};
    uint64_t m_controlFrames{0};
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
