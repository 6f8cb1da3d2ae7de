// anypath.h as strict C99: its results, and its answer to every kind of mistake.

#include "check.h"

#include <anypath.h>

#include <string.h>

static void
expect(anypath_status status, anypath_status wanted, const char* text, const char* call, int line)
{
    check(status == wanted && strstr(anypath_last_error(), text), call, anypath_last_error(), line);
}

#define OK(call) expect(call, ANYPATH_OK, "", #call, __LINE__)
#define FAILS(call, status, text) expect(call, ANYPATH_##status, text, #call, __LINE__)
#define NEEDS(call, name) FAILS(call, NULL_POINTER, name)

static const anypath_link links[] = FIGURE_4_1;
static anypath_network* network;
static anypath_figures* figures;
static double x;
static double list[8];
static uint32_t ids[4];
static char text[512];
static size_t n;
static int released;

static double
number(const char* name)
{
    OK(anypath_figures_number(figures, name, &x));
    return x;
}

static double
item(const char* name, size_t index)
{
    OK(anypath_figures_list(figures, name, list, 8, &n));
    return index < n ? list[index] : NAN;
}

static anypath_figures**
fresh(void)
{
    anypath_figures_free(figures);
    return &figures;
}

static void
release(void* user)
{
    (void)user;
    ++released;
}

static double
curve(void* user, double metres)
{
    return user ? NAN : linear(metres);
}

static void
radios_and_placement(void)
{
    anypath_radio* radio;
    FAILS(anypath_radio_named("ns3", 2.7, 6, &radio), INVALID, "ns2, glomosim");
    CHECK(radio == NULL);
    FAILS(anypath_radio_named("ns2", NAN, 6, &radio), INVALID, "beta");
    FAILS(anypath_radio_named("\xff", 2.7, 6, &radio), INVALID, "UTF-8");
    NEEDS(anypath_radio_named(NULL, 2.7, 6, &radio), "name");
    NEEDS(anypath_radio_named("ns2", 2.7, 6, NULL), "result");
    OK(anypath_radio_shadowing(0.28183815, 3.652e-10, 914e6, 2.7, 6, &radio));
    OK(anypath_max_progress(radio, 2, fresh()));
    CHECK(fabs(item("distances", 1) - 149.75) < 0.01 && fabs(item("progress", 0) - 70.42) < 0.01);
    anypath_radio_free(radio);

    released = 0;
    NEEDS(anypath_radio_new(NULL, NULL, release, &radio), "delivery");
    NEEDS(anypath_radio_new(curve, NULL, release, NULL), "result");
    OK(anypath_radio_new(curve, &x, release, &radio));
    FAILS(anypath_radio_delivery(radio, 1, &x), INVALID, "NaN");
    FAILS(anypath_radio_range(radio, 0.5, &x), INVALID, "NaN");
    FAILS(anypath_max_progress(radio, 1, fresh()), INVALID, "NaN");
    anypath_radio_free(radio);
    CHECK(released == 3);

    OK(anypath_radio_new(curve, NULL, NULL, &radio));
    OK(anypath_radio_delivery(radio, 50, &x));
    NEAR(x, 0.75);
    OK(anypath_radio_range(radio, 0.25, &x));
    NEAR(x, 150);
    FAILS(anypath_radio_delivery(radio, NAN, &x), INVALID, "distance");
    FAILS(anypath_radio_range(radio, NAN, &x), INVALID, "min-delivery");
    OK(anypath_bounds(radio, 1, 100, fresh()));
    NEAR(number("unlimited"), 1.5);
    OK(anypath_place(radio, 1, 290, "quasi-optimal", fresh()));
    NEAR(number("mean"), 2 + 2 + 1 / 0.55);
    NEAR(item("positions", 2), 200);
    CHECK(item("senders", 2) == 2 && item("candidates", 2) == 3);
    OK(anypath_finite_optimum(radio, 1, 300, 3, fresh()));
    NEAR(number("variance"), 6);
    FAILS(anypath_figures_number(figures, "meen", &x), INVALID, "mean, variance");
    FAILS(anypath_place(radio, 1, 300, "third", fresh()), INVALID, "half");
    FAILS(anypath_place(radio, 1, NAN, "half", fresh()), INVALID, "distance");
    FAILS(anypath_max_progress(radio, SIZE_MAX, fresh()), INVALID, "candidates");

    anypath_position places[] = {{0, 0, 0}, {0, 60, 80}};
    anypath_network* pair;
    anypath_link found[2];
    OK(anypath_network_from_positions(places, 2, radio, 0.1, &pair));
    anypath_radio_free(radio);
    OK(anypath_network_links(pair, found, 2, &n));
    CHECK(n == 2 && found[1].source == 1 && found[1].target == 0 && found[1].delivery == 0.5);
    memset(places, 0, sizeof places);
    OK(anypath_network_positions(pair, places, 2, &n));
    CHECK(places[1].y == 60 && places[1].z == 80);
    anypath_network_free(pair);
}

