#ifndef ANYPATH_SIM_OPTIONS_H
#define ANYPATH_SIM_OPTIONS_H

#include "ns3/anypath-radio-helper.h"

#include <optional>
#include <string>

namespace sim
{

/// The command line of anypath-sim. What is left empty takes a default that depends on the rest.
struct Options
{
    ns3::AnypathRadioHelper radio;
    std::string protocol{"anypath"};
    std::string format{"table"};
    std::string source;
    std::string dest;
    std::string pairs;
    std::string pcap;
    uint32_t packets{400};
    uint32_t flows{1};
    uint32_t members{5};
    std::optional<uint32_t> sources;
    std::optional<uint32_t> groups;
    std::optional<uint32_t> lateMembers;
    std::optional<double> joinTime;
    std::optional<uint32_t> size;
    double interval{0.25};
    std::optional<double> warmup;
    std::optional<bool> twoRate;
    bool randomLayout{false};
    bool versionInfo{false};

    /// Whether the protocol is one of ns-3's own.
    bool IsBaseline() const;

    bool IsMulticast() const;

    /// The ns-3 type of the protocol; empty for AODV and OLSR.
    std::string RoutingType() const;

    /// The default of one of that type's attributes, after all overrides; empty if it has none.
    std::string Attribute(const std::string& name) const;
};

/// Reads the command line, and makes the protocol's options its attributes' defaults.
Options ParseOptions(int argc, char* argv[]);

} // namespace sim

#endif // ANYPATH_SIM_OPTIONS_H
