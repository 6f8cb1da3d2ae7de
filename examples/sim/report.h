#ifndef ANYPATH_SIM_REPORT_H
#define ANYPATH_SIM_REPORT_H

#include <ostream>
#include <string>
#include <vector>

namespace sim
{

/// The figures of one run, in the order they were added. NaN stands for one that is undefined.
class Report
{
  public:
    /// The text must need no escaping: it is never the user's.
    void AddText(const std::string& key, const std::string& text);
    void Add(const std::string& key, double value, const std::string& meaning);
    void Add(const std::string& key, const std::vector<double>& values, const std::string& meaning);

    /// \param format "table", "json" or "csv"
    void Write(std::ostream& out, const std::string& format) const;

  private:
    struct Row
    {
        std::string key;
        std::string json;
        std::string csv;
        std::string readable;
        std::string meaning;
    };

    std::vector<Row> m_rows;
};

} // namespace sim

#endif // ANYPATH_SIM_REPORT_H
