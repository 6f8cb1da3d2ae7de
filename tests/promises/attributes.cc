// Lists the protocols' attributes with the types of their values, and the trace sources that take
// a sink of their released signature. ns-3 aborts on a sink that does not fit.

#include "ns3/anypath-module.h"
#include "ns3/object-factory.h"

#include <iostream>

using namespace ns3;

namespace
{

template <typename... Arguments>
void
Sink(Ptr<const Packet>, Arguments...)
{
}

template <typename... Arguments>
void
ListTrace(Ptr<Object> protocol, const char* name)
{
    if (protocol->TraceConnectWithoutContext(name, MakeCallback(&Sink<Arguments...>)))
    {
        std::cout << protocol->GetInstanceTypeId().GetName() << " trace " << name << '\n';
    }
}

void
List(TypeId type)
{
    for (TypeId owner = type; owner.HasParent(); owner = owner.GetParent())
    {
        for (size_t i = 0; i < owner.GetAttributeN(); ++i)
        {
            // Config::SetDefault finds an attribute only under the name of its owner.
            const auto attribute = owner.GetAttribute(i);
            std::cout << type.GetName() << " attribute " << owner.GetName()
                      << "::" << attribute.name << ' ' << attribute.checker->GetValueTypeName()
                      << '\n';
        }
    }
    const auto protocol = ObjectFactory(type.GetName()).Create();
    using Id = const AnypathPacketId&;
    ListTrace<const AnypathFrameInfo&>(protocol, "Tx");
    ListTrace<Id>(protocol, "Originate");
    ListTrace<Id, uint32_t>(protocol, "Forward");
    ListTrace<Id>(protocol, "Suppress");
    ListTrace<Id, uint32_t>(protocol, "Deliver");
    ListTrace<Id, const std::string&>(protocol, "Drop");
    protocol->Dispose();
}

} // namespace

int
main()
{
    List(AnypathRouting::GetTypeId());
    List(MorpRouting::GetTypeId());
    List(OdmrpRouting::GetTypeId());
    List(AdmrRouting::GetTypeId());
}
