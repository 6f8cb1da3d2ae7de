// anypath.hpp: its results, its exceptions, and the lifetimes of its objects.

#include "check.h"

#include <anypath.hpp>

#include <algorithm>
#include <atomic>
#include <thread>

using namespace anypath;
using namespace std::chrono_literals;
using Ids = std::vector<NodeId>;

#define THROWS(text, ...)                                                                          \
    try                                                                                            \
    {                                                                                              \
        (void)(__VA_ARGS__);                                                                       \
        check(false, #__VA_ARGS__, "did not throw", __LINE__);                                     \
    }                                                                                              \
    catch (const Error& error)                                                                     \
    {                                                                                              \
        const bool named = std::string(error.what()).find(text) != std::string::npos;              \
        check(named, #__VA_ARGS__, error.what(), __LINE__);                                        \
    }

namespace
{

Network
Figure()
{
    return Network::from_links(4, FIGURE_4_1);
}

void
RadiosAndPlacement()
{
    NEAR(Radio(0.28183815, 3.652e-10, 914e6, 2.7, 6).delivery(150), Radio().delivery(150));
    CHECK(std::abs(max_progress(Radio("ns2", 3), 3).distances[2] - 103.72) < 0.01);
    THROWS("sigma", Radio("ns2", 2.7, NAN));
    THROWS("UTF-8", Radio("\xff"));
    THROWS("NULL", Radio(std::function<double(double)>()));
    THROWS("NaN", Radio([](double) -> double { throw 1; }).delivery(1));

    const Radio radio(linear);
    NEAR(radio.range(0.25), 150);
    NEAR(max_progress(radio, 2).progress[0], 50);
    NEAR(bounds(radio, 1, 100).unlimited, 1.5);
    NEAR(bounds(radio, 1, 400).transmissions, 8);
    NEAR(place(radio, 3, 600, Spacing::Half).distances[2], 200);
    NEAR(place(radio, 3, 600, Spacing::Quarter).distances[2], 175);
    NEAR(place(radio, 2, 600).distances[1], 125);
    const Placement best = finite_optimum(radio, 1, 250, 2);
    CHECK(best.candidates == Table{{1}, {2}, {}});
    NEAR(best.positions[1].x, 125);
    NEAR(best.mean, 2 / 0.375);
    NEAR(best.variance, 2 * 0.625 / 0.375 / 0.375);

    // cmpd must use the network's own radio, whose best hop is 100 m, not the papers' 102.1 m.
    const auto line = Network::from_positions({{0}, {99.9}, {102.1}, {290}}, radio, 0.01);
    CHECK(Solution(line, 3, Rule("cmpd"), 1).candidates(0) == Ids{1});
    CHECK(line.node_count() == 4 && line.positions()[3].x == 290 && line.links()[0].target == 1);
}

void
Analysis()
{
    const Network network = Figure();
    const Chain chain(network, Solution(network, D, Rule(), 2));
    const Summary summary = chain.summary(S);
    NEAR(*summary.mean, 3.3687);
    NEAR(*summary.variance, 4.5414);
    NEAR(*summary.etx, 1 / 0.67 + 1 / 0.4);
    NEAR(*summary.gain, 1 - 3.3687 / 3.99254);
    NEAR(chain.pmf(S, 2)[1], 0.269875);
    CHECK(chain.quantile(S, 0.4) == 2u);
    const double relayed = 0.85 * 0.67;
    NEAR(chain.flow(S).visits[A], relayed / (0.15 + relayed));
    NEAR(chain.flow(S).transmissions[S], 1 / (0.15 + relayed));
    NEAR(chain.flow(S).rank_shares[1], relayed / (0.15 + 2 * relayed));
    CHECK(Solution(network, D, Rule(), all).candidates(S) == Ids{D, A, B});

    const Chain once(network, D, {{D, A}, {D}}, 1);
    const double delivery = 0.15 + relayed * 0.4;
    CHECK(!once.summary(S).mean && !once.quantile(S, 0.5));
    NEAR(once.summary(S).delivery, delivery);
    NEAR(once.summary(S).transmissions, 1 + relayed);
    NEAR(*once.summary(S).hops_if_delivered, 2 - 0.15 / delivery);
    NEAR(*Chain(network, D, {{D}}, 2).summary(S).transmissions_if_delivered, 2.7 / 1.85);

    const auto pair = Network::from_links(2, {{0, 1, 0.5}, {1, 0, 0.25}});
    const AllPairs limited = all_pairs(pair, Rule(), 3, 1);
    CHECK(all_pairs(pair).mean == 3 && all_pairs(pair).gain == 0 &&
          !all_pairs(pair).uncertain_pairs);
    CHECK(limited.pairs == 2 && limited.uncertain_pairs == 2 && !limited.mean && limited.etx == 3);
    CHECK(limited.delivery == 0.375 && limited.transmissions == 1 && limited.candidates == 1);

    // Mazumdar, Bose and Zhong's figure 1.
    const auto fork = Network::from_links(6,
                                          {{0, 1, 2. / 3},
                                           {0, 2, .5},
                                           {0, 3, .8},
                                           {1, 4, 2. / 3},
                                           {1, 5, .6},
                                           {2, 4, .5},
                                           {3, 5, .8}});
    const MulticastCosts group = multicast_costs(fork, 0, {4, 5});
    NEAR(group.exact, 3.3793);
    NEAR(group.mor, 3.4583);
    NEAR(group.delegation, 3.4690);
    NEAR(group.mstor, 4.6667);
    NEAR(group.unicasts, 5.1810);
    CHECK(group.tree.size() == 3 && group.tree[0].from == 0 && group.tree[0].to == 1);
    NEAR(group.tree[0].cost, 1.5);
    THROWS("'5' cannot be reached", multicast_costs(fork, 4, {5}));

    // The first hop takes 2 frames, of which the relay hears 1 and sends each 1.25 times.
    const auto line = Network::from_links(3, {{0, 1, .5}, {1, 2, .8}});
    for (const char* protocol : {"more", "more-multicast", "pacifier"})
    {
        const auto list = forwarders(line, 0, {2}, protocol);
        CHECK(list.size() == 2 && list[0].node == 0 && list[1].node == 1);
        NEAR(list[0].transmissions, 2);
        NEAR(list[1].credit, 1.25);
    }
    THROWS("cannot be reached", forwarders(line, 2, {0}));
    const uint8_t bytes[]{0x80, 0xCA};
    CHECK(combine({{bytes, 1, 0x02}, {bytes + 1, 1, 0x53}}, 2) ==
          std::vector<uint8_t>{0x1D ^ 0x8F, 0});

    THROWS("loop", Chain(network, D, {{A}, {S}}));
    THROWS("'9'", chain.summary(9));
    THROWS("'9'", network.name(9));
    THROWS("'x'", network.find("x"));
    THROWS("positions", Solution(network, D, Rule("por")));
    THROWS("positions", Network::from_links(2, {}, {{0, 0}}));
    THROWS("absent.csv", Network::from_options({{"links", "absent.csv"}}));
    CHECK(network.notes().empty());
}

void
BitRates()
{
    const Network slow = Network::from_links(4, AT_2_MBPS);
    const RateNetwork rates({{11, Network::from_links(4, AT_11_MBPS)}, {2, slow}}, 1500, 0);
    const RateSolution one(rates, D, Rule(), 1);
    CHECK(one.rate(S) == 2 && one.rate(A) == 11 && !one.rate(D) && one.candidates(S) == Ids{A});
    NEAR(one.cost_ms(S), 8.0303);
    NEAR(RateSolution(RateNetwork({{2, slow}}), D).cost_ms(A), 6.552 / 0.95);
    CHECK(rates.combined().links().size() == 5);

    const Summary summary = Chain(rates, RateSolution(rates, D)).summary(S);
    NEAR(summary.mean_ms.value(), 5.6708);
    NEAR(summary.ett_ms.value(), 8.0303);
    const Summary once = Chain(rates, one, 1).summary(S);
    NEAR(once.airtime_ms.value(), 6 + 0.9 * 12 / 11);
    CHECK(!once.mean_ms && !Chain(slow, Solution(slow, D)).summary(S).airtime_ms);
    const AllPairs pairs = all_pairs_at_rates(rates, Rule(), 1);
    NEAR(pairs.mean_ms.value(), (2 * 6 / 0.9 + 1.3636 + 2.1818 + 8.0303) / 5);
    CHECK(pairs.pairs == 5 && pairs.rate_shares == std::vector{0.6, 0.4});

    THROWS("twice", RateNetwork({{2, slow}, {2, slow}}));
    THROWS("'4'", one.cost_ms(4));
    THROWS("11 Mbit/s", Chain(RateNetwork({{2, slow}}), one));
    const Rule tired("tired", [](const View&) -> Ids { throw std::runtime_error("no more"); });
    THROWS("no more", RateSolution(rates, D, tired));
}

void
OwnRules()
{
    const auto solve = [](Rule::Select select, Order order = Order::Etx) {
        const std::vector<Position> places{{0, 0}, {30, 40}, {0, 1}, {30, 80, 9}};
        return Solution(Network::from_links(4, FIGURE_4_1, places), D, Rule("mine", select, order));
    };
    THROWS("not a neighbour", solve([](const View&) { return Ids{9}; }));
    THROWS("loop", solve([](const View& view) { return Ids{D, view.neighbours[0].id}; }));
    THROWS("'mine': tired", solve([](const View&) -> Ids { throw std::logic_error("tired"); }));
    THROWS("std::exception", solve([](const View&) -> Ids { throw 1; }));
    THROWS("NULL", solve(nullptr));
    THROWS("made nothing", Rule([](anypath_rule**) { return ANYPATH_OK; }));

    View seen;
    const auto direct = [&](const View& view) {
        seen = view.node == S ? view : seen;
        return Ids{D};
    };
    solve(direct, Order::Distance);
    const Neighbour a = seen.neighbours.at(0);
    CHECK(seen.limit == 3 && seen.position->x == 0 && seen.destination_position->z == 9);
    CHECK(a.id == A && a.delivery == 0.67 && a.position->y == 40 && a.metric == 41);
    NEAR(seen.etx, 1 / 0.67 + 1 / 0.4);
    // B's metric in each other order, where everyone sends straight to D.
    for (const auto& [order, metric] : {std::pair(Order::Etx, 1 / 0.31),
                                        {Order::Cost, 1 / 0.31},
                                        {Order::Hops, 1},
                                        {Order::Reliability, -std::log(0.31)},
                                        {Order::UnlimitedCost, 2.7994}})
    {
        solve(direct, order);
        NEAR(seen.neighbours.at(1).metric, metric);
    }

    // A rule with state is never asked twice at once, and lives as long as something uses it.
    const auto inside = std::make_shared<std::atomic<int>>(0);
    {
        const Rule lonely("lonely", [inside](const View& view) {
            CHECK(++*inside == 1 && !view.position);
            std::this_thread::sleep_for(1ms);
            --*inside;
            return Ids{};
        });
        std::thread other([&] { Solution(Figure(), D, lonely); });
        CHECK(all_pairs(Figure(), lonely).uncertain_pairs == 12);
        other.join();
    }
    CHECK(inside.use_count() == 1);
}

Action
First(const Node::Actions& actions, Action::Kind kind)
{
    const auto found = std::find_if(actions.begin(), actions.end(), [&](const Action& action) {
        return action.kind == kind;
    });
    CHECK(found != actions.end());
    return found != actions.end() ? *found : Action{};
}

void
Protocols()
{
    Settings settings;
    const Settings earlier = settings;
    settings.set("Knowledge", "known");
    CHECK(earlier.get("Knowledge") == "measured" && settings.get("Knowledge") == "known");
    THROWS("Slot", settings.set("Slot", "50"));
    THROWS("Algorithm", settings.set_rule(Rule("exor")));
    THROWS("oracle", Node(settings, Setup(10, 1)));
    THROWS("negative", Node(earlier, Setup(10, 1), -1s));

    Setup setup(10, 1);
    setup.oracle.emplace().set_network(Figure(), {10, 11, 12, 13});
    const Rule viaB("via B", [](const View& view) {
        return view.node == D ? Ids{} : Ids{view.node == S ? B : D};
    });
    THROWS("odmrp", Settings("odmrp").set_rule(viaB));
    Node source(settings.set_rule(viaB), setup);
    CHECK(source.candidates(0s, 13) == std::vector<Address>{12} && !source.deadline());
    const Action frame = First(source.send(0s, 13, {7, 100}), Action::Transmit);
    CHECK(frame.payload == 7 && frame.label == "data" && frame.origin == 10 && frame.radios & 1);
    CHECK(header_length(frame.header) == frame.header.size() && header_length({}) == 0);
    CHECK(describe_header({1, 2}) == "malformed" && source.max_payload() < setup.mtu);
    source.transmitted(1ms, frame.frame);
    Node::Actions due;
    while (due.empty())
    {
        due = source.expire(source.deadline().value());
    }
    CHECK(First(due, Action::Transmit).retransmission);
    CHECK(First(source.send(1s, 0xe0000001, {8, 100}), Action::Dropped).label == "unsupported");
    CHECK(source.routing_table(1s).find("12") != std::string::npos);
    THROWS("position", source.moved(1s, {NAN}));

    setup.address = 13;
    Node sink = std::move(source);
    THROWS("moved from", source.expire(1s));
    sink = Node(Settings(settings).set_rule(Rule("no", [](const View&) { return Ids{9}; })), setup);
    THROWS("not a neighbour", sink.candidates(0s, 10));

    // A member hears a source's first flood, and stops delivering once it has left.
    const Address group = 0xe1000001;
    Node sender(Settings("odmrp"), Setup(1, 1));
    Node member(Settings("odmrp"), Setup(2, 2));
    member.join(0s, group);
    const Action query = First(sender.send(0s, group, {1, 100}), Action::Transmit);
    const Action delivery = First(member.receive(1ms, 1, query.header, {5, 100}), Action::Deliver);
    CHECK(delivery.payload == 5 && delivery.destination == group && delivery.count == 1);
    member.leave(1s, group);
    member.links_changed(1s);
    const Action later = First(sender.send(9s, group, {2, 100}), Action::Transmit);
    for (const Action& action : member.receive(9s, 1, later.header, {6, 100}))
    {
        CHECK(action.kind != Action::Deliver);
    }
}

} // namespace

int
main()
{
    CHECK(version() == anypath_version());
    RadiosAndPlacement();
    Analysis();
    BitRates();
    OwnRules();
    Protocols();
    return failures != 0;
}
