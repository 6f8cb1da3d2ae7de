// Radios, networks and selection. A callback is registered through anypath.h, whose handles are the
// bridge's objects under other names.

#include "glue.h"

#include <cmath>

namespace anypath
{

using namespace detail;

namespace
{

using Curve = std::function<double(double)>;

double
AskCurve(void* user, double metres) noexcept
{
    try
    {
        return (*static_cast<Curve*>(user))(metres);
    }
    catch (...)
    {
        return NAN;
    }
}

void
AskRule(void* user, const anypath_view* given, anypath_choice* choice) noexcept
{
    try
    {
        View view{given->node,
                  {},
                  given->limit,
                  given->etx,
                  Known(given->position),
                  Known(given->destination_position)};
        view.neighbours.reserve(given->neighbour_count);
        for (size_t i = 0; i < given->neighbour_count; ++i)
        {
            view.neighbours.push_back(Restore(*given->neighbours[i]));
        }
        for (const NodeId id : (*static_cast<Rule::Select*>(user))(view))
        {
            anypath_choose(choice, id);
        }
    }
    catch (const std::exception& failure)
    {
        anypath_refuse(choice, failure.what());
    }
    catch (...)
    {
        anypath_refuse(choice, "threw something that is not a std::exception");
    }
}

const char*
Name(Order order)
{
    switch (order)
    {
    case Order::Etx:
        return "etx";
    case Order::Cost:
        return "cost";
    case Order::Distance:
        return "distance";
    case Order::Hops:
        return "hops";
    case Order::Reliability:
        return "reliability";
    case Order::UnlimitedCost:
        return "unlimited-cost";
    }
    return "?";
}

template <typename To, typename List>
std::vector<To>
Links(const List& links)
{
    std::vector<To> copy;
    for (const auto& link : links)
    {
        copy.push_back({link.source, link.target, link.delivery});
    }
    return copy;
}

} // namespace

std::string
version()
{
    return std::string(ffi::version());
}

Radio::Radio(const std::string& name, double beta, double sigma_db)
    : Handle(Adopt([&] { return ffi::named_radio(name, beta, sigma_db); }))
{
}

Radio::Radio(double power, double threshold, double frequency, double beta, double sigma_db)
    : Handle(Adopt([&] { return ffi::shadowing(power, threshold, frequency, beta, sigma_db); }))
{
}

Radio::Radio(Curve delivery)
    : Handle(FromC(
          [&](anypath_radio** radio) {
              const anypath_delivery ask = delivery ? AskCurve : nullptr;
              return anypath_radio_new(ask, new Curve(std::move(delivery)), Release<Curve>, radio);
          },
          anypath_radio_free))
{
}

double
Radio::delivery(double metres) const
{
    return Checked([&] { return Core<ffi::Propagation>(*this).delivery(metres); });
}

double
Radio::range(double min_delivery) const
{
    return Checked([&] { return Core<ffi::Propagation>(*this).range(min_delivery); });
}

Network::Network(std::shared_ptr<void> core)
    : Handle(std::move(core))
{
}

Network
Network::from_links(size_t node_count,
                    const std::vector<Link>& links,
                    const std::vector<Position>& positions)
{
    const auto given = Links<ffi::Link>(links);
    const auto places = Places<ffi::Position>(positions);
    return Network(Adopt([&] { return ffi::from_links(node_count, Slice(given), Slice(places)); }));
}

Network
Network::from_positions(const std::vector<Position>& positions,
                        const Radio& radio,
                        double min_delivery)
{
    const auto places = Places<ffi::Position>(positions);
    const auto& curve = Core<ffi::Propagation>(radio);
    return Network(Adopt([&] { return ffi::from_positions(Slice(places), curve, min_delivery); }));
}

Network
Network::from_options(const std::map<std::string, std::string>& options)
{
    return Network(Adopt([&] {
        auto spec = ffi::new_network_spec();
        for (const auto& [name, value] : options)
        {
            spec->set(name, value);
        }
        return spec->build();
    }));
}

std::string
Network::notes() const
{
    return std::string(Core<ffi::Network>(*this).notes());
}

size_t
Network::node_count() const
{
    return Core<ffi::Network>(*this).node_count();
}

NodeId
Network::find(const std::string& name) const
{
    return Checked([&] { return Core<ffi::Network>(*this).find(name); });
}

std::string
Network::name(NodeId node) const
{
    return std::string(Checked([&] { return Core<ffi::Network>(*this).name(node); }));
}

std::vector<Link>
Network::links() const
{
    return Links<Link>(Core<ffi::Network>(*this).links());
}

std::vector<Position>
Network::positions() const
{
    return Places<Position>(Core<ffi::Network>(*this).positions());
}

Rule::Rule(const std::string& name)
    : Handle(Adopt([&] { return ffi::named_rule(name); }))
{
}

Rule::Rule(const std::string& name, Select select, Order order)
    : Rule([&](anypath_rule** rule) {
          const anypath_select ask = select ? AskRule : nullptr;
          auto* const user = new Select(std::move(select));
          return anypath_rule_new(name.c_str(), Name(order), ask, user, Release<Select>, rule);
      })
{
}

Rule::Rule(const std::function<anypath_status(anypath_rule**)>& make)
    : Handle(FromC(make, anypath_rule_free))
{
}

const anypath_rule*
Rule::c_rule() const
{
    return &Core<anypath_rule>(*this);
}

Solution::Solution(const Network& network, NodeId destination, const Rule& rule, size_t limit)
    : Handle(Adopt([&] {
          return ffi::solve(Core<ffi::Network>(network),
                            destination,
                            Core<anypath_rule>(rule),
                            limit);
      }))
{
}

std::vector<NodeId>
Solution::candidates(NodeId node) const
{
    return Vector(Checked([&] { return Core<ffi::Solution>(*this).candidates(node); }));
}

double
Solution::cost(NodeId node) const
{
    return Checked([&] { return Core<ffi::Solution>(*this).cost(node); });
}

} // namespace anypath
