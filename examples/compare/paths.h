// The fixed routes that are worth trying.

#ifndef ANYPATH_COMPARE_PATHS_H
#define ANYPATH_COMPARE_PATHS_H

#include "scenario.h"

namespace compare
{

/// The nodes from a flow's source to its sink.
using Path = std::vector<int>;

/// One path for each flow.
using Routes = std::vector<Path>;

/// A flow's plausible paths, the likeliest first.
std::vector<Path> Shortlist(const Scenario& scenario, Flow flow);

/// Reads Scenario::path. Throws std::invalid_argument unless it fits the flows.
Routes ParseRoutes(const Scenario& scenario);

/// Writes "0-2-4/1-3", which can stand in a CSV field.
std::string FormatRoutes(const Routes& routes);

} // namespace compare

#endif // ANYPATH_COMPARE_PATHS_H
