#include "traffic.h"

#include "radios.h"

#include "ns3/flow-id-tag.h"
#include "ns3/inet-socket-address.h"
#include "ns3/random-variable-stream.h"
#include "ns3/simulator.h"
#include "ns3/tcp-header.h"
#include "ns3/tcp-socket-base.h"
#include "ns3/tcp-socket-factory.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <deque>
#include <set>
#include <unordered_map>

using namespace ns3;

namespace compare
{
namespace
{

constexpr uint16_t PORT = 9;
constexpr double DRAIN_SECONDS = 2;

// AODV's widening search takes over a second to cross six hops.
constexpr double LEAD_IN_SECONDS = 4;

constexpr int VOICE_PACKETS = 40;
constexpr int VOICE_BYTES = 160;
// Wi-Fi goes by the top three bits, so Expedited Forwarding (0xb8) would be video.
constexpr uint8_t VOICE_TOS = 0xc0;

/// Tagged on a packet's bytes, to tell it on the air from a routing protocol's own.
enum Kind : uint32_t
{
    LEAD_IN,
    DATA,
    VOICE
};

Ptr<Packet>
MakePacket(int size, Kind kind)
{
    const auto packet = Create<Packet>(size);
    packet->AddByteTag(FlowIdTag(kind));
    return packet;
}

/// Minstrel-HT tries about one rate in 16 transmissions, and from 802.11ac on has dozens to try.
/// It learns more cheaply from single frames than from seconds of full aggregates.
double
LeadInRate(const Scenario& scenario)
{
    return scenario.manager == "minstrel" && IsOneOf(scenario.standard, {"ac", "ax"}) ? 150 : 10;
}

/// Keeps the totals, and knows when things count.
class Meter
{
  public:
    explicit Meter(const Scenario& scenario)
        : m_windowFrom(Seconds(scenario.start + scenario.ramp)),
          m_windowTo(Seconds(scenario.start + scenario.duration)),
          m_countFrom(IsSaturated(scenario)                         ? m_windowFrom
                      : IsOneOf(scenario.name, {"lossy", "mobile"}) ? Time()
                                                                    : Seconds(scenario.start)),
          m_countTo(IsSaturated(scenario) ? m_windowTo : Time::Max())
    {
        m_totals.windowSeconds = scenario.duration - scenario.ramp;
    }

    void Sent(Kind kind)
    {
        m_totals.offered += kind == DATA && Counting();
        m_totals.voiceOffered += kind == VOICE;
    }

    void Delivered(Kind kind, Time sent, uint32_t bytes)
    {
        const double delay = (Now() - sent).GetSeconds();
        if (kind == VOICE)
        {
            ++m_totals.voiceDelivered;
            m_totals.voiceDelaySeconds += delay;
            return;
        }
        if (Counting())
        {
            ++m_totals.delivered;
            m_totals.delaySeconds += delay;
        }
        if (Now() >= m_windowFrom && Now() < m_windowTo)
        {
            m_totals.windowBytes += bytes;
        }
    }

    void Overtaken()
    {
        m_totals.outOfOrder += Counting();
    }

    void Frame(double seconds)
    {
        if (Counting())
        {
            ++m_totals.frames;
            m_totals.airtimeSeconds += seconds;
        }
    }

    void DataMpdu(const Packet& body, bool voiceClass)
    {
        if (FlowIdTag tag; body.FindFirstMatchingByteTag(tag))
        {
            m_totals.dataFrames += tag.GetFlowId() == DATA && Counting();
            m_totals.voiceFrames += tag.GetFlowId() == VOICE && voiceClass;
        }
    }

    const Totals& GetTotals() const
    {
        return m_totals;
    }

  private:
    bool Counting() const
    {
        return Now() >= m_countFrom && Now() < m_countTo;
    }

    Time m_windowFrom;
    Time m_windowTo;
    Time m_countFrom;
    Time m_countTo;
    Totals m_totals;
};

/// Evenly spaced packets. The phase is the share of a gap that passes before the first.
struct Train
{
    Kind kind;
    int size;
    double start;
    double rate;
    double count;
    double phase;

    Time Departure(uint64_t n) const
    {
        return Seconds(start + (n + phase) / rate);
    }
};

/// All the UDP flows.
class Datagrams
{
  public:
    Datagrams(Meter& meter, const Scenario& scenario)
        : m_meter(meter),
          m_planAhead(!IsSaturated(scenario))
    {
    }

