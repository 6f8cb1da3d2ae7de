#include "anypath-protocols.h"

#include "anypath-attributes.h"

namespace ns3
{

#define ANYPATH_DEFINE_PROTOCOL(Type, name)                                                        \
    NS_OBJECT_ENSURE_REGISTERED(Type);                                                             \
    Type::Type()                                                                                   \
        : AnypathRoutingProtocol(name)                                                             \
    {                                                                                              \
    }                                                                                              \
    TypeId Type::GetTypeId()                                                                       \
    {                                                                                              \
        static TypeId tid = AddAnypathAttributes(TypeId("ns3::" #Type)                             \
                                                     .SetParent<AnypathRoutingProtocol>()          \
                                                     .SetGroupName("Anypath")                      \
                                                     .AddConstructor<Type>(),                      \
                                                 name);                                            \
        return tid;                                                                                \
    }

ANYPATH_DEFINE_PROTOCOL(AnypathRouting, "anypath")
ANYPATH_DEFINE_PROTOCOL(MorpRouting, "morp")
ANYPATH_DEFINE_PROTOCOL(OdmrpRouting, "odmrp")
ANYPATH_DEFINE_PROTOCOL(AdmrRouting, "admr")

} // namespace ns3
