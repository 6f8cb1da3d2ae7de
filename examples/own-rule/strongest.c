// A selection rule in C: the strongest links that lead nearer, cheapest first.

#include <anypath.h>

#include <stdlib.h>

typedef const anypath_neighbour* neighbour;

static int
stronger(const void* a, const void* b)
{
    const neighbour x = *(const neighbour*)a, y = *(const neighbour*)b;
    const int order = (x->delivery < y->delivery) - (x->delivery > y->delivery);
    return order ? order : (x->id > y->id) - (x->id < y->id);
}

static int
cheaper(const void* a, const void* b)
{
    const neighbour x = *(const neighbour*)a, y = *(const neighbour*)b;
    const int order = (x->cost > y->cost) - (x->cost < y->cost);
    return order ? order : stronger(a, b);
}

static void
strongest(void* user, const anypath_view* view, anypath_choice* choice)
{
    (void)user;
    neighbour nearer[view->neighbour_count + 1];
    size_t count = 0;
    for (size_t i = 0; i < view->neighbour_count; ++i)
    {
        if (view->neighbours[i]->etx < view->etx)
        {
            nearer[count++] = view->neighbours[i];
        }
    }
    qsort(nearer, count, sizeof *nearer, stronger);
    count = count < view->limit ? count : view->limit;
    qsort(nearer, count, sizeof *nearer, cheaper);
    for (size_t i = 0; i < count; ++i)
    {
        anypath_choose(choice, nearer[i]->id);
    }
}

anypath_status
strongest_in_c(anypath_rule** rule)
{
    return anypath_rule_new("strongest", "etx", strongest, NULL, NULL, rule);
}
