#ifndef ANYPATH_RADIO_HELPER_H
#define ANYPATH_RADIO_HELPER_H

#include "ns3/command-line.h"
#include "ns3/net-device-container.h"
#include "ns3/node-container.h"
#include "ns3/nstime.h"

#include <memory>
#include <string>

namespace ns3
{

/**
 * Sets up ad hoc 802.11b at 11 Mbit/s so that frames arrive with a known probability: the
 * shadowing model's p(d), or that of a measured link table if the option "links" is set.
 * Protocols with Knowledge=known take their links from it.
 *
 * Its options are the network options of the anypath command, without the dashes. A mistake
 * throws a std::exception whose message names it.
 */
class AnypathRadioHelper
{
  public:
    AnypathRadioHelper();
    ~AnypathRadioHelper();
    AnypathRadioHelper(AnypathRadioHelper&&) noexcept;
    AnypathRadioHelper& operator=(AnypathRadioHelper&&) noexcept;

    /// Sets an option such as "radio", "beta", "links" or "min-delivery".
    void Set(const std::string& option, const std::string& value);

    /// Offers every option on a command line. A random layout's seed is RngRun unless set.
    void AddOptions(CommandLine& cmd);

    /// The radio of thesis section 7.6: control frames go at 2 Mbit/s and reach every node.
    void SetTwoRate(bool twoRate);

    /// The bit rate in Mbit/s: 1, 2, 5.5 or 11, which it is unless set. The links stay as they are.
    void SetBitRate(double megabits);

    /// A frame that is too weak to receive, by no more than this many dB, still keeps the medium
    /// busy; zero unless set. So does then every frame that a link of a table loses.
    void SetSenseMargin(double decibels);

    /// Whether the MAC is AnypathMacHelper's, which can send at exact instants. It is unless set.
    void SetInstants(bool instants);

    /// A pair of nodes keeps one draw of its link, both ways, for this long. With zero, the
    /// default, each frame draws anew.
    void SetCoherenceTime(Time coherence);

    /// The probability that a receiver takes the draw which the frame's other receivers share
    /// (thesis section 2.9); zero unless set. Each link still delivers its share.
    void SetCorrelation(double correlation);

    /// Creates and places the nodes of the file or layout that the options name.
    NodeContainer CreateNodes();

    /// The index of a node of that file or layout, by its id.
    uint32_t FindNode(const std::string& id);

    /// The id of a node of that file or layout, by its index.
    std::string GetNodeId(uint32_t index);

    /// Whether usable links lead from one node of that file or layout to another.
    bool IsConnected(uint32_t source, uint32_t destination);

    /// The Markov mean of the transmissions between them; NaN where delivery is not certain.
    double Predict(uint32_t source,
                   uint32_t destination,
                   const std::string& algorithm = "optimal",
                   const std::string& candidates = "3");

    /// Gives the nodes a radio each, on one new channel. Under shadowing they may be your own
    /// nodes, and may move; for a link table they are the table's nodes in order.
    NetDeviceContainer Install(const NodeContainer& nodes);

    /// Fixes the random streams of the devices and their channel, and returns the number used.
    int64_t AssignStreams(const NetDeviceContainer& devices, int64_t stream) const;

  private:
    struct State;
    std::unique_ptr<State> m_state;
};

} // namespace ns3

#endif // ANYPATH_RADIO_HELPER_H
