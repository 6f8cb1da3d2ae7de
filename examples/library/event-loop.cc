// The unicast protocol in a simulator of one page, with no ns-3. Frames take a millisecond, never
// collide, and cross each link of the thesis's figure 4.1 by chance.

#include <anypath.hpp>

#include <cstdio>
#include <random>

using namespace anypath;
using namespace std::chrono_literals;

struct Simulator
{
    std::vector<Link> links;
    std::vector<Node> nodes;
    std::multimap<Time, std::function<void()>> events;
    Time now{};
    std::map<uint64_t, int> lent; // each handle's packet; here that is just a number
    uint64_t lastHandle = 0;
    std::mt19937 random{1};
    int frames = 0;
    int delivered = 0;

    Payload Lend(int packet)
    {
        lent[++lastHandle] = packet;
        return {lastHandle, 512};
    }

    void Perform(NodeId node, const Node::Actions& actions)
    {
        for (const Action& action : actions)
        {
            if (action.kind == Action::Transmit)
            {
                // The loan may end before the frame does, so take the packet now.
                const int packet = action.payload ? lent.at(action.payload) : 0;
                frames += action.payload != 0;
                events.emplace(now + 1ms,
                               [this, node, action, packet] { Arrive(node, action, packet); });
            }
            else if (action.kind == Action::Deliver)
            {
                ++delivered;
            }
            else if (action.kind == Action::Release)
            {
                lent.erase(action.payload);
            }
        }
    }

    void Arrive(NodeId from, const Action& frame, int packet)
    {
        for (const auto& [source, to, delivery] : links)
        {
            const bool addressed = source == from && (frame.to == broadcast || frame.to == to);
            if (addressed && random() < delivery * std::mt19937::max())
            {
                const Payload payload = frame.payload ? Lend(packet) : Payload();
                Perform(to, nodes[to].receive(now, from, frame.header, payload));
            }
        }
        Perform(from, nodes[from].transmitted(now, frame.frame));
    }

    void RunUntil(Time end)
    {
        while (true)
        {
            Time next = events.empty() ? end : std::min(end, events.begin()->first);
            std::optional<NodeId> due;
            for (NodeId node = 0; node < nodes.size(); ++node)
            {
                if (const auto deadline = nodes[node].deadline(); deadline && *deadline < next)
                {
                    next = *deadline;
                    due = node;
                }
            }
            now = std::max(now, next);
            if (due)
            {
                Perform(*due, nodes[*due].expire(now));
            }
            else if (now < end)
            {
                events.extract(events.begin()).mapped()();
            }
            else
            {
                return;
            }
        }
    }
};

int
main()
{
    Simulator simulator;
    for (const auto& [a, b, delivery] : std::vector<Link>{{0, 1, 0.67},
                                                          {0, 2, 0.85},
                                                          {0, 3, 0.15},
                                                          {1, 2, 0.64},
                                                          {1, 3, 0.4},
                                                          {2, 3, 0.31}})
    {
        simulator.links.insert(simulator.links.end(), {{a, b, delivery}, {b, a, delivery}});
    }
    const Network network = Network::from_links(4, simulator.links);

    // These are the Markov chain's assumptions. By default nodes measure links and acknowledge.
    Settings settings("anypath");
    settings.set("Knowledge", "known").set("Coordination", "ideal");
    settings.set("Candidates", "2").set("MaxTransmissions", "100");
    Oracle oracle;
    oracle.set_network(network, {0, 1, 2, 3});
    for (Address address = 0; address < 4; ++address)
    {
        Setup setup(address, 1 + address);
        setup.oracle = oracle;
        setup.empty_frame = 1ms;
        setup.per_byte = 0ms;
        simulator.nodes.emplace_back(settings, setup);
    }

    const int packets = 2000;
    for (int packet = 0; packet < packets; ++packet)
    {
        simulator.Perform(0, simulator.nodes[0].send(simulator.now, 3, simulator.Lend(packet)));
        simulator.RunUntil(simulator.now + 1s);
    }
    std::printf("%d of %d delivered, %zu still lent, %.3f frames each, predicted %.3f\n",
                simulator.delivered,
                packets,
                simulator.lent.size(),
                1.0 * simulator.frames / packets,
                Solution(network, 3, Rule("optimal"), 2).cost(0));
}
