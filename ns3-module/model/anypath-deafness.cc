#include "anypath-deafness.h"

#include "anypath-tags.h"

#include "ns3/error-model.h"
#include "ns3/pointer.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"

namespace ns3
{

namespace
{

/// Corrupts confirmed frames, beside what the script's own model does.
class Deafness : public ErrorModel
{
  public:
    Deafness(Ptr<ErrorModel> own, bool untaggedToo)
        : own(own),
          m_untaggedToo(untaggedToo)
    {
    }

    const Ptr<ErrorModel> own;

  private:
    bool DoCorrupt(Ptr<Packet> packet) override
    {
        AnypathFrameTag tag;
        return (packet->PeekPacketTag(tag) ? tag.IsConfirmed() : m_untaggedToo) ||
               (own && own->IsCorrupt(packet));
    }

    void DoReset() override
    {
    }

    bool m_untaggedToo;
};

} // namespace

void
AnypathSetDeaf(Ptr<WifiNetDevice> device, bool deaf)
{
    const auto phy = device->GetPhy();
    PointerValue attribute;
    phy->GetAttribute("PostReceptionErrorModel", attribute);
    const auto model = attribute.Get<ErrorModel>();
    const auto ours = DynamicCast<Deafness>(model);
    if (deaf && !ours)
    {
        // An A-MSDU has no tags to tell what is in it.
        bool amsdus = false;
        for (const AcIndex index : {AC_BE, AC_BK, AC_VI, AC_VO})
        {
            amsdus = amsdus || device->GetMac()->GetMaxAmsduSize(index) > 0;
        }
        phy->SetPostReceptionErrorModel(CreateObject<Deafness>(model, amsdus));
    }
    else if (!deaf && ours)
    {
        phy->SetPostReceptionErrorModel(ours->own);
    }
}

} // namespace ns3
