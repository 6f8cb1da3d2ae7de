// Sets each "protocol name value" of its input in the library's Settings, and then prints the
// default coordination.

#include <anypath.hpp>

#include <iostream>

int
main()
{
    for (std::string protocol, name, value; std::cin >> protocol >> name >> value;)
    {
        anypath::Settings(protocol).set(name, value);
    }
    std::cout << "Coordination=" << anypath::Settings().get("Coordination") << ".\n";
}
