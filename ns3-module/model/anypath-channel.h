#ifndef ANYPATH_CHANNEL_H
#define ANYPATH_CHANNEL_H

// The parts of the radio helper's channel that ns-3 lacks.

#include "anypath-bridge.h"

#include "ns3/propagation-loss-model.h"
#include "ns3/random-variable-stream.h"
#include "ns3/wifi-default-protection-manager.h"
#include "ns3/wifi-ppdu.h"
#include "ns3/wifi-psdu.h"
#include "ns3/wifi-tx-vector.h"

#include <optional>
#include <unordered_map>

namespace ns3
{

/// The draws of a channel whose losses depend on one another.
class AnypathFading
{
  public:
    /// Throws unless the correlation is from 0 to 1.
    AnypathFading(Time coherence, double correlation);

    /// A frame crosses a link if this is below its delivery probability.
    double Draw(UniformRandomVariable& seeds, Ptr<MobilityModel> a, Ptr<MobilityModel> b);
    /// The same as shadowing, in standard deviations.
    double Gain(UniformRandomVariable& seeds, Ptr<MobilityModel> a, Ptr<MobilityModel> b);

  private:
    /// Seeded at the first frame, by when the script has assigned its streams.
    anypath::ffi::Fading& Core(UniformRandomVariable& seeds);
    uint32_t IdOf(Ptr<MobilityModel> place);

    Time m_coherence;
    double m_correlation;
    std::optional<rust::Box<anypath::ffi::Fading>> m_core;
    std::unordered_map<const MobilityModel*, uint32_t> m_ids;
};

/// Log-normal shadowing from those draws.
class AnypathShadowingLossModel : public PropagationLossModel
{
  public:
    static TypeId GetTypeId();

    void Configure(AnypathFading fading, double sigmaDb);

  private:
    double DoCalcRxPower(double rxDbm, Ptr<MobilityModel> a, Ptr<MobilityModel> b) const override;
    int64_t DoAssignStreams(int64_t stream) override;

    mutable std::optional<AnypathFading> m_fading;
    Ptr<UniformRandomVariable> m_random{CreateObject<UniformRandomVariable>()};
    double m_sigmaDb{0};
};

/// Lets each frame cross a directed link with that link's probability. A frame that does arrives
/// at one fixed power; one that does not causes neither interference nor carrier sense.
class AnypathTableLossModel : public PropagationLossModel
{
  public:
    static TypeId GetTypeId();

    void SetPower(double receivedDbm);
    /// The power of a frame that a link loses; silence unless set.
    void SetLostPower(double lostDbm);
    void SetDelivery(Ptr<MobilityModel> from, Ptr<MobilityModel> to, double delivery);
    void SetFading(std::optional<AnypathFading> fading);

  private:
    double DoCalcRxPower(double txDbm, Ptr<MobilityModel> a, Ptr<MobilityModel> b) const override;
    int64_t DoAssignStreams(int64_t stream) override;

    // Plain pointers, or the nodes would keep the channel alive and the channel the nodes.
    template <typename Value>
    using ByNode = std::unordered_map<const MobilityModel*, Value>;
    ByNode<ByNode<double>> m_links;
    Ptr<UniformRandomVariable> m_random{CreateObject<UniformRandomVariable>()};
    mutable std::optional<AnypathFading> m_fading;
    double m_receivedDbm{0};
    std::optional<double> m_lostDbm;
};

/// The channel of the two-rate radio: a basic-rate frame never arrives below the threshold.
class AnypathBasicRateLossModel : public PropagationLossModel
{
  public:
    static TypeId GetTypeId();

    void SetFloor(double receivedDbm);

    /// For every PHY's PhyTxPsduBegin, which fires just before the channel asks for the loss.
    void NotifyTx(WifiConstPsduMap psdus, WifiTxVector vector, double watts);

  private:
    double DoCalcRxPower(double rxDbm, Ptr<MobilityModel> a, Ptr<MobilityModel> b) const override;
    int64_t DoAssignStreams(int64_t stream) override;

    double m_floorDbm{0};
    bool m_basicRate{false};
};

/// The MAC of the two-rate radio. This is the only hook that sees a broadcast together with its
/// rate; changing NonUnicastMode would hit whichever frame is next in the queue.
class AnypathBasicRateManager : public WifiDefaultProtectionManager
{
  public:
    static TypeId GetTypeId();

    static WifiMode GetMode();

    std::unique_ptr<WifiProtection> TryAddMpdu(Ptr<const WifiMpdu> mpdu,
                                               const WifiTxParameters& parameters) override;
};

} // namespace ns3

#endif // ANYPATH_CHANNEL_H
