#ifndef ANYPATH_ATTRIBUTES_H
#define ANYPATH_ATTRIBUTES_H

#include "ns3/type-id.h"

#include <string>

namespace ns3
{

/// Gives a type one attribute for each parameter that the core lists for the protocol.
TypeId AddAnypathAttributes(TypeId type, const std::string& protocol);

/// An attribute value as the core reads it.
std::string AnypathAttributeText(const AttributeValue& value);

} // namespace ns3

#endif // ANYPATH_ATTRIBUTES_H