    void Add(Ptr<Node> from, Ptr<Node> to, Ipv4Address address, const Train& train)
    {
        if (m_sinks.insert(to->GetId()).second)
        {
            const auto sink = Socket::CreateSocket(to, UdpSocketFactory::GetTypeId());
            sink->Bind(InetSocketAddress(Ipv4Address::GetAny(), PORT));
            sink->SetRecvCallback(MakeCallback(&Datagrams::Receive, this));
        }
        if (train.count <= 0)
        {
            return;
        }
        const auto socket = Socket::CreateSocket(from, UdpSocketFactory::GetTypeId());
        socket->Connect(InetSocketAddress(address, PORT));
        // After Connect, which in older versions resets it.
        socket->SetIpTos(train.kind == VOICE ? VOICE_TOS : 0);
        Source* source = &m_sources.emplace_back(Source{socket, train});
        for (uint64_t n = 0; n < (m_planAhead ? train.count : 1); ++n)
        {
            Simulator::ScheduleWithContext(from->GetId(),
                                           train.Departure(n),
                                           &Datagrams::Send,
                                           this,
                                           source);
        }
    }

  private:
    struct Source
    {
        Ptr<Socket> socket;
        Train train;
        uint64_t sent{0};
        Time newestDelivered{};
    };

    void Send(Source* source)
    {
        const Train& train = source->train;
        const auto packet = MakePacket(train.size, train.kind);
        if (train.kind != LEAD_IN)
        {
            m_meter.Sent(train.kind);
            m_underWay[packet->GetUid()] = {source, Now()};
        }
        source->socket->Send(packet);
        if (!m_planAhead && ++source->sent < train.count)
        {
            Simulator::Schedule(train.Departure(source->sent) - Now(),
                                &Datagrams::Send,
                                this,
                                source);
        }
    }

    void Receive(Ptr<Socket> socket)
    {
        while (const auto packet = socket->Recv())
        {
            // A duplicate finds nothing, and so counts once.
            if (const auto entry = m_underWay.extract(packet->GetUid()))
            {
                const auto [source, sent] = entry.mapped();
                m_meter.Delivered(source->train.kind, sent, packet->GetSize());
                if (source->train.kind == DATA && sent < source->newestDelivered)
                {
                    m_meter.Overtaken();
                }
                source->newestDelivered = std::max(source->newestDelivered, sent);
            }
        }
    }

    Meter& m_meter;
    /// Events made in advance come before a protocol's timer that is due at the same instant, as
    /// ARP's and AODV's often are. Saturating flows would crowd the scheduler with them.
    bool m_planAhead;
    std::set<uint32_t> m_sinks;
    std::deque<Source> m_sources;
    std::unordered_map<uint64_t, std::pair<Source*, Time>> m_underWay;
};

/// One TCP connection whose sender always has more to write.
class Transfer
{
  public:
    Transfer(Meter& meter,
             const Scenario& scenario,
             Ptr<Node> from,
             Ptr<Node> to,
             Ipv4Address address)
        : m_meter(meter),
          m_segment(scenario.segment),
          m_start(Seconds(scenario.start)),
          m_end(Seconds(scenario.start + scenario.duration)),
          m_source(MakeSocket(from))
    {
        const auto listener = MakeSocket(to);
        listener->Bind(InetSocketAddress(Ipv4Address::GetAny(), PORT));
        listener->Listen();
        listener->SetAcceptCallback(MakeNullCallback<bool, Ptr<Socket>, const Address&>(),
                                    MakeCallback(&Transfer::Accept, this));
        m_source->SetSendCallback(MakeCallback(&Transfer::Write, this));
        // Once the lead-in has found a route, but early, since a lost SYN costs seconds.
        const Time opening = Seconds(std::max(0.0, scenario.start - LEAD_IN_SECONDS / 2));
        Simulator::ScheduleWithContext(from->GetId(), opening, &Transfer::Open, this, address);
    }

  private:
    Ptr<Socket> MakeSocket(Ptr<Node> node) const
    {
        const auto socket = Socket::CreateSocket(node, TcpSocketFactory::GetTypeId());
        socket->SetAttribute("SegmentSize", UintegerValue(m_segment));
        return socket;
    }

    void Open(Ipv4Address address)
    {
        // Without a route, Connect fails at once and TCP never tries again.
        if (m_source->Connect(InetSocketAddress(address, PORT)) != 0)
        {
            Simulator::Schedule(MilliSeconds(100), &Transfer::Open, this, address);
            return;
        }
        Simulator::Schedule(std::max(m_start - Now(), Time()), &Transfer::Write, this, m_source, 0);
    }

