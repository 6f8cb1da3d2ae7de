#include "paths.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <sstream>

namespace compare
{
namespace
{

/// Enough for the most even path of three hops and all six orders of an uneven one.
constexpr int PATHS_PER_HOP_COUNT = 7;

/// Adds every continuation of the path whose hops are in reach and never step back or aside.
void
Extend(const Lattice& lattice, int nodes, int sink, Path& path, std::vector<Path>& paths)
{
    const int here = path.back();
    if (here == sink)
    {
        paths.push_back(path);
        return;
    }
    const auto between = [](int a, int x, int b) { return (x - a) * (b - x) >= 0; };
    const int width = lattice.width;
    for (int next = 0; next < nodes; ++next)
    {
        if (next != here && lattice.Distance(here, next) <= lattice.reach &&
            between(here % width, next % width, sink % width) &&
            between(here / width, next / width, sink / width))
        {
            path.push_back(next);
            Extend(lattice, nodes, sink, path, paths);
            path.pop_back();
        }
    }
}

/// The hops' squared lengths, rounded so that equal hops compare equal.
std::vector<long>
Shape(const Lattice& lattice, const Path& path)
{
    std::vector<long> shape;
    for (size_t i = 1; i < path.size(); ++i)
    {
        shape.push_back(std::lround(std::pow(lattice.Distance(path[i - 1], path[i]), 2)));
    }
    return shape;
}

/// Least for even hops of about half the reach, and then for relays near the straight line.
std::pair<long, double>
Implausibility(const Lattice& lattice, const Path& path)
{
    long cost = 0;
    for (const long squared : Shape(lattice, path))
    {
        cost += squared + std::lround(lattice.reach * lattice.reach / 4);
    }
    double detour = 0;
    for (const int node : path)
    {
        detour += lattice.Distance(path.front(), node) + lattice.Distance(node, path.back());
    }
    return {cost, std::round(detour * 1000)};
}

} // namespace

std::vector<Path>
Shortlist(const Scenario& scenario, Flow flow)
{
    if (scenario.name == "room")
    {
        return {{flow.from, flow.to}};
    }
    const Lattice lattice = LatticeOf(scenario);
    std::vector<Path> all;
    Path stem{flow.from};
    Extend(lattice, scenario.nodes, flow.to, stem, all);
    std::stable_sort(all.begin(), all.end(), [&](const Path& a, const Path& b) {
        return Implausibility(lattice, a) < Implausibility(lattice, b);
    });

    std::vector<Path> shortlist;
    std::set<std::vector<long>> shapes;
    std::map<size_t, int> taken;
    for (const Path& path : all)
    {
        if (shapes.insert(Shape(lattice, path)).second &&
            ++taken[path.size()] <= PATHS_PER_HOP_COUNT)
        {
            shortlist.push_back(path);
        }
    }
    return shortlist;
}

Routes
ParseRoutes(const Scenario& scenario)
{
    Routes routes;
    std::istringstream texts(scenario.path);
    for (std::string text; std::getline(texts, text, '/');)
    {
        std::replace(text.begin(), text.end(), '-', ',');
        Path& path = routes.emplace_back();
        std::istringstream words(text);
        for (std::string word; std::getline(words, word, ',');)
        {
            std::istringstream digits(word);
            int node = 0;
            Require(digits >> node && digits.eof() && node < scenario.nodes,
                    "path: '" + word + "' is not a node");
            Require(std::count(path.begin(), path.end(), node) == 0,
                    "path: node " + word + " comes twice");
            path.push_back(node);
        }
    }
    const auto flows = FlowsOf(scenario);
    Require(routes.size() == flows.size(), "path: give one for each flow, with / between them");
    for (size_t i = 0; i < flows.size(); ++i)
    {
        const auto [from, to] = flows[i];
        Require(!routes[i].empty() && routes[i].front() == from && routes[i].back() == to,
                "path: must lead from " + std::to_string(from) + " to " + std::to_string(to));
    }
    return routes;
}

std::string
FormatRoutes(const Routes& routes)
{
    std::string text;
    for (const Path& path : routes)
    {
        const char* separator = text.empty() ? "" : "/";
        for (const int node : path)
        {
            text += separator;
            text += std::to_string(node);
            separator = "-";
        }
    }
    return text;
}

} // namespace compare
