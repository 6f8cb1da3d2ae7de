// A selection rule in C++: the strongest links that lead nearer, cheapest first.

#ifndef STRONGEST_HPP
#define STRONGEST_HPP

#include <anypath.hpp>

#include <algorithm>

inline std::vector<anypath::NodeId>
Strongest(const anypath::View& view)
{
    auto nearer = view.neighbours;
    const auto farther = [&](const auto& neighbour) { return neighbour.etx >= view.etx; };
    const auto stronger = [](const auto& a, const auto& b) { return a.delivery > b.delivery; };
    const auto cheaper = [](const auto& a, const auto& b) { return a.cost < b.cost; };
    nearer.erase(std::remove_if(nearer.begin(), nearer.end(), farther), nearer.end());
    std::stable_sort(nearer.begin(), nearer.end(), stronger);
    nearer.resize(std::min(nearer.size(), view.limit));
    std::stable_sort(nearer.begin(), nearer.end(), cheaper);

    std::vector<anypath::NodeId> candidates;
    for (const auto& neighbour : nearer)
    {
        candidates.push_back(neighbour.id);
    }
    return candidates;
}

// The same rule from strongest.c and from rust/src/lib.rs.
extern "C" anypath_status strongest_in_c(anypath_rule** rule);
extern "C" anypath_status strongest_in_rust(anypath_rule** rule);

inline std::map<std::string, anypath::Rule>
StrongestByLanguage()
{
    return {{"c", anypath::Rule(strongest_in_c)},
            {"c++", anypath::Rule("strongest", Strongest)},
            {"rust", anypath::Rule(strongest_in_rust)}};
}

#endif // STRONGEST_HPP
