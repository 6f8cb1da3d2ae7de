#ifndef ANYPATH_ATTRIBUTE_READER_H
#define ANYPATH_ATTRIBUTE_READER_H

#include "ns3/attribute.h"
#include "ns3/type-id.h"

namespace ns3
{

/// Reads an attribute that has no getter, without the search by name of GetAttribute.
template <typename Value>
class AnypathAttributeReader
{
  public:
    AnypathAttributeReader(TypeId type, const std::string& name)
    {
        if (TypeId::AttributeInformation attribute; type.LookupAttributeByName(name, &attribute))
        {
            m_accessor = attribute.accessor;
        }
    }

    /// An empty value if this version of ns-3 lacks the attribute.
    Value operator()(const ObjectBase& object) const
    {
        Value value;
        if (m_accessor)
        {
            m_accessor->Get(&object, value);
        }
        return value;
    }

  private:
    Ptr<const AttributeAccessor> m_accessor;
};

} // namespace ns3

#endif // ANYPATH_ATTRIBUTE_READER_H
