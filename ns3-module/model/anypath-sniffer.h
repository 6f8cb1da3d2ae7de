#ifndef ANYPATH_SNIFFER_H
#define ANYPATH_SNIFFER_H

#include "anypath-traces.h"

#include "ns3/wifi-mpdu.h"
#include "ns3/wifi-phy.h"

#include <functional>
#include <vector>

namespace ns3
{

/// A frame that a PHY has received intact.
struct AnypathSniffed
{
    WifiMacHeader GetHeader() const;

    /// A copy of what follows the header, perhaps with a checksum and padding at its end.
    Ptr<Packet> GetBody() const;

    /// Has the frame's tags.
    Ptr<const Packet> packet;
    /// If there is none, the packet is the whole frame.
    Ptr<const WifiMpdu> mpdu;
    bool subframe{false};
};

using AnypathSniffListener =
    std::function<void(const AnypathSniffed&, const WifiTxVector&, SignalNoiseDbm)>;

/// A PHY that shows its frames as they are, where MonitorSnifferRx would serialise each anew at
/// every receiver.
struct AnypathTap
{
    std::vector<const AnypathSniffListener*> listeners;
};

/// Shows each intact frame or subframe once, which promiscuous mode does not.
class AnypathSniffer
{
  public:
    AnypathSniffer(Ptr<WifiPhy> phy, AnypathSniffListener listener);
    ~AnypathSniffer();

  private:
    void Monitored(Ptr<const Packet> packet,
                   uint16_t,
                   WifiTxVector vector,
                   MpduInfo info,
                   SignalNoiseDbm power,
                   uint16_t);

    Ptr<WifiPhy> m_phy;
    AnypathSniffListener m_listener;
    AnypathTraces m_traces;
};

} // namespace ns3

#endif // ANYPATH_SNIFFER_H