static void
networks(void)
{
    anypath_network* other;
    const anypath_link unsure = {0, 1, NAN};
    const anypath_position nowhere = {NAN, 0, 0};
    FAILS(anypath_network_from_links(2, &unsure, 1, NULL, &other), INVALID, "NaN");
    FAILS(anypath_network_from_links(1, NULL, 0, &nowhere, &other), INVALID, "position");
    CHECK(anypath_network_from_links(3, links, 12, NULL, &other) != ANYPATH_OK);
    FAILS(anypath_network_from_links(4, links, SIZE_MAX, NULL, &other), INVALID, "links");
    FAILS(anypath_network_from_links(SIZE_MAX, NULL, 0, NULL, &other), INVALID, "nodes");
    NEEDS(anypath_network_from_links(4, NULL, 12, NULL, &other), "links");

    const anypath_option grid[] = {{"layout", "grid"}, {"nodes", "16"}, {"diagonal", "300"}};
    const anypath_option absent[] = {{"links", "no such file.csv"}, {"beta", NULL}};
    FAILS(anypath_network_from_options(absent, 1, &other), BAD_FILE, "no such file.csv");
    NEEDS(anypath_network_from_options(absent, 2, &other), "value");
    OK(anypath_network_from_options(grid, 3, &other));
    OK(anypath_network_node_count(other, &n));
    CHECK(n == 16);
    OK(anypath_network_find(other, "12", ids));
    CHECK(ids[0] == 12);
    FAILS(anypath_network_find(other, "x", ids), UNKNOWN_NODE, "'x'");
    FAILS(anypath_network_name(other, 16, text, sizeof text, &n), UNKNOWN_NODE, "16");

    OK(anypath_network_name(other, 15, NULL, 0, &n));
    CHECK(n == 3);
    strcpy(text, "as it was");
    FAILS(anypath_network_name(other, 15, text, 2, &n), SHORT_BUFFER, "must hold 3");
    CHECK(n == 3 && !strcmp(text, "as it was"));
    NEEDS(anypath_network_name(other, 15, NULL, 3, &n), "buffer");
    NEEDS(anypath_network_name(other, 15, text, 3, NULL), "length");
    OK(anypath_network_name(other, 15, text, 3, &n));
    CHECK(!strcmp(text, "15"));
    OK(anypath_network_notes(other, text, sizeof text, &n));
    CHECK(n == 1 && !strcmp(text, ""));
    anypath_network_free(other);
}

