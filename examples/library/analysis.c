// Candidate selection and its Markov analysis from C, on the network of the thesis's figure 4.1.

#include <anypath.h>

#include <stdio.h>
#include <stdlib.h>

static void
check(anypath_status status)
{
    if (status != ANYPATH_OK)
    {
        fprintf(stderr, "%s\n", anypath_last_error());
        exit(EXIT_FAILURE);
    }
}

static void
analyse(const anypath_network* network, const char* algorithm)
{
    anypath_rule* rule;
    anypath_solution* solution;
    anypath_chain* chain;
    anypath_figures* summary;
    check(anypath_rule_named(algorithm, &rule));
    check(anypath_solve(network, 3, rule, 2, &solution)); // to node 3, with two candidates
    check(anypath_chain_new(network, solution, 0, &chain));
    check(anypath_chain_summary(chain, 0, &summary));

    uint32_t candidates[2];
    size_t count;
    double mean, variance;
    check(anypath_solution_candidates(solution, 0, candidates, 2, &count));
    check(anypath_figures_number(summary, "mean", &mean));
    check(anypath_figures_number(summary, "variance", &variance));
    printf("%s: candidates", algorithm);
    for (size_t i = 0; i < count; ++i)
    {
        printf(" %c", "SABD"[candidates[i]]);
    }
    printf(", mean %.4f, variance %.4f\n", mean, variance);

    anypath_figures_free(summary);
    anypath_chain_free(chain);
    anypath_solution_free(solution);
    anypath_rule_free(rule);
}

int
main(void)
{
    // S, A, B and D are nodes 0 to 3. Links that lead away from D would change nothing.
    const anypath_link links[] =
        {{0, 1, 0.67}, {0, 2, 0.85}, {0, 3, 0.15}, {1, 3, 0.4}, {2, 1, 0.64}, {2, 3, 0.31}};
    anypath_network* network;
    check(anypath_network_from_links(4, links, sizeof links / sizeof *links, NULL, &network));
    analyse(network, "exor");
    analyse(network, "oapf");
    analyse(network, "optimal");
    anypath_network_free(network);
    return 0;
}
