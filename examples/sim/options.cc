#include "options.h"

#include "ns3/anypath-compat.h"
#include "ns3/anypath-helper.h"
#include "ns3/config.h"
#include "ns3/string.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <sstream>
#include <stdexcept>
#include <vector>

using namespace ns3;

namespace sim
{

namespace
{

using Setter = std::function<void(const std::string&)>;

[[noreturn]] void
Refuse(const std::string& option, const std::string& value, const std::string& cause)
{
    throw std::runtime_error(option + ": '" + value + "' is not " + cause);
}

/// Adds an option that takes its text whole, spaces included. Empty text keeps the default.
void
Add(CommandLine& cmd, const char* name, const std::string& help, const char* shown, Setter set)
{
    const auto callback = [set](const std::string& value) {
        if (!value.empty())
        {
            set(value);
        }
        return true;
    };
    // sem passes back what stands in brackets, or the word None if ns-3 has left them out.
    cmd.AddValue(name,
                 *shown ? help : help + " []",
                 anypath_compat::OptionCallback(callback),
                 shown);
}

double
Number(const std::string& option, const std::string& text, double least, double most, bool whole)
{
    std::istringstream stream(text);
    double value = 0;
    if (!(stream >> value) || !stream.eof() || value < least || value > most ||
        (whole && value != std::floor(value)))
    {
        std::ostringstream range;
        range.precision(10);
        range << (whole ? "a whole" : "a") << " number from " << least << " to " << most;
        Refuse(option, text, range.str());
    }
    return value;
}

std::string
Listed(const std::vector<std::string>& words)
{
    std::string list;
    for (const auto& word : words)
    {
        list += (list.empty() ? "" : ", ") + word;
    }
    return list;
}

std::string
Choice(const std::string& option, const std::string& text, const std::vector<std::string>& words)
{
    if (std::find(words.begin(), words.end(), text) == words.end())
    {
        Refuse(option, text, "one of " + Listed(words));
    }
    return text;
}

bool
Flag(const std::string& option, const std::string& text)
{
    Choice(option, text, {"true", "false", "True", "False", "1", "0"});
    return text == "true" || text == "True" || text == "1";
}

void
AddScenarioOptions(CommandLine& cmd, Options& o)
{
    auto protocols = AnypathHelper::GetProtocols();
    protocols.insert(protocols.end(), {"aodv", "olsr"});
    Add(cmd, "protocol", Listed(protocols), "anypath", [&o, protocols](auto text) {
        o.protocol = Choice("protocol", text, protocols);
    });
    Add(cmd, "format", "table, json or csv", "table", [&](auto text) {
        o.format = Choice("format", text, {"table", "json", "csv"});
    });
    Add(cmd, "source", "The sending node; default the first", "", [&](auto id) { o.source = id; });
    Add(cmd, "dest", "The unicast destination; default the last", "", [&](auto id) {
        o.dest = id;
    });
    Add(cmd, "packets", "The packets that each source sends", "400", [&](auto text) {
        o.packets = Number("packets", text, 1, 1e7, true);
    });
    Add(cmd, "flows", "Unicast flows; all but the first join random nodes", "1", [&](auto text) {
        o.flows = Number("flows", text, 1, 1e4, true);
    });
    Add(cmd,
        "pairs",
        "The unicast flows, as 'a>b b>a', or 'random' for connected pairs",
        "",
        [&](auto text) { o.pairs = text; });
    Add(cmd, "members", "The members of each multicast group", "5", [&](auto text) {
        o.members = Number("members", text, 1, 1e4, true);
    });
    Add(cmd, "sources", "Multicast sources, the others at random; default 1", "", [&](auto text) {
        o.sources = Number("sources", text, 1, 1e4, true);
    });
    Add(cmd, "groups", "Multicast groups, dealt among the sources; default 1", "", [&](auto text) {
        o.groups = Number("groups", text, 1, 1e3, true);
    });
    Add(cmd, "late-members", "Members of each group that join late; default 0", "", [&](auto text) {
        o.lateMembers = Number("late-members", text, 0, 1e4, true);
    });
    Add(cmd,
        "join-time",
        "When they join, in seconds into the traffic; default half way",
        "",
        [&](auto text) { o.joinTime = Number("join-time", text, 0, 1e9, false); });
    Add(cmd, "size", "Bytes in a packet; default 512, or 64 for multicast", "", [&](auto text) {
        o.size = Number("size", text, 1, 65507, true);
    });
    Add(cmd, "interval", "The seconds between a source's packets", "0.25", [&](auto text) {
        o.interval = Number("interval", text, 1e-6, 100, false);
    });
    Add(cmd,
        "warmup",
        "Seconds before traffic; default 30 with beacons, else 1",
        "",
        [&](auto text) { o.warmup = Number("warmup", text, 0, 1e5, false); });
    Add(cmd, "two-rate", "Lossless 2 Mbit/s control; default for multicast", "", [&](auto text) {
        o.twoRate = Flag("two-rate", text);
    });
    Add(cmd, "bit-rate", "1, 2, 5.5 or 11 Mbit/s; default 11", "", [&](auto text) {
        o.radio.SetBitRate(Number("bit-rate", text, 1, 11, false));
    });
    Add(cmd,
        "sense-margin",
        "The dB by which sensing outreaches reception; default 0",
        "",
        [&](auto text) { o.radio.SetSenseMargin(Number("sense-margin", text, 0, 100, false)); });
    Add(cmd, "instants", "Whether the MAC has SIFS slots; default true", "", [&](auto text) {
        o.radio.SetInstants(Flag("instants", text));
    });
    Add(cmd,
        "coherence",
        "The seconds for which a link keeps its luck; default 0",
        "",
        [&](auto text) {
            o.radio.SetCoherenceTime(Seconds(Number("coherence", text, 0, 1e5, false)));
        });
    Add(cmd,
        "correlation",
        "How far receivers share their luck, to 1; default 0",
        "",
        [&](auto text) { o.radio.SetCorrelation(Number("correlation", text, 0, 1, false)); });
    Add(cmd, "pcap", "Write each radio's frames to PREFIX-node-device.pcap", "", [&](auto prefix) {
        o.pcap = prefix;
    });
    cmd.AddValue("version-info", "Print the versions of anypath and ns-3 as JSON", o.versionInfo);
}

bool
Mentions(int argc, char* argv[], const std::string& start)
{
    return std::any_of(argv + 1, argv + argc, [&](const std::string& argument) {
        return argument.rfind(start, 0) == 0 && (start.back() != '=' || argument != start);
    });
}

} // namespace

bool
Options::IsBaseline() const
{
    return protocol == "aodv" || protocol == "olsr";
}

bool
Options::IsMulticast() const
{
    return !IsBaseline() && AnypathHelper(protocol).IsMulticast();
}

std::string
Options::RoutingType() const
{
    return IsBaseline() ? "" : AnypathHelper(protocol).GetRoutingType().GetName();
}

std::string
Options::Attribute(const std::string& name) const
{
    TypeId::AttributeInformation attribute;
    if (RoutingType().empty() ||
        !TypeId::LookupByName(RoutingType()).LookupAttributeByName(name, &attribute))
    {
        return "";
    }
    return attribute.initialValue->SerializeToString(attribute.checker);
}

Options
ParseOptions(int argc, char* argv[])
{
    // The papers take the links as known; scripts that use the helpers measure them.
    for (const std::string& protocol : AnypathHelper::GetProtocols())
    {
        const std::string type = AnypathHelper(protocol).GetRoutingType().GetName();
        Config::SetDefaultFailSafe(type + "::Knowledge", StringValue("known"));
    }

    // Stored campaigns rely on the library's defaults.
    Config::SetDefault("ns3::AnypathRouting::RouteWait", StringValue("1000000s"));
    Config::SetDefault("ns3::AnypathRouting::QueueLength", StringValue("256"));
    Config::SetDefault("ns3::AnypathRouting::Coordination", StringValue("ack"));

    Options options;
    CommandLine cmd;
    cmd.Usage("Runs a routing protocol over 802.11b and prints delivery, cost and delay.\n"
              "Without network options it uses 30 random nodes and a diagonal of 400 m.");
    options.radio.AddOptions(cmd);
    AddScenarioOptions(cmd, options);
    std::map<std::string, std::string> attributes;
    const auto addAttribute = [&](const char* name, const char* attribute, const char* help) {
        Add(cmd, name, help, "", [&, attribute](auto text) { attributes[attribute] = text; });
    };
    addAttribute("algorithm", "Algorithm", "The selection rule; default optimal, or exor for morp");
    addAttribute("candidates", "Candidates", "The most candidates, or all; default 3");
    addAttribute("coordination",
                 "Coordination",
                 "ideal, timer, ack, link, overhear, sdf, rts-cts or mac; default ack");
    addAttribute("knowledge", "Knowledge", "known or measured; default known");
    addAttribute("max-transmissions", "MaxTransmissions", "The most transmissions at one hop");
    cmd.Parse(argc, argv);
    if (cmd.GetNExtraNonOptions() > 0)
    {
        Refuse("argument", cmd.GetExtraNonOption(0), "an option; write options as --name=value");
    }

    if (attributes.count("Candidates") != 0)
    {
        attributes["SmallCandidates"] = attributes["Candidates"];
    }
    for (auto [name, value] : attributes)
    {
        // One command line serves every protocol, so each takes the options that it has.
        const bool unicastsOnly =
            name == "Coordination" && options.protocol == "morp" && value != "mac";
        if (!options.Attribute(name).empty() && !unicastsOnly)
        {
            if (name == "MaxTransmissions")
            {
                const uint32_t limit = Number("max-transmissions", value, 1, 1e6, true);
                value = std::to_string(limit);
            }
            Config::SetDefault(options.RoutingType() + "::" + name, StringValue(value));
        }
    }

    const auto given = [&](const char* start) { return Mentions(argc, argv, start); };
    options.randomLayout = given("--layout=random");
    if (!given("--links=") && !given("--positions=") && !given("--layout="))
    {
        options.randomLayout = true;
        options.radio.Set("layout", "random");
    }
    if (!given("--links=") && !given("--positions="))
    {
        if (!given("--nodes="))
        {
            options.radio.Set("nodes", "30");
        }
        if (!given("--diagonal="))
        {
            options.radio.Set("diagonal", "400");
        }
    }
    return options;
}

} // namespace sim