static void
analysis(void)
{
    anypath_rule* rule;
    anypath_solution* solution;
    anypath_chain* chain;
    FAILS(anypath_rule_named("best", &rule), INVALID, "optimal");
    OK(anypath_rule_named("optimal", &rule));
    FAILS(anypath_solve(network, 4, rule, 2, &solution), UNKNOWN_NODE, "4");
    FAILS(anypath_solve(network, D, rule, 0, &solution), INVALID, "candidates");
    OK(anypath_solve(network, D, rule, ANYPATH_ALL, &solution));
    OK(anypath_solution_cost(solution, S, &x));
    NEAR(x, 3.2270);
    FAILS(anypath_solution_cost(solution, 4, &x), UNKNOWN_NODE, "4");
    FAILS(anypath_solution_candidates(solution, 4, ids, 4, &n), UNKNOWN_NODE, "4");
    FAILS(anypath_solution_candidates(solution, S, ids, 2, &n), SHORT_BUFFER, "3");
    anypath_solution_free(solution);

    OK(anypath_solve(network, D, rule, 2, &solution));
    OK(anypath_chain_new(network, solution, 0, &chain));
    anypath_solution_free(solution);
    OK(anypath_chain_pmf(chain, S, list, 3));
    CHECK(fabs(list[0] - 0.15) < 1e-12 && fabs(list[2] - 0.2123799375) < 1e-12);
    FAILS(anypath_chain_pmf(chain, S, list, SIZE_MAX), INVALID, "length");
    NEEDS(anypath_chain_pmf(chain, S, NULL, 3), "buffer");
    OK(anypath_chain_quantile(chain, S, 0.4, &n));
    CHECK(n == 2);
    FAILS(anypath_chain_quantile(chain, S, NAN, &n), INVALID, "NaN");
    OK(anypath_chain_flow(chain, S, fresh()));
    NEAR(item("visits", A), 0.85 * 0.67 / (0.15 + 0.85 * 0.67));
    FAILS(anypath_chain_summary(chain, 4, fresh()), UNKNOWN_NODE, "4");
    anypath_chain_free(chain);

    const uint32_t senders[] = {S, S, A, A, 9};
    const uint32_t candidates[] = {D, A, D, S, D};
    FAILS(anypath_chain_from_table(network, D, senders, candidates, 4, 0, &chain), LOOP, "0 -> 1");
    FAILS(anypath_chain_from_table(network, D, senders, candidates, 5, 0, &chain),
          UNKNOWN_NODE,
          "9");
    OK(anypath_chain_from_table(network, D, senders, candidates, 3, 1, &chain));
    OK(anypath_chain_summary(chain, S, fresh()));
    NEAR(number("delivery"), 0.15 + 0.85 * 0.67 * 0.4);
    CHECK(isnan(number("mean")));
    OK(anypath_chain_quantile(chain, S, 0.5, &n));
    CHECK(n == SIZE_MAX);
    anypath_chain_free(chain);

    OK(anypath_all_pairs(network, rule, 1, 0, fresh()));
    CHECK(number("pairs") == 12);
    NEAR(number("mean"), (2 / 0.67 + 1 / 0.85 + 1 / 0.64 + 2 / 0.4 + 1 / 0.31) / 6);
    anypath_rule_free(rule);

    // Two members beside the source, each with half of its frames: 2 + 2 - 1 / 0.75.
    const anypath_link star[] = {{0, 1, 0.5}, {0, 2, 0.5}};
    const uint32_t members[] = {1, 2};
    anypath_network* small;
    OK(anypath_network_from_links(3, star, 2, NULL, &small));
    OK(anypath_multicast_costs(small, 0, members, 2, fresh()));
    NEAR(number("exact"), 8.0 / 3);
    NEAR(number("unicasts"), 4);
    NEAR(item("tree_cost", 1), 2);
    NEEDS(anypath_multicast_costs(small, 0, NULL, 2, fresh()), "members");
    anypath_forwarder only;
    size_t listed = 0;
    OK(anypath_forwarders(small, "pacifier", 0, members, 2, 0.1, 10, &only, 1, &listed));
    CHECK(listed == 1 && only.node == 0 && only.transmissions == 2);
    CHECK(anypath_forwarders(small, "more", 0, members, 2, 0.1, 10, &only, 1, &listed) ==
          ANYPATH_INVALID);
    CHECK(anypath_forwarders(small, "less", 0, members, 1, 0.1, 10, &only, 1, &listed) ==
          ANYPATH_INVALID);
    anypath_network_free(small);

    uint8_t bytes[] = {0x80, 7, 7};
    const anypath_term doubled = {bytes, 1, 0x02};
    OK(anypath_combine(&doubled, 1, bytes + 1, 2));
    CHECK(bytes[1] == 0x1D && bytes[2] == 0);
    CHECK(anypath_combine(&doubled, 1, bytes, 2) == ANYPATH_INVALID);
    NEEDS(anypath_combine(&doubled, 1, NULL, 2), "sum");
}

