#include "support/corpus.hpp"

#include <cstdio>
#include <fstream>
#include <stdexcept>

#include <nlohmann/json.hpp>

#include "support/sparse_generators.hpp"

namespace abut::test {
namespace {

Vector numbers(const nlohmann::json& line, const char* key, double null_means) {
  Vector values;
  for (const auto& value : line.value(key, nlohmann::json::array())) {
    values.push_back(value.is_null() ? null_means : value.get<double>());
  }
  return values;
}

Compressed sparse_matrix(const nlohmann::json& object) {
  std::vector<Entry> entries;
  for (std::size_t k = 0; k < object.at("value").size(); ++k) {
    entries.push_back({object["row"][k], object["col"][k], object["value"][k]});
  }
  return {object.at("rows"), object.at("cols"), std::move(entries)};
}

Problem with_matrix(const nlohmann::json& M, const Vector& q) {
  if (M.is_array()) {
    std::vector<Vector> rows;
    for (const auto& row : M.get<std::vector<std::vector<double>>>()) {
      rows.emplace_back(row.begin(), row.end());
    }
    return make_problem(rows, q);
  }
  Problem problem;
  problem.n = q.count();
  problem.q = q;
  if (M.contains("J")) {
    return with_delassus(problem, sparse_matrix(M["J"]), sparse_matrix(M.at("mass")),
                         numbers(M, "compliance", 0));
  }
  problem.entries = sparse_matrix(M);
  return problem;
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
    Problem problem = with_matrix(line.at("M"), numbers(line, "q", 0));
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
