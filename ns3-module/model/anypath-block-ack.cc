#include "anypath-block-ack.h"

#include "ns3/ctrl-headers.h"
#include "ns3/ht-frame-exchange-manager.h"
#include "ns3/recipient-block-ack-agreement.h"
#include "ns3/simulator.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"

#include <utility>

namespace ns3
{

namespace
{

/// Reaches the protected state of a frame exchange manager. Never instantiated.
template <typename Manager>
struct Recipient : Manager
{
    template <typename Self = Recipient>
    static auto Pending(Manager* manager) -> decltype(&(manager->*&Self::m_pendingAgreements))
    {
        return &(manager->*&Self::m_pendingAgreements);
    }

    static void Establish(Manager* manager, Mac48Address originator, uint8_t tid)
    {
        const std::pair key(originator, tid);
        auto& established = manager->*&Recipient::m_agreements;
        if (established.count(key) != 0 || Pending(manager)->count(key) == 0)
        {
            return;
        }
        established.insert(Pending(manager)->extract(key));
        if (const auto response = (manager->*&Recipient::m_pendingAddBaResp).extract(key))
        {
            (manager->*&Recipient::DequeueMpdu)(response.mapped());
        }
    }
};

/// Watches each MPDU as its reception begins, before the manager can mistake an aggregate's parts
/// for single frames.
template <typename Manager>
class Mender : public Object
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("ns3::AnypathBlockAckMender").SetParent<Object>().SetGroupName("Anypath");
        return tid;
    }

    explicit Mender(Manager* manager)
        : m_manager(manager)
    {
    }

    void NotifyRxBegin(Ptr<const Packet> packet, RxPowerWattPerChannelBand)
    {
        if (Recipient<Manager>::Pending(m_manager)->empty())
        {
            return;
        }
        const bool aggregated = std::exchange(m_lastBegan, Simulator::Now()) == Simulator::Now();
        const auto frame = packet->Copy();
        WifiMacHeader header;
        frame->RemoveHeader(header);
        if (header.GetAddr1() != m_manager->GetAddress())
        {
            return;
        }
        if (CtrlBAckRequestHeader request; header.IsBlockAckReq())
        {
            frame->PeekHeader(request);
            Recipient<Manager>::Establish(m_manager, header.GetAddr2(), request.GetTidInfo());
        }
        else if (header.IsQosData() && aggregated)
        {
            Recipient<Manager>::Establish(m_manager, header.GetAddr2(), header.GetQosTid());
        }
    }

  private:
    Manager* m_manager;
    Time m_lastBegan;
};

template <typename Manager, typename = decltype(Recipient<Manager>::Pending(nullptr))>
void
Mend(Manager* manager, Ptr<WifiNetDevice> device)
{
    if (manager && !device->GetObject<Mender<Manager>>())
    {
        const auto mender = CreateObject<Mender<Manager>>(manager);
        device->AggregateObject(mender);
        device->GetPhy()->TraceConnectWithoutContext(
            "PhyRxBegin",
            MakeCallback(&Mender<Manager>::NotifyRxBegin, PeekPointer(mender)));
    }
}

/// For the versions that hold no agreement pending.
[[maybe_unused]] void
Mend(void*, Ptr<WifiNetDevice>)
{
}

} // namespace

void
AnypathMendBlockAck(Ptr<WifiNetDevice> device)
{
    const auto exchanges = device->GetMac()->GetFrameExchangeManager();
    Mend(dynamic_cast<HtFrameExchangeManager*>(PeekPointer(exchanges)), device);
}

} // namespace ns3
