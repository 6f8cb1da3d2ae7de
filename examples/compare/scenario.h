// What follows from a resolved scenario, short of building it in ns-3.

#ifndef ANYPATH_COMPARE_SCENARIO_H
#define ANYPATH_COMPARE_SCENARIO_H

#include "compare.h"

#include <initializer_list>
#include <vector>

namespace compare
{

struct Flow
{
    int from;
    int to;
};

/// Nodes in rows, numbered row by row.
struct Lattice
{
    int width;
    double spacing;
    double reach; ///< No frame gets further without the help of fading.

    double Distance(int a, int b) const;
};

bool IsOneOf(const std::string& word, std::initializer_list<const char*> words);

/// Throws std::invalid_argument with the complaint unless the condition holds.
void Require(bool condition, const std::string& complaint);

/// Whether the nodes stand at random in a square, and not on a lattice.
bool IsScattered(const Scenario& scenario);

/// Whether the flows offer more than the network can carry.
bool IsSaturated(const Scenario& scenario);

Lattice LatticeOf(const Scenario& scenario);

std::vector<Flow> FlowsOf(const Scenario& scenario);

/// The packets a second that each UDP flow offers.
double PacketRate(const Scenario& scenario);

} // namespace compare

#endif // ANYPATH_COMPARE_SCENARIO_H
