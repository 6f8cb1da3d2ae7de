// The benchmark as a library, for anypath-compare and for tests. It includes nothing of ns-3.

#ifndef ANYPATH_COMPARE_H
#define ANYPATH_COMPARE_H

#include <cstdint>
#include <string>

namespace compare
{

/// Leaves a number to the scenario, as an empty string does a word.
constexpr int AUTO = -1;

/// Everything about a run but its protocol and its seed. `--PrintHelp` describes the fields.
struct Scenario
{
    std::string name{"lossy"};
    int nodes{AUTO};
    double side{0};
    double speed{20};
    bool fading{true};

    std::string standard;
    std::string manager;
    std::string mode;

    std::string transport{"udp"};
    int flows{AUTO};
    int size{AUTO};
    int segment{1448};
    double rate{AUTO};
    double load{300};
    double start{30};
    double duration{AUTO};
    double ramp{AUTO};

    std::string arp;
    bool cure{true};
    std::string path;
};

/// What one run measured, or several added up.
///
/// Saturating flows never drain, so their packets and frames are counted from the end of the ramp
/// to the end of the traffic. Other flows are counted whole, with time to drain. Lossy and mobile
/// also count the frames before the traffic. A TCP packet is a segment's worth of bytes.
struct Totals
{
    uint64_t offered{0};
    uint64_t delivered{0};
    uint64_t outOfOrder{0}; ///< Arrived after a later one; for TCP, below the socket.
    double delaySeconds{0}; ///< Summed over the delivered packets.

    uint64_t windowBytes{0}; ///< What the sinks read between the ramp and the traffic's end.
    double windowSeconds{0};

    uint64_t frames{0}; ///< Transmissions of any kind; an A-MPDU is one.
    /// MPDUs that carry the flows' bytes, retries included. NaN if the protocol mixes them.
    double dataFrames{0};
    double airtimeSeconds{0};

    uint64_t voiceOffered{0};
    uint64_t voiceDelivered{0};
    uint64_t voiceFrames{0}; ///< MPDUs with a voice packet that were sent in AC_VO.
    double voiceDelaySeconds{0};

    double cpuSeconds{0};
    std::string path; ///< The routes of `fixed`, in a form that Scenario::path takes.

    Totals& operator+=(const Totals& other);

    // A mean over nothing is NaN.
    double Delivery() const;
    double DelayMs() const;
    double AirtimeMsPerPacket() const;
    double GoodputMbps() const;
    double DataFramesPerPacket() const;
    double OutOfOrderShare() const;
    double VoiceDelivery() const;
    double VoiceDelayMs() const;
};

/// Fills in what was left to the scenario. Throws std::invalid_argument for a bad setting.
Scenario Resolve(Scenario scenario);

/// Throws std::invalid_argument unless the protocol can run in this resolved scenario.
void CheckProtocol(const Scenario& scenario, const std::string& protocol);

/// Resolves the scenario and runs it under the current RngRun. Without a path, `fixed` runs many
/// and returns the best.
Totals Simulate(const Scenario& scenario, const std::string& protocol);

} // namespace compare

#endif // ANYPATH_COMPARE_H
