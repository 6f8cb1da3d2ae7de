// Selection, analysis and placement from C++. Takes a file of links, a source and a destination:
//
//   analysis-cpp examples/inputs/figure-4.1.csv S D

#include <anypath.hpp>

#include <iomanip>
#include <iostream>

int
main(int argc, char* argv[])
try
{
    if (argc != 4)
    {
        throw anypath::Error("usage: analysis-cpp LINKS SOURCE DESTINATION");
    }
    const auto network = anypath::Network::from_options({{"links", argv[1]}});
    const anypath::NodeId source = network.find(argv[2]);
    const anypath::Solution solution(network, network.find(argv[3]), anypath::Rule("optimal"), 2);
    const anypath::Chain chain(network, solution);
    const anypath::Summary summary = chain.summary(source);
    if (!summary.mean)
    {
        throw anypath::Error("the destination cannot be reached");
    }

    std::cout << std::fixed << std::setprecision(4) << "candidates";
    for (const anypath::NodeId candidate : solution.candidates(source))
    {
        std::cout << ' ' << network.name(candidate);
    }
    std::cout << ", mean " << *summary.mean << ", variance " << *summary.variance << '\n';

    std::cout << "delivered by frame 1, 2, 3:";
    for (const double probability : chain.pmf(source, 3))
    {
        std::cout << ' ' << probability;
    }

    std::cout << std::setprecision(0) << "\nthe best metres to three candidates:";
    for (const double metres : anypath::max_progress(anypath::Radio("ns2"), 3).distances)
    {
        std::cout << ' ' << metres;
    }
    std::cout << '\n';
}
catch (const anypath::Error& error)
{
    std::cerr << error.what() << '\n';
    return 1;
}
