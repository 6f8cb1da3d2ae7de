#ifndef ANYPATH_WIFI_CHANNEL_H
#define ANYPATH_WIFI_CHANNEL_H

#include "ns3/yans-wifi-channel.h"
#include "ns3/yans-wifi-phy.h"

#include <vector>

namespace ns3
{

/// A Yans channel that schedules a frame only at the radios that it reaches. It draws the same
/// losses in the same order as ns-3's, so a seed gives the same run on both.
class AnypathWifiChannel : public YansWifiChannel
{
  public:
    static TypeId GetTypeId();

    /// Names one of the radio helper's PHYs, in the order in which they were put on the channel.
    void Enrol(Ptr<YansWifiPhy> phy);

    /// Whether a script has put other PHYs on the channel, of which we know nothing.
    bool HasStrangers() const;

    /// Takes the place of Send, which is not virtual.
    void Spread(Ptr<YansWifiPhy> sender, Ptr<const WifiPpdu> ppdu, double txDbm);

  private:
    std::vector<Ptr<YansWifiPhy>> m_members;
};

} // namespace ns3

#endif // ANYPATH_WIFI_CHANNEL_H
