#include "report.h"

#include <cmath>
#include <iomanip>
#include <sstream>

namespace sim
{

namespace
{

std::string
Join(const std::vector<double>& values, int digits, const char* separator, const char* undefined)
{
    std::ostringstream text;
    for (size_t i = 0; i < values.size(); ++i)
    {
        text << (i > 0 ? separator : "");
        if (!std::isfinite(values[i]))
        {
            text << undefined;
        }
        else
        {
            text << std::setprecision(values[i] == std::floor(values[i]) ? 15 : digits)
                 << values[i];
        }
    }
    return text.str();
}

} // namespace

void
Report::AddText(const std::string& key, const std::string& text)
{
    m_rows.push_back({key, '"' + text + '"', text, text, ""});
}

void
Report::Add(const std::string& key, double value, const std::string& meaning)
{
    Add(key, std::vector{value}, meaning);
    m_rows.back().json = Join({value}, 12, "", "null");
}

void
Report::Add(const std::string& key, const std::vector<double>& values, const std::string& meaning)
{
    m_rows.push_back({key,
                      '[' + Join(values, 12, ", ", "null") + ']',
                      Join(values, 12, " ", ""),
                      Join(values, 4, " ", "-"),
                      meaning});
}

void
Report::Write(std::ostream& out, const std::string& format) const
{
    std::string keys;
    std::string cells;
    for (const Row& row : m_rows)
    {
        const bool first = &row == &m_rows.front();
        if (format == "json")
        {
            out << (first ? "{" : ", ") << '"' << row.key << "\": " << row.json;
        }
        else if (format == "table")
        {
            out << std::left << std::setw(22) << row.key << std::setw(row.meaning.empty() ? 0 : 9)
                << row.readable << (row.meaning.empty() ? "" : "  ") << row.meaning << '\n';
        }
        keys += (first ? "" : ",") + row.key;
        cells += (first ? "" : ",") + row.csv;
    }
    out << (format == "json" ? "}\n" : format == "csv" ? keys + '\n' + cells + '\n' : "");
}

} // namespace sim
