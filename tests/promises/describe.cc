// Reads frames in hexadecimal, one to a line, and prints each one's header and what it says.

#include <anypath.hpp>

#include <iostream>

int
main()
{
    for (std::string hex; std::cin >> hex;)
    {
        std::vector<uint8_t> bytes;
        for (size_t at = 0; at + 1 < hex.size(); at += 2)
        {
            bytes.push_back(std::stoi(hex.substr(at, 2), nullptr, 16));
        }
        bytes.resize(anypath::header_length(bytes));
        std::cout << hex.substr(0, 2 * bytes.size()) << ' ' << anypath::describe_header(bytes)
                  << '\n';
    }
}