/// `user` says what to do wrong.
static void
faulty(void* user, const anypath_view* view, anypath_choice* choice)
{
    const uint32_t first = view->neighbours[0]->id;
    switch (*(const char*)user)
    {
    case 's':
        anypath_choose(choice, 77);
        break;
    case 't':
        anypath_choose(choice, first);
        anypath_choose(choice, first);
        break;
    case 'l':
        anypath_choose(choice, D);
        anypath_choose(choice, first);
        break;
    default:
        anypath_refuse(choice, "no thanks");
    }
}

static anypath_status
solve_faulty(const char* fault, size_t limit)
{
    anypath_rule* rule;
    anypath_solution* solution;
    OK(anypath_rule_new("mine", "etx", faulty, (void*)fault, release, &rule));
    const anypath_status status = anypath_solve(network, D, rule, limit, &solution);
    anypath_solution_free(solution);
    anypath_rule_free(rule);
    return status;
}

static void
own_rules(void)
{
    anypath_rule* rule;
    released = 0;
    FAILS(solve_faulty("stranger", 2), BAD_RULE, "77', which is not a neighbour");
    FAILS(solve_faulty("twice", 2), BAD_RULE, "twice");
    FAILS(solve_faulty("loop", 1), BAD_RULE, "the limit is 1");
    FAILS(solve_faulty("loop", 2), LOOP, "0 -> 1");
    FAILS(solve_faulty("refuse", 2), BAD_RULE, "'mine': no thanks");
    FAILS(anypath_rule_new("mine", "age", faulty, NULL, release, &rule), INVALID, "unlimited-cost");
    NEEDS(anypath_rule_new("mine", "etx", NULL, NULL, release, &rule), "mine");
    CHECK(released == 7);
}

/// The next action of a kind, past any others.
static const anypath_action*
next(anypath_node* node, anypath_action_kind kind)
{
    const anypath_action* action;
    while ((action = anypath_node_next_action(node)) && action->kind != kind)
    {
    }
    return action;
}

