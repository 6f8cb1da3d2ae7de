// The Markov chain and node placement.

#include "glue.h"

#include <cmath>

namespace anypath
{

using namespace detail;

namespace
{

/// The named figures of one result.
class Figures
{
  public:
    template <typename Call>
    explicit Figures(Call call)
        : m_core(Checked(call))
    {
    }

    double Number(const char* name) const
    {
        return m_core->number(name);
    }

    std::optional<double> Maybe(const char* name) const
    {
        const double number = Number(name);
        return std::isnan(number) ? std::nullopt : std::optional(number);
    }

    std::vector<double> List(const char* name) const
    {
        return Vector(m_core->list(name));
    }

  private:
    rust::Box<ffi::Figures> m_core;
};

rust::Box<ffi::Chain>
ChainOf(const ffi::Network& network, NodeId destination, const Table& table, uint32_t per_hop)
{
    std::vector<NodeId> senders;
    std::vector<NodeId> candidates;
    for (NodeId node = 0; node < table.size(); ++node)
    {
        senders.insert(senders.end(), table[node].size(), node);
        candidates.insert(candidates.end(), table[node].begin(), table[node].end());
    }
    return ffi::chain_from_table(network, destination, Slice(senders), Slice(candidates), per_hop);
}

AllPairs
PairsOf(const Figures& figures)
{
    return {uint64_t(figures.Number("pairs")),
            uint64_t(figures.Number("uncertain_pairs")),
            figures.Maybe("mean"),
            figures.Maybe("etx"),
            figures.Maybe("gain"),
            figures.Maybe("delivery"),
            figures.Maybe("transmissions"),
            figures.Maybe("candidates"),
            figures.Maybe("mean_ms"),
            figures.Maybe("airtime_ms"),
            figures.Maybe("ett_ms"),
            figures.List("rate_shares")};
}

Placement
PlacementOf(const Figures& all)
{
    Placement placement{{}, {}, all.List("distances"), all.Number("mean"), all.Number("variance")};
    for (const double x : all.List("positions"))
    {
        placement.positions.push_back({x, 0, 0});
    }
    placement.candidates.resize(placement.positions.size());
    const auto senders = all.List("senders");
    const auto candidates = all.List("candidates");
    for (size_t i = 0; i < senders.size(); ++i)
    {
        placement.candidates[NodeId(senders[i])].push_back(NodeId(candidates[i]));
    }
    return placement;
}

const char*
Name(Spacing spacing)
{
    switch (spacing)
    {
    case Spacing::QuasiOptimal:
        return "quasi-optimal";
    case Spacing::Half:
        return "half";
    case Spacing::Quarter:
        return "quarter";
    }
    return "?";
}

} // namespace

Chain::Chain(const Network& network, const Solution& solution, uint32_t per_hop)
    : Handle(Adopt([&] {
          return ffi::new_chain(Core<ffi::Network>(network),
                                Core<ffi::Solution>(solution),
                                per_hop);
      }))
{
}

Chain::Chain(const RateNetwork& network, const RateSolution& solution, uint32_t per_hop)
    : Handle(Adopt([&] {
          return ffi::chain_at_rates(Core<ffi::RateNetwork>(network),
                                     Core<ffi::RateSolution>(solution),
                                     per_hop);
      }))
{
}

Chain::Chain(const Network& network, NodeId destination, const Table& table, uint32_t per_hop)
    : Handle(
          Adopt([&] { return ChainOf(Core<ffi::Network>(network), destination, table, per_hop); }))
{
}

Summary
Chain::summary(NodeId source) const
{
    const Figures figures([&] { return Core<ffi::Chain>(*this).summary(source); });
    return {figures.Number("delivery"),
            figures.Maybe("mean"),
            figures.Maybe("variance"),
            figures.Maybe("etx"),
            figures.Maybe("gain"),
            figures.Number("transmissions"),
            figures.Maybe("transmissions_if_delivered"),
            figures.Maybe("hops_if_delivered"),
            figures.Maybe("mean_ms"),
            figures.Maybe("airtime_ms"),
            figures.Maybe("ett_ms")};
}

Flow
Chain::flow(NodeId source) const
{
    const Figures figures([&] { return Core<ffi::Chain>(*this).flow(source); });
    return {figures.List("visits"), figures.List("transmissions"), figures.List("rank_shares")};
}

std::vector<double>
Chain::pmf(NodeId source, size_t length) const
{
    return Vector(Checked([&] { return Core<ffi::Chain>(*this).pmf(source, length); }));
}

std::optional<size_t>
Chain::quantile(NodeId source, double level) const
{
    const size_t count = Checked([&] { return Core<ffi::Chain>(*this).quantile(source, level); });
    return count == SIZE_MAX ? std::nullopt : std::optional(count);
}

AllPairs
all_pairs(const Network& network, const Rule& rule, size_t limit, uint32_t per_hop)
{
    const Figures figures([&] {
        return ffi::all_pairs(Core<ffi::Network>(network),
                              Core<anypath_rule>(rule),
                              limit,
                              per_hop);
    });
    return PairsOf(figures);
}

AllPairs
all_pairs_at_rates(const RateNetwork& network, const Rule& rule, size_t limit, uint32_t per_hop)
{
    const auto& rates = Core<ffi::RateNetwork>(network);
    return PairsOf(Figures(
        [&] { return ffi::all_pairs_at_rates(rates, Core<anypath_rule>(rule), limit, per_hop); }));
}

std::vector<anypath_forwarder>
forwarders(const Network& network,
           NodeId source,
           const std::vector<NodeId>& ends,
           const std::string& protocol,
           double prune,
           size_t most)
{
    return Fetch<std::vector<anypath_forwarder>>([&](auto... list) {
        return anypath_forwarders(&Core<anypath_network>(network),
                                  protocol.c_str(),
                                  source,
                                  ends.data(),
                                  ends.size(),
                                  prune,
                                  most,
                                  list...);
    });
}

MulticastCosts
multicast_costs(const Network& network, NodeId source, const std::vector<NodeId>& members)
{
    const Figures figures(
        [&] { return ffi::multicast_costs(Core<ffi::Network>(network), source, Slice(members)); });
    MulticastCosts costs{figures.Number("exact"),
                         figures.Number("delegation"),
                         figures.Number("mor"),
                         figures.Number("mstor"),
                         figures.Number("unicasts"),
                         {}};
    const auto from = figures.List("tree_from");
    const auto to = figures.List("tree_to");
    const auto cost = figures.List("tree_cost");
    for (size_t i = 0; i < from.size(); ++i)
    {
        costs.tree.push_back({static_cast<NodeId>(from[i]), static_cast<NodeId>(to[i]), cost[i]});
    }
    return costs;
}

MaxProgress
max_progress(const Radio& radio, size_t candidates)
{
    const auto& curve = Core<ffi::Propagation>(radio);
    const Figures figures([&] { return ffi::max_progress(curve, candidates); });
    return {figures.List("distances"), figures.List("progress")};
}

Bounds
bounds(const Radio& radio, size_t candidates, double metres)
{
    const auto& curve = Core<ffi::Propagation>(radio);
    const Figures figures([&] { return ffi::bounds(curve, candidates, metres); });
    return {figures.Number("transmissions"), figures.Number("unlimited"), figures.Number("gain")};
}

Placement
place(const Radio& radio, size_t candidates, double metres, Spacing spacing)
{
    const auto& curve = Core<ffi::Propagation>(radio);
    const Figures figures([&] { return ffi::place(curve, candidates, metres, Name(spacing)); });
    return PlacementOf(figures);
}

Placement
finite_optimum(const Radio& radio, size_t candidates, double metres, size_t steps)
{
    const auto& curve = Core<ffi::Propagation>(radio);
    const Figures figures([&] { return ffi::finite_optimum(curve, candidates, metres, steps); });
    return PlacementOf(figures);
}

} // namespace anypath
