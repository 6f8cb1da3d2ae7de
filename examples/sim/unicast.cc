#include "meter.h"

#include "ns3/anypath-protocols.h"
#include "ns3/node.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <sstream>

using namespace ns3;

namespace sim
{

namespace
{

/// What only anypath's own trace sources can tell.
class Coordination
{
  public:
    explicit Coordination(const NodeContainer& nodes)
    {
        for (auto node = nodes.Begin(); node != nodes.End(); ++node)
        {
            const auto routing = (*node)->GetObject<AnypathRoutingProtocol>();
            routing->TraceConnectWithoutContext("Tx", MakeCallback(&Coordination::Tx, this));
            routing->TraceConnectWithoutContext("Forward",
                                                MakeCallback(&Coordination::Forward, this));
            routing->TraceConnectWithoutContext("Deliver",
                                                MakeCallback(&Coordination::Deliver, this));
        }
    }

    void AddTo(Report& report, double dataFrames) const
    {
        double hops = 0;
        double needless = 0;
        double delivered = 0;
        for (const auto& [id, packet] : m_packets)
        {
            if (packet.hops > 0)
            {
                ++delivered;
                hops += packet.hops;
                needless += packet.forwards - (packet.hops - 1.0);
            }
        }
        std::vector<double> shares = m_ranks;
        const double forwards = std::accumulate(shares.begin(), shares.end(), 0.0);
        for (double& share : shares)
        {
            share /= forwards;
        }
        report.Add("hops", hops / delivered, "mean over the packets that arrived");
        report.Add("retransmissions", m_retransmissions / dataFrames, "share of the data frames");
        // Where nodes forward only mixtures, no relay belongs to one packet.
        needless = m_ranks.empty() && needless < 0 ? std::nan("") : needless;
        report.Add("duplicates", needless / delivered, "relays per packet off its path");
        report.Add("rank_shares", shares, "share of the relays at each rank");
    }

  private:
    struct Journey
    {
        uint32_t forwards{0};
        uint32_t hops{0};
    };

    void Tx(Ptr<const Packet>, const AnypathFrameInfo& frame)
    {
        m_retransmissions += frame.retransmission ? 1 : 0;
    }

    void Forward(Ptr<const Packet>, const AnypathPacketId& id, uint32_t rank)
    {
        m_ranks.resize(std::max<size_t>(m_ranks.size(), rank + 1));
        ++m_ranks[rank];
        ++m_packets[{id.origin, id.sequence}].forwards;
    }

    void Deliver(Ptr<const Packet>, const AnypathPacketId& id, uint32_t hops)
    {
        m_packets[{id.origin, id.sequence}].hops = hops;
    }

    std::map<std::pair<Ipv4Address, uint32_t>, Journey> m_packets;
    std::vector<double> m_ranks;
    double m_retransmissions{0};
};

using Pair = std::pair<uint32_t, uint32_t>;

std::vector<Pair>
NamedPairs(Options& options)
{
    std::vector<Pair> pairs;
    std::istringstream words(options.pairs == "random" ? "" : options.pairs);
    for (std::string word; words >> word;)
    {
        const size_t arrow = word.find('>');
        if (arrow == std::string::npos)
        {
            throw std::runtime_error("pairs: '" + word + "' is not two nodes, as in 'a>b'");
        }
        pairs.emplace_back(options.radio.FindNode(word.substr(0, arrow)),
                           options.radio.FindNode(word.substr(arrow + 1)));
    }
    return pairs;
}

/// With `connected`, it draws again until it has such a pair, or has had ample chance.
Pair
RandomPair(Options& options, const Mesh& mesh, bool connected)
{
    const uint32_t last = mesh.nodes.GetN() - 1;
    for (int draws = 1;; ++draws)
    {
        const uint32_t from = mesh.random->GetInteger(0, last);
        const uint32_t to = (from + mesh.random->GetInteger(1, last)) % (last + 1);
        if (!connected || draws == 1000 || options.radio.IsConnected(from, to))
        {
            return {from, to};
        }
    }
}

} // namespace

void
RunUnicast(Options& options, const Mesh& mesh, Report& report)
{
    auto& radio = options.radio;
    const uint32_t last = mesh.nodes.GetN() - 1;
    const bool ours = !options.IsBaseline();
    const bool selects =
        !options.Attribute("Algorithm").empty() && !options.Attribute("Candidates").empty();
    Meter meter(options, mesh);
    double predicted = 0;
    const bool random = options.pairs == "random";
    std::vector<Pair> named = NamedPairs(options);
    const size_t flows = std::max<size_t>(options.flows, named.size());
    if (named.empty() && !random)
    {
        named.emplace_back(mesh.source, options.dest.empty() ? last : radio.FindNode(options.dest));
    }
    for (size_t flow = 0; flow < flows; ++flow)
    {
        const auto [from, to] =
            flow < named.size() ? named[flow] : RandomPair(options, mesh, random);
        if (from == to)
        {
            throw std::runtime_error("dest: node '" + radio.GetNodeId(to) + "' is also the source");
        }
        if (!radio.IsConnected(from, to))
        {
            throw Unreachable("node '" + radio.GetNodeId(to) + "' cannot be reached from node '" +
                              radio.GetNodeId(from) + "'");
        }
        predicted += selects ? radio.Predict(from,
                                             to,
                                             options.Attribute("Algorithm"),
                                             options.Attribute("Candidates"))
                             : radio.Predict(from, to, "etx", "1");
        meter.AddSink(to, Ipv4Address::GetAny());
        meter.AddSource(from,
                        mesh.addresses.GetAddress(to),
                        flow > 0 ? mesh.random->GetValue() : 0);
    }

    std::optional<Coordination> coordination;
    if (ours)
    {
        coordination.emplace(mesh.nodes);
    }
    meter.Run();
    meter.AddTo(report, 1);
    report.Add("predicted",
               predicted / flows,
               selects ? "the Markov mean of the transmissions"
                       : "the same on the best single path");
    if (coordination)
    {
        coordination->AddTo(report, meter.GetDataFrames());
    }
    meter.AddGoodputTo(report);
}

} // namespace sim