static void
protocols(void)
{
    anypath_settings* settings;
    anypath_oracle* oracle;
    anypath_node* source;
    anypath_node* sink;
    FAILS(anypath_settings_new("aodv", &settings), INVALID, "morp");
    OK(anypath_settings_new("anypath", &settings));
    FAILS(anypath_settings_set(settings, "Slto", "1s"), INVALID, "Slot");
    OK(anypath_settings_set(settings, "Knowledge", "known"));
    OK(anypath_settings_get(settings, "Knowledge", text, sizeof text, &n));
    CHECK(!strcmp(text, "known"));
    NEEDS(anypath_node_new(settings, 10, 1, NULL, 0, &source), "oracle");

    const uint32_t addresses[] = {10, 11, 12, 13};
    OK(anypath_oracle_new(&oracle));
    FAILS(anypath_oracle_set_network(oracle, network, addresses, 3), INVALID, "addresses");
    OK(anypath_oracle_set_network(oracle, network, addresses, 4));
    OK(anypath_settings_set_radios(settings, 0, 1500));
    FAILS(anypath_node_new(settings, 10, 1, oracle, 0, &source), INVALID, "radios");
    OK(anypath_settings_set_radios(settings, 2, 1500));
    OK(anypath_settings_set_timing(settings, UINT64_MAX, 0, 0, 0));
    FAILS(anypath_node_new(settings, 10, 1, oracle, 0, &source), INVALID, "timing");
    OK(anypath_settings_set_timing(settings, 1000000, 0, 0, 0));
    OK(anypath_node_new(settings, 10, 1, oracle, 0, &source));
    OK(anypath_node_new(settings, 13, 2, oracle, 0, &sink));
    anypath_oracle_free(oracle);
    anypath_settings_free(settings);

    OK(anypath_node_max_payload(source, &n));
    CHECK(n > 1400 && n < 1500);
    OK(anypath_node_candidates(source, 0, 13, ids, 4, &n));
    CHECK(n == 3 && ids[0] == 13 && ids[1] == 11 && ids[2] == 12);
    FAILS(anypath_node_send(source, 0, 13, 0, 100, 64), INVALID, "payload");
    OK(anypath_node_send(source, 0, 13, 7, 100, 64));
    const anypath_action* frame = next(source, ANYPATH_TRANSMIT);
    CHECK(frame->payload == 7 && !strcmp(frame->label, "data") && frame->origin == 10);
    CHECK(frame->destination == 13 && frame->to == ANYPATH_BROADCAST && !frame->retransmission);
    OK(anypath_node_transmitted(source, 1000000, frame->frame));
    OK(anypath_header_length(frame->header, 4, &n));
    CHECK(n == frame->header_length);
    OK(anypath_describe_header(frame->header, n, text, sizeof text, &n));
    CHECK(strstr(text, "anypath data"));

    OK(anypath_node_receive(sink, 1000000, 10, 0, frame->header, 3, 8, 100));
    CHECK(anypath_node_next_action(sink)->kind == ANYPATH_RELEASE);
    NEEDS(anypath_node_receive(sink, 1000000, 10, 0, NULL, 3, 0, 0), "header");
    OK(anypath_node_receive(sink, 1000000, 10, 0, frame->header, frame->header_length, 9, 100));
    const anypath_action* delivery = next(sink, ANYPATH_DELIVER);
    CHECK(delivery->payload == 9 && delivery->count == 1 && delivery->sequence == frame->sequence);

    // Nobody carries the acknowledgement back.
    uint64_t deadline;
    do
    {
        OK(anypath_node_deadline(source, &deadline));
        OK(anypath_node_expire(source, deadline));
    } while (!(frame = next(source, ANYPATH_TRANSMIT)) && deadline != UINT64_MAX);
    CHECK(frame && frame->retransmission);
    OK(anypath_node_routing_table(source, deadline, text, sizeof text, &n));
    CHECK(strstr(text, "13"));

    const anypath_position nowhere = {0, NAN, 0};
    FAILS(anypath_node_moved(source, deadline, nowhere), INVALID, "position");
    FAILS(anypath_node_join(source, deadline, 13), INVALID, "multicast");
    FAILS(anypath_node_leave(source, deadline, 13), INVALID, "multicast");
    OK(anypath_node_links_changed(source, deadline));
    OK(anypath_node_expire(source, UINT64_MAX));
    CHECK(!strcmp(next(source, ANYPATH_DROPPED)->label, "expired"));
    anypath_node_free(source);
    anypath_node_free(sink);
}

