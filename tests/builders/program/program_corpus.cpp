#include <fstream>
#include <stdexcept>

#include <nlohmann/json.hpp>

#include "builders/program/stored_program.hpp"

namespace abut::test {
namespace {

/// A vector, or the rows of a matrix one after the other.
Numbers flat(const nlohmann::json& line, const char* key, double null_means = 0) {
  Numbers values;
  for (const auto& item : line.value(key, nlohmann::json::array())) {
    if (item.is_array()) {
      values.insert(values.end(), item.begin(), item.end());
    } else {
      values.push_back(item.is_null() ? null_means : item.get<double>());
    }
  }
  return values;
}

}  // namespace

std::vector<StoredProgram> load_programs(const std::string& set) {
  std::vector<StoredProgram> programs;
  if (std::string(ABUT_CORPUS).empty()) {
    return programs;
  }
  const std::string path = ABUT_CORPUS "/" + set + ".jsonl";
  std::ifstream file(path);
  if (!file) {
    throw std::runtime_error("cannot read " + path);
  }
  for (std::string text; std::getline(file, text);) {
    const auto line = nlohmann::json::parse(text);
    programs.push_back({line.value("name", set + " " + std::to_string(programs.size())),
                        line.value("expect", "solved"), line.value("precision", "") == "float",
                        flat(line, "H"), flat(line, "c"), flat(line, "A"), flat(line, "b"),
                        flat(line, "G"), flat(line, "l", -HUGE_VAL), flat(line, "h", HUGE_VAL),
                        flat(line, "penalties", HUGE_VAL), flat(line, "lo", -HUGE_VAL),
                        flat(line, "hi", HUGE_VAL), flat(line, "x0"),
                        flat(line, "last_multipliers"), flat(line, "answer")});
  }
  return programs;
}

}  // namespace abut::test
