// Your own rule in the solver and the Markov analysis, on the network of the thesis's figure 4.1.

#include "strongest.hpp"

#include <cstdio>

int
main()
{
    // S, A, B and D are nodes 0 to 3.
    const auto network = anypath::Network::from_links(
        4,
        {{0, 1, 0.67}, {0, 2, 0.85}, {0, 3, 0.15}, {1, 3, 0.4}, {2, 1, 0.64}, {2, 3, 0.31}});
    for (const auto& [language, rule] : StrongestByLanguage())
    {
        const anypath::Solution solution(network, 3, rule, 2);
        const anypath::Summary summary = anypath::Chain(network, solution).summary(0);
        std::printf("%s: candidates", language.c_str());
        for (const anypath::NodeId candidate : solution.candidates(0))
        {
            std::printf(" %c", "SABD"[candidate]);
        }
        std::printf(", mean %.4f, variance %.4f\n", *summary.mean, *summary.variance);
    }
}