    void Write(Ptr<Socket> socket, uint32_t)
    {
        while (Now() >= m_start && Now() < m_end && socket->GetTxAvailable() >= m_segment &&
               socket->Send(MakePacket(m_segment, DATA)) > 0)
        {
            m_written.push_back(Now());
        }
    }

    void Accept(Ptr<Socket> socket, const Address&)
    {
        socket->SetRecvCallback(MakeCallback(&Transfer::Read, this));
        socket->TraceConnectWithoutContext("Rx", MakeCallback(&Transfer::NoteOrder, this));
    }

    void Read(Ptr<Socket> socket)
    {
        for (Ptr<Packet> bytes; (bytes = socket->Recv()) && bytes->GetSize() > 0;)
        {
            m_unread += bytes->GetSize();
        }
        for (; m_unread >= m_segment; m_unread -= m_segment)
        {
            m_meter.Sent(DATA); // only now, since what TCP still holds is not lost
            m_meter.Delivered(DATA, m_written.front(), m_segment);
            m_written.pop_front();
        }
    }

    void NoteOrder(Ptr<const Packet> payload, const TcpHeader& header, Ptr<const TcpSocketBase>)
    {
        if (payload->GetSize() > 0 && header.GetSequenceNumber() < m_highest)
        {
            m_meter.Overtaken();
        }
        m_highest = std::max(m_highest, header.GetSequenceNumber());
    }

    Meter& m_meter;
    uint32_t m_segment;
    Time m_start;
    Time m_end;
    Ptr<Socket> m_source;
    std::deque<Time> m_written;
    uint32_t m_unread{0};
    SequenceNumber32 m_highest;
};

} // namespace

Totals
RunTraffic(const Scenario& scenario,
           const NodeContainer& nodes,
           const NetDeviceContainer& devices,
           const Ipv4InterfaceContainer& interfaces)
{
    Meter meter(scenario);
    const AirWatcher watcher{[&](double seconds) { meter.Frame(seconds); },
                             [&](const Packet& body, bool voice) { meter.DataMpdu(body, voice); }};
    WatchAir(devices, watcher);

    Datagrams datagrams(meter, scenario);
    std::deque<Transfer> transfers;
    const auto addTrain = [&](Flow flow, const Train& train) {
        datagrams.Add(nodes.Get(flow.from),
                      nodes.Get(flow.to),
                      interfaces.GetAddress(flow.to),
                      train);
    };
    const auto phases = CreateObject<UniformRandomVariable>();
    phases->SetStream(99);
    const auto flows = FlowsOf(scenario);
    const double rate = PacketRate(scenario);
    for (const Flow flow : flows)
    {
        const double phase = phases->GetValue();
        if (!IsScattered(scenario))
        {
            // A trickle that is not counted, so that a short run does not measure a route search.
            const double trickle = LeadInRate(scenario);
            const double span = std::min(LEAD_IN_SECONDS, scenario.start);
            addTrain(
                flow,
                {LEAD_IN, scenario.size, scenario.start - span, trickle, span * trickle, phase});
        }
        if (scenario.transport == "tcp")
        {
            transfers.emplace_back(meter,
                                   scenario,
                                   nodes.Get(flow.from),
                                   nodes.Get(flow.to),
                                   interfaces.GetAddress(flow.to));
        }
        else
        {
            // The room's flows are so slow that rounding each one up would add to the load.
            const double count = scenario.duration * rate - (scenario.name == "room" ? phase : 0);
            addTrain(flow, {DATA, scenario.size, scenario.start, rate, count, phase});
        }
    }
    const bool voice = scenario.name == "voice";
    if (voice)
    {
        const double voiceRate = VOICE_PACKETS / (scenario.duration - scenario.ramp);
        addTrain(flows.front(),
                 {VOICE,
                  VOICE_BYTES,
                  scenario.start + scenario.ramp,
                  voiceRate,
                  VOICE_PACKETS,
                  phases->GetValue()});
    }

    const double drain = voice || !IsSaturated(scenario) ? DRAIN_SECONDS : 0;
    Simulator::Stop(Seconds(scenario.start + scenario.duration + drain));
    Simulator::Run();
    Simulator::Destroy();
    return meter.GetTotals();
}

} // namespace compare
