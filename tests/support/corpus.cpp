#include "support/corpus.hpp"

#include <cstdio>
#include <fstream>
#include <stdexcept>

#include <nlohmann/json.hpp>

namespace abut::test {
namespace {

Vector numbers(const nlohmann::json& line, const char* key, double null_means) {
  Vector values;
  for (const auto& value : line.value(key, nlohmann::json::array())) {
    values.push_back(value.is_null() ? null_means : value.get<double>());
  }
  return values;
}

}  // namespace

bool has_corpus() {
  return !std::string(ABUT_CORPUS).empty();
}

bool skipped_without_corpus() {
  if (!has_corpus()) {
    std::puts("skipped without the corpus: set ABUT_CORPUS");
  }
  return !has_corpus();
}

std::vector<Problem> load_corpus(const std::string& set) {
  const std::string path = ABUT_CORPUS "/" + set + ".jsonl";
  std::ifstream file(path);
  if (!file) {
    throw std::runtime_error("cannot read " + path);
  }
  std::vector<Problem> problems;
  for (std::string text; std::getline(file, text);) {
    const auto line = nlohmann::json::parse(text);
    const auto rows = line.at("M").get<std::vector<std::vector<double>>>();
    std::vector<Vector> M;
    M.reserve(rows.size());
    for (const auto& row : rows) {
      M.emplace_back(row.begin(), row.end());
    }
    Problem problem = make_problem(M, numbers(line, "q", 0));
    problem.lo = numbers(line, "lo", -inf);
    problem.hi = numbers(line, "hi", inf);
    problem.mu = numbers(line, "mu", 0);
    problem.z0 = numbers(line, "z0", std::numeric_limits<double>::quiet_NaN());
    for (const double index : numbers(line, "findex", -1)) {
      problem.findex.push_back(static_cast<int>(index));
    }
    problem.name = line.value("name", set + " " + std::to_string(problems.size()));
    problem.expect = line.value("expect", problem.expect);
    problem.answer = numbers(line, "answer", 0);
    problem.single = line.value("precision", "double") == "float";
    problem.variables = line.value("variables", 0);
    if (line.contains("objective") && line["objective"].is_number()) {
      problem.objective = line["objective"];
    }
    problems.push_back(std::move(problem));
  }
  return problems;
}

}  // namespace abut::test
