// anypath beside AODV, OLSR and the best fixed routes, in a script that uses nothing of anypath but
// its helper: stock Wi-Fi, default attributes, and the same layout and flows for each protocol.
//
//   anypath-compare --scenario=lossy     45 fixed nodes under shadowing
//   anypath-compare --scenario=mobile    random waypoint under Friis loss
//   anypath-compare --scenario=clean     a lossless line; only adjacent nodes hear each other
//   anypath-compare --scenario=line      7 nodes at 15 m under Nakagami fading
//   anypath-compare --scenario=grid      4 x 4 nodes at 20 m under Nakagami fading
//   anypath-compare --scenario=room      20 nodes that all hear each other
//   anypath-compare --scenario=voice     voice packets beside a bulk flow on a clean line
//
// This file has the options and the output; compare/ has the simulation.

#include "compare/scenario.h"

#include "ns3/command-line.h"
#include "ns3/rng-seed-manager.h"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <sstream>
#include <stdexcept>

using namespace compare;

namespace
{

struct Options
{
    Scenario scenario;
    std::vector<std::string> protocols;
    int runs{5};
    std::string format{"table"};
};

Options
ParseOptions(int argc, char* argv[])
{
    Options options;
    Scenario& s = options.scenario;
    std::string protocols = "anypath,aodv,olsr";
    ns3::CommandLine cmd(__FILE__);
    cmd.Usage("Compares anypath with its rivals. An empty or -1 default is left to the scenario.");
    cmd.AddValue("scenario", "lossy, mobile, clean, line, grid, room or voice", s.name);
    cmd.AddValue(
        "protocols",
        "Which to run: anypath; overhear, link, ack, timer (anypath with that "
        "Coordination); exor, more, cope, core; aodv, olsr, fixed (the best static routes)",
        protocols);
    cmd.AddValue("runs", "The number of runs, from RngRun on", options.runs);
    cmd.AddValue("format", "table, or csv with a row for each run", options.format);
    cmd.AddValue("nodes", "The number of nodes", s.nodes);
    cmd.AddValue("side",
                 "The square's side in metres; 0 for 400 if lossy, 800 if mobile, 20 if room",
                 s.side);
    cmd.AddValue("speed", "The highest speed in m/s", s.speed);
    cmd.AddValue("fading", "Whether line and grid have Nakagami fading", s.fading);
    cmd.AddValue("standard", "802.11 b, g, a, n, ac or ax", s.standard);
    cmd.AddValue("manager", "ideal, minstrel, constant, or default for WifiHelper's", s.manager);
    cmd.AddValue("mode", "The constant manager's DataMode, such as OfdmRate24Mbps", s.mode);
    cmd.AddValue("transport", "udp or tcp", s.transport);
    cmd.AddValue("flows", "The number of flows; in the room, of sinks that all send to", s.flows);
    cmd.AddValue("size", "The bytes in a UDP packet", s.size);
    cmd.AddValue("segment", "The bytes in a TCP segment", s.segment);
    cmd.AddValue("rate", "The packets a second in a flow; unset, lines and grid saturate", s.rate);
    cmd.AddValue("load", "The packets a second in the whole room", s.load);
    cmd.AddValue("start", "The seconds before the traffic", s.start);
    cmd.AddValue("duration", "The seconds of traffic", s.duration);
    cmd.AddValue("ramp", "The first seconds of traffic, which goodput leaves out", s.ramp);
    cmd.AddValue("arp",
                 "The rivals' ARP caches: empty, filled, or permanent, with which AODV also learns "
                 "of the MAC's drops",
                 s.arp);
    cmd.AddValue("cure", "Whether the rivals are spared ns-3.37's ADDBA deadlock", s.cure);
    cmd.AddValue("path",
                 "The one route for fixed to run, such as 0,2,4,6; / between flows",
                 s.path);
    cmd.Parse(argc, argv);

    s = Resolve(s);
    Require(options.runs >= 1, "runs: at least 1 is needed");
    Require(IsOneOf(options.format, {"table", "csv"}),
            "format: '" + options.format + "' is neither table nor csv");
    std::istringstream names(protocols);
    for (std::string name; std::getline(names, name, ',');)
    {
        CheckProtocol(s, name);
        options.protocols.push_back(name);
    }
    Require(!options.protocols.empty(), "protocols: none is named");
    Require(s.path.empty() ||
                std::count(options.protocols.begin(), options.protocols.end(), "fixed") > 0,
            "path: only the protocol fixed takes one");
    return options;
}

void
PrintTableHead(const Options& options)
{
    const bool fixed = std::count(options.protocols.begin(), options.protocols.end(), "fixed") > 0;
    std::printf("protocol  delivery  delay ms  airtime ms/packet  frames/run  CPU s/run"
                "    Mbit/s  data frames/packet  out of order%s%s\n",
                options.scenario.name == "voice" ? "  voice delivery  voice delay ms" : "",
                fixed ? "  path of each run" : "");
}

void
PrintTableRow(const Options& options, const std::string& protocol, const Totals& totals)
{
    std::printf("%-8s  %8.4f  %8.1f  %17.2f  %10.0f  %9.2f  %8.3f  %18.2f  %12.4f",
                protocol.c_str(),
                totals.Delivery(),
                totals.DelayMs(),
                totals.AirtimeMsPerPacket(),
                static_cast<double>(totals.frames) / options.runs,
                totals.cpuSeconds / options.runs,
                totals.GoodputMbps(),
                totals.DataFramesPerPacket(),
                totals.OutOfOrderShare());
    if (options.scenario.name == "voice")
    {
        std::printf("  %14.4f  %14.2f", totals.VoiceDelivery(), totals.VoiceDelayMs());
    }
    std::printf("%s%s\n", totals.path.empty() ? "" : "  ", totals.path.c_str());
}

/// Empty where the number does not apply, or is a mean over nothing.
std::string
Field(double number, bool applies = true)
{
    char text[32];
    std::snprintf(text, sizeof text, "%.9g", number);
    return applies && !std::isnan(number) ? text : "";
}

void
PrintCsvRow(const Scenario& s, const std::string& protocol, const Totals& totals, bool withHead)
{
    const bool udp = s.transport == "udp";
    const bool voice = s.name == "voice";
    const std::pair<const char*, std::string> fields[]{
        {"scenario", s.name},
        {"nodes", Field(s.nodes)},
        {"side", Field(s.side, IsScattered(s))},
        {"speed", Field(s.speed, s.name == "mobile")},
        {"fading", Field(s.fading, IsOneOf(s.name, {"line", "grid"}))},
        {"standard", s.standard},
        {"manager", s.manager},
        {"mode", s.mode},
        {"transport", s.transport},
        {"flows", Field(s.flows)},
        {"size", Field(s.size, udp)},
        {"segment", Field(s.segment, !udp)},
        {"rate", Field(PacketRate(s), udp)},
        {"load", Field(s.load, s.name == "room")},
        {"start", Field(s.start)},
        {"duration", Field(s.duration)},
        {"ramp", Field(s.ramp)},
        {"arp", s.arp},
        {"cure", Field(s.cure)},
        {"protocol", protocol},
        {"run", std::to_string(ns3::RngSeedManager::GetRun())},
        {"offered", Field(totals.offered)},
        {"delivered", Field(totals.delivered)},
        {"delivery", Field(totals.Delivery())},
        {"delay_ms", Field(totals.DelayMs())},
        {"airtime_ms_per_packet", Field(totals.AirtimeMsPerPacket())},
        {"frames", Field(totals.frames)},
        {"cpu_s", Field(totals.cpuSeconds)},
        {"goodput_mbps", Field(totals.GoodputMbps())},
        {"data_frames_per_packet", Field(totals.DataFramesPerPacket())},
        {"out_of_order", Field(totals.OutOfOrderShare())},
        {"voice_delivery", Field(totals.VoiceDelivery())},
        {"voice_delay_ms", Field(totals.VoiceDelayMs())},
        {"voice_frames", Field(totals.voiceFrames, voice)},
        {"path", totals.path}};
    std::string head;
    std::string row;
    for (const auto& [name, value] : fields)
    {
        const std::string separator = head.empty() ? "" : ",";
        head += separator + name;
        row += separator + value;
    }
    if (withHead)
    {
        std::puts(head.c_str());
    }
    std::puts(row.c_str());
}

void
Compare(const Options& options)
{
    const bool csv = options.format == "csv";
    if (!csv)
    {
        PrintTableHead(options);
    }
    const uint64_t firstRun = ns3::RngSeedManager::GetRun();
    bool first = true;
    for (const std::string& protocol : options.protocols)
    {
        Totals sum;
        for (int run = 0; run < options.runs; ++run)
        {
            // What is printed so far must survive a crash in the next run.
            std::fflush(stdout);
            ns3::RngSeedManager::SetRun(firstRun + run);
            const Totals totals = Simulate(options.scenario, protocol);
            sum += totals;
            if (csv)
            {
                PrintCsvRow(options.scenario, protocol, totals, first);
            }
            first = false;
        }
        if (!csv)
        {
            PrintTableRow(options, protocol, sum);
        }
    }
}

} // namespace

int
main(int argc, char* argv[])
{
    try
    {
        Compare(ParseOptions(argc, argv));
    }
    catch (const std::invalid_argument& error)
    {
        std::fprintf(stderr, "anypath-compare: %s\n", error.what());
        return 2;
    }
}
