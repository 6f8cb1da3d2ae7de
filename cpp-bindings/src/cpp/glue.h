// Conversions between anypath.hpp's standard types and the bridge's.

#ifndef ANYPATH_GLUE_H
#define ANYPATH_GLUE_H

#include "anypath-bindings/src/bridge.rs.h"
#include "anypath.hpp"
#include "rust/cxx.h"

#include <cmath>

namespace anypath::detail
{

struct Access
{
    static std::shared_ptr<void>& Core(Handle& handle)
    {
        return handle.m_core;
    }

    static void* Core(const Handle& handle)
    {
        return handle.m_core.get();
    }
};

/// The object of the bridge behind a handle.
template <typename T>
T&
Core(const Handle& handle)
{
    void* const core = Access::Core(handle);
    if (!core)
    {
        throw Error("the node has been moved from");
    }
    return *static_cast<T*>(core);
}

/// Throws what a call of anypath.h was refused for.
inline void
Check(anypath_status status)
{
    if (status != ANYPATH_OK)
    {
        throw Error(anypath_last_error());
    }
}

inline uint64_t
Nanos(Time time)
{
    if (time < Time::zero())
    {
        throw Error("time: " + std::to_string(time.count()) + " ns is negative");
    }
    return static_cast<uint64_t>(time.count());
}

/// For C to give back an object that was made with new.
template <typename T>
void
Release(void* user) noexcept
{
    delete static_cast<T*>(user);
}

/// Calls C for a new object, and takes it over.
template <typename CHandle, typename Make>
std::shared_ptr<void>
FromC(Make make, void (*free)(CHandle*))
{
    CHandle* handle = nullptr;
    Check(make(&handle));
    if (!handle)
    {
        throw Error("the function reported success, but made nothing");
    }
    return {handle, free};
}

/// Calls the bridge, whose exceptions become ours.
template <typename Call>
auto
Checked(Call call)
{
    try
    {
        return call();
    }
    catch (const rust::Error& refusal)
    {
        throw Error(refusal.what());
    }
    catch (const std::invalid_argument&)
    {
        throw Error("a name or a value is not UTF-8 text");
    }
}

/// Calls the bridge for a new object, and takes it over.
template <typename Call>
std::shared_ptr<void>
Adopt(Call call)
{
    auto box = Checked(call);
    using Box = decltype(box);
    return {box.into_raw(), [](typename Box::pointer raw) { Box::from_raw(raw); }};
}

template <typename T>
rust::Slice<const T>
Slice(const std::vector<T>& items)
{
    return {items.data(), items.size()};
}

template <typename T>
std::vector<T>
Vector(const rust::Vec<T>& items)
{
    return {items.data(), items.data() + items.size()};
}

inline std::optional<Position>
Known(const anypath_position& at)
{
    return std::isnan(at.x) ? std::nullopt : std::optional<Position>({at.x, at.y, at.z});
}

inline Neighbour
Restore(const anypath_neighbour& n)
{
    return {n.id, n.delivery, n.etx, n.cost, n.metric, Known(n.position)};
}

/// Copies a list between two types that have the same x, y and z.
template <typename To, typename List>
std::vector<To>
Places(const List& positions)
{
    std::vector<To> copy;
    for (const auto& position : positions)
    {
        copy.push_back({position.x, position.y, position.z});
    }
    return copy;
}

/// Calls one of C's functions for a list, until the list fits.
template <typename List, typename Fill>
List
Fetch(Fill fill)
{
    // A node reconsiders a route when it is asked for it, so the length may change in between.
    List list;
    size_t length = 0;
    anypath_status status = ANYPATH_OK;
    do
    {
        list.resize(length + 1);
        status = fill(list.data(), list.size(), &length);
    } while (status == ANYPATH_SHORT_BUFFER);
    Check(status);
    list.resize(length);
    return list;
}

} // namespace anypath::detail

#endif // ANYPATH_GLUE_H
