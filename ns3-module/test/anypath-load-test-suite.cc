// Small versions of anypath-compare's scenarios: stock Wi-Fi under load, beside the best rival.

#include "../../examples/compare/compare.h"
#include "anypath-test-network.h"

#include "ns3/rng-seed-manager.h"

#include <cstdlib>
#include <iostream>

namespace ns3::anypath_test
{
namespace
{

using compare::Scenario;
using compare::Totals;

Totals
Run(const Scenario& scenario, const std::string& protocol, uint64_t runs = 1)
{
    Totals totals;
    const uint64_t first = RngSeedManager::GetRun();
    for (uint64_t run = first; run < first + runs; ++run)
    {
        RngSeedManager::SetRun(run);
        totals += compare::Simulate(scenario, protocol);
    }
    RngSeedManager::SetRun(first);
    return totals;
}

Scenario
Named(const std::string& name,
      const std::string& standard = "",
      const std::string& transport = "udp")
{
    Scenario scenario;
    scenario.name = name;
    scenario.standard = standard;
    scenario.transport = transport;
    return scenario;
}

void
ExpectGoodput(Case& test, const Totals& ours, double rivalMbps, double ratio)
{
    std::cout << test.GetName() << ": " << ours.GoodputMbps() << " against " << rivalMbps << '\n';
    EXPECT(rivalMbps, >, 0);
    EXPECT(ours.GoodputMbps(), >=, ratio * rivalMbps);
}

void
CleanLine(Case& test, Scenario scenario, const std::string& manager, int nodes)
{
    scenario.manager = manager;
    scenario.nodes = nodes;
    scenario.start = 15;
    const double rival =
        std::max(Run(scenario, "aodv").GoodputMbps(), Run(scenario, "olsr").GoodputMbps());
    ExpectGoodput(test, Run(scenario, "anypath"), rival, 0.9);
}

/// The paths are those that anypath-compare's search finds best.
Totals
BeatsFixedRoutes(Case& test, Scenario scenario, const std::string& protocol, double ratio)
{
    // `link` takes a slower path in about one run of four, so its ratio deviates by more from run
    // to run than its mean exceeds the bound.
    const uint64_t runs = protocol == "link" ? 24 : 3;
    scenario.duration = scenario.transport == "tcp" ? 6 : 3;
    const Totals ours = Run(scenario, protocol, runs);
    scenario.path = scenario.name == "line" ? "0,2,4,6" : "0,5,10,15";
    ExpectGoodput(test, ours, Run(scenario, "fixed", runs).GoodputMbps(), ratio);
    return ours;
}

void
Room(Case& test, const std::string& protocol, double load)
{
    Scenario scenario = Named("room");
    scenario.load = load;
    scenario.start = 12;
    scenario.duration = 3;
    ExpectGoodput(test, Run(scenario, protocol), Run(scenario, "olsr").GoodputMbps(), 0.9);
}

void
VoiceBesideBulk(Case& test)
{
    Scenario scenario = Named("voice");
    scenario.start = 15;
    const Totals ours = Run(scenario, "anypath");
    EXPECT(ours.voiceDelivered, ==, 40);
    EXPECT(ours.voiceFrames, >=, 80);
    EXPECT(ours.VoiceDelayMs(), <=, 2 * Run(scenario, "olsr").VoiceDelayMs());
}

void
LightTraffic(Case& test, const std::string& name)
{
    Scenario scenario = Named(name);
    scenario.nodes = 24;
    scenario.side = name == "lossy" ? 300 : 500;
    scenario.duration = 15;
    // From one layout to the next, the difference varies by about as much as its mean. Among moving
    // nodes it varies by half as much again, so that three standard errors take twenty layouts.
    const uint64_t runs = name == "mobile" ? 20 : 5;
    const Totals ours = Run(scenario, "anypath", runs);
    const Totals ack = Run(scenario, "ack", runs);
    EXPECT(ours.delivered, >=, ack.delivered);
    EXPECT(ours.DelayMs(), <=, ack.DelayMs());
    EXPECT(ours.AirtimeMsPerPacket(), <=, ack.AirtimeMsPerPacket());
}

class LoadSuite : public TestSuite
{
  public:
    LoadSuite()
        : TestSuite("anypath-load")
    {
        AddClean("b", "ideal", "tcp", 2);
        AddClean("g", "minstrel", "udp", 3);
        AddClean("a", "constant", "tcp", 4);
        AddClean("n", "ideal", "tcp", 3);
        AddClean("n", "minstrel", "udp", 7);
        AddClean("ac", "constant", "udp", 3);
        AddClean("ax", "ideal", "tcp", 2);

        Scenario faster = Named("grid");
        faster.mode = "OfdmRate24Mbps";
        AddFading("line at 6 Mbps", Named("line"), "anypath", 1.3);
        AddFading("grid at 24 Mbps", faster, "anypath", 1.2);
        AddFading("line on 802.11n", Named("line", "n"), "anypath", 1.0);
        AddTestCase(new Case("fading line with TCP", [](Case& test) {
            const Totals ours = BeatsFixedRoutes(test, Named("line", "a", "tcp"), "anypath", 1.0);
            // TCP's own retransmissions count too. Of UDP's packets here, most are overtaken.
            EXPECT(ours.OutOfOrderShare(), <, 0.01);
        }));

        AddTestCase(new Case("overloaded room", [](Case& test) { Room(test, "anypath", 2400); }));
        AddTestCase(new Case("busy room under ack", [](Case& test) { Room(test, "ack", 300); }));
        AddTestCase(new Case("voice beside bulk", VoiceBesideBulk));
        AddTestCase(new Case("lossy", [](Case& test) { LightTraffic(test, "lossy"); }));

        // These two need twenty seeds and more, and take longer than all the others together.
        if (std::getenv("ANYPATH_FEW_SEEDS"))
        {
            std::cout << "link and mobile skipped: ANYPATH_FEW_SEEDS is set\n";
            return;
        }
        AddFading("line with link", Named("line"), "link", 0.9);
        AddTestCase(new Case("mobile", [](Case& test) { LightTraffic(test, "mobile"); }));
    }

  private:
    void AddClean(std::string standard, std::string manager, std::string transport, int nodes)
    {
        AddTestCase(
            new Case("clean " + standard + " " + manager + " " + transport, [=](Case& test) {
                CleanLine(test, Named("clean", standard, transport), manager, nodes);
            }));
    }

    void AddFading(const std::string& name, Scenario scenario, std::string protocol, double ratio)
    {
        AddTestCase(new Case("fading " + name, [=](Case& test) {
            BeatsFixedRoutes(test, scenario, protocol, ratio);
        }));
    }
};

LoadSuite g_loadSuite;

} // namespace
} // namespace ns3::anypath_test