static void
bit_rates(void)
{
    const anypath_link slow_links[] = AT_2_MBPS, fast_links[] = AT_11_MBPS;
    const double mbps[] = {11, 2}, twice[] = {2, 2};
    anypath_network *slow, *fast, *combined;
    anypath_rate_network* rates;
    anypath_rate_solution* solution;
    anypath_rule* rule;
    anypath_chain* chain;
    OK(anypath_network_from_links(4, slow_links, 5, NULL, &slow));
    OK(anypath_network_from_links(4, fast_links, 4, NULL, &fast));
    const anypath_network *both[] = {fast, slow}, *one[] = {fast, NULL};
    FAILS(anypath_rate_network_new(twice, both, 2, 1500, 0, &rates), INVALID, "twice");
    FAILS(anypath_rate_network_new(mbps, both, 2, 1500, NAN, &rates), INVALID, "overhead");
    FAILS(anypath_rate_network_new(NULL, NULL, 0, 1500, 0, &rates), INVALID, "at least one");
    NEEDS(anypath_rate_network_new(mbps, one, 2, 1500, 0, &rates), "networks");
    NEEDS(anypath_rate_network_new(NULL, both, 2, 1500, 0, &rates), "mbps");
    OK(anypath_rate_network_new(mbps, both, 2, 1500, 0, &rates));
    anypath_network_free(slow);
    anypath_network_free(fast);
    OK(anypath_rate_network_combined(rates, &combined));
    OK(anypath_network_find(combined, "3", ids));
    CHECK(ids[0] == D);
    anypath_network_free(combined);

    OK(anypath_rule_named("optimal", &rule));
    FAILS(anypath_solve_rates(rates, 4, rule, 2, &solution), UNKNOWN_NODE, "'4'");
    NEEDS(anypath_solve_rates(NULL, D, rule, 2, &solution), "network");
    OK(anypath_solve_rates(rates, D, rule, 2, &solution));
    OK(anypath_rate_solution_candidates(solution, S, ids, 4, &n));
    CHECK(n == 2 && ids[0] == A && ids[1] == B);
    OK(anypath_rate_solution_rate(solution, S, &x));
    CHECK(x == 11);
    OK(anypath_rate_solution_rate(solution, D, &x));
    CHECK(isnan(x));
    OK(anypath_rate_solution_cost_ms(solution, S, &x));
    NEAR(x, 5.6708);
    FAILS(anypath_rate_solution_rate(solution, 4, &x), UNKNOWN_NODE, "'4'");
    NEEDS(anypath_chain_at_rates(rates, NULL, 0, &chain), "solution");
    OK(anypath_chain_at_rates(rates, solution, 0, &chain));
    OK(anypath_chain_summary(chain, S, fresh()));
    NEAR(number("mean_ms"), 5.6708);
    NEAR(number("ett_ms"), 8.0303);
    OK(anypath_all_pairs_at_rates(rates, rule, 1, 0, fresh()));
    NEAR(number("mean_ms"), (2 * 6 / 0.9 + 1.3636 + 2.1818 + 8.0303) / 5);
    NEAR(item("rate_shares", 0), 0.6);
    anypath_chain_free(chain);
    anypath_rule_free(rule);
    anypath_rate_solution_free(solution);
    anypath_rate_network_free(rates);
}

static void
null_handles(void)
{
    anypath_network* other;
    anypath_solution* solution;
    anypath_chain* chain;
    anypath_node* node;
    NEEDS(anypath_radio_delivery(NULL, 1, &x), "radio");
    NEEDS(anypath_network_from_positions(NULL, 0, NULL, 0.1, &other), "radio");
    NEEDS(anypath_network_node_count(NULL, &n), "network");
    NEEDS(anypath_solve(network, D, NULL, 2, &solution), "rule");
    NEEDS(anypath_solution_cost(NULL, S, &x), "solution");
    NEEDS(anypath_chain_new(network, NULL, 0, &chain), "solution");
    NEEDS(anypath_chain_summary(NULL, S, fresh()), "chain");
    NEEDS(anypath_figures_list(NULL, "visits", list, 8, &n), "figures");
    NEEDS(anypath_settings_set_rule(NULL, NULL), "settings");
    NEEDS(anypath_oracle_set_network(NULL, network, NULL, 0), "oracle");
    NEEDS(anypath_node_new(NULL, 1, 1, NULL, 0, &node), "settings");
    NEEDS(anypath_node_expire(NULL, 0), "node");
    CHECK(!anypath_node_next_action(NULL));
    anypath_choose(NULL, 0);
    anypath_refuse(NULL, NULL);
    anypath_node_free(NULL);
}

int
main(void)
{
    CHECK(!*anypath_last_error() && strchr(anypath_version(), '.'));
    OK(anypath_network_from_links(4, links, 12, NULL, &network));
    radios_and_placement();
    networks();
    analysis();
    bit_rates();
    own_rules();
    protocols();
    null_handles();
    anypath_network_free(network);
    anypath_figures_free(figures);
    return failures != 0;
}
