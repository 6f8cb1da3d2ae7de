// Simulations that end with packets in every queue and on the air. Short, so that they can also
// run under valgrind.

#include "anypath-test-network.h"

#include "ns3/anypath-radio-helper.h"
#include "ns3/ipv4.h"

namespace ns3::anypath_test
{
namespace
{

template <typename Helper>
void
EndsMidway(Case& test, bool multicast)
{
    const Ipv4Address group(0xE1010101);
    const NodeContainer nodes = Line(4);
    AnypathRadioHelper radio;
    radio.Set("sigma", "0");
    radio.SetTwoRate(multicast);
    const auto devices = radio.Install(nodes);
    InstallStack(nodes, Helper());
    const auto addresses = Assign(devices);
    const Sink sink(nodes.Get(3), multicast ? group : Ipv4Address::GetAny());
    const Ipv4Address to = multicast ? group : addresses.GetAddress(3);
    Traffic{3, 2.5, 0.15}.Send(nodes.Get(0), to);
    Traffic{100, 3, 0.0001, 1000}.Send(nodes.Get(0), to);
    // A new address restarts a relay that holds packets.
    At(3.015, [&] {
        const auto ipv4 = nodes.Get(1)->GetObject<Ipv4>();
        ipv4->RemoveAddress(1, 0);
        ipv4->AddAddress(1, {"10.0.0.99", "255.255.0.0"});
    });
    RunUntil(3.03);
    EXPECT(sink.Total(), >, 0);
    EXPECT(sink.Total(), <, 50);
}

class TeardownSuite : public TestSuite
{
  public:
    TeardownSuite()
        : TestSuite("anypath-teardown")
    {
        AddTestCase(
            new Case("unicast", [](Case& test) { EndsMidway<AnypathHelper>(test, false); }));
        AddTestCase(new Case("MORP", [](Case& test) { EndsMidway<MorpHelper>(test, true); }));
        AddTestCase(new Case("ODMRP", [](Case& test) { EndsMidway<OdmrpHelper>(test, true); }));
        AddTestCase(new Case("ADMR", [](Case& test) { EndsMidway<AdmrHelper>(test, true); }));
    }
};

TeardownSuite g_teardownSuite;

} // namespace
} // namespace ns3::anypath_test
