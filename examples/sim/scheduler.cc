// ns-3's heap of events runs them in the same order as the default tree, and sooner.
// --SchedulerType still overrides it.

#include "ns3/global-value.h"
#include "ns3/priority-queue-scheduler.h"

namespace
{

[[maybe_unused]] const bool SCHEDULER_CHOSEN =
    ns3::GlobalValue::BindFailSafe("SchedulerType",
                                   ns3::TypeIdValue(ns3::PriorityQueueScheduler::GetTypeId()));

} // namespace
