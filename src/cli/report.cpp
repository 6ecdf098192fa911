#include "cli/report.hpp"

#include <algorithm>
#include <utility>

#include <nlohmann/json.hpp>

#include "cli/printable.hpp"
#include "cli/read/refusal.hpp"

namespace abut::cli {
namespace {

constexpr std::size_t most_shown_rows = 50;  // About a screenful.
constexpr std::size_t longest_shown_name = 60;

using Column = std::pair<const char*, const Vector*>;

/// Leaves out the empty columns.
std::string side_by_side(const char* index, std::vector<Column> columns) {
  columns.erase(std::remove_if(columns.begin(), columns.end(),
                               [](const Column& column) { return column.second->empty(); }),
                columns.end());
  if (columns.empty()) {
    return "";
  }
  std::string text = format("\n%10s", index);
  for (const auto& [heading, values] : columns) {
    text += format(" %17s", heading);
  }
  const std::size_t rows = columns.front().second->size();
  for (std::size_t i = 0; i < std::min(rows, most_shown_rows); ++i) {
    text += format("\n%10zu", i);
    for (const auto& [heading, values] : columns) {
      text += format(" %17.9g", (*values)[i] + 0.0);  // Adding 0 takes the sign off -0.
    }
  }
  if (rows > most_shown_rows) {
    text += format("\n%10s and %zu more; --json prints them all", "...", rows - most_shown_rows);
  }
  return text + "\n";
}

std::string program_answer(const Answer& answer) {
  if (answer.status == Status::Infeasible) {
    return side_by_side("constraint", {{"certificate", &answer.certificate}});
  }
  if (answer.status == Status::Unbounded) {
    return side_by_side("variable", {{"x", &answer.z}, {"direction", &answer.certificate}});
  }
  const Vector none;
  const bool is_violated = answer.violations != Vector(answer.violations.size());
  return format("\n objective %17.10g\n", answer.objective) +
         side_by_side("variable",
                      {{"x", &answer.z}, {"bound multiplier", &answer.bound_multipliers}}) +
         side_by_side("equality", {{"multiplier", &answer.equality_multipliers}}) +
         side_by_side("inequality", {{"multiplier", &answer.inequality_multipliers},
                                     {"violation", is_violated ? &answer.violations : &none}});
}

/// Of a solved program, in which only soft rows are violated.
std::string rows_that_gave_way(const Vector& violations) {
  constexpr std::size_t most_shown = 5;
  std::string text;
  std::size_t count = 0;
  for (std::size_t i = 0; i < violations.size(); ++i) {
    if (violations[i] != 0 && ++count <= most_shown) {
      text += format("%s%zu by %.3g", count > 1 ? ", " : ": ", i, violations[i]);
    }
  }
  return count == 0 ? ""
                    : format("\n%15s", "") + counted(count, "soft row") + " gave way" + text +
                          (count > most_shown ? ", ..." : "");
}

std::string answer_table(const Problem& problem, const Answer& answer) {
  if (answer.status == Status::InvalidInput) {
    return "";
  }
  return problem.kind == Kind::Program
             ? program_answer(answer)
             : side_by_side(
                   "row",
                   {{"z", &answer.z}, {"w", &answer.w}, {"certificate", &answer.certificate}});
}

}  // namespace

std::string json_line(const Problem& problem, const Answer& answer) {
  nlohmann::ordered_json line;
  if (problem.name) {
    line["name"] = *problem.name;
  }
  line["status"] = to_string(answer.status);
  const bool invalid = answer.status == Status::InvalidInput;
  if (invalid) {
    line["fault"] = answer.cause;
  }
  if (invalid && answer.row >= 0) {
    line["row"] = answer.row;
  }
  line["residual"] = answer.residual;
  line["iterations"] = answer.iterations;
  line["work"] = answer.work;
  line[problem.kind == Kind::Program ? "x" : "z"] = answer.z;
  if (!invalid && problem.kind == Kind::Program) {
    line["objective"] = answer.objective;
    line["equality_multipliers"] = answer.equality_multipliers;
    line["inequality_multipliers"] = answer.inequality_multipliers;
    line["bound_multipliers"] = answer.bound_multipliers;
    line["violations"] = answer.violations;
  }
  if (answer.status == Status::Infeasible || answer.status == Status::Unbounded) {
    line["certificate"] = answer.certificate;
  }
  const bool only_ascii = true;  // So that no name can command a terminal, or split the line.
  return line.dump(-1, ' ', only_ascii) + "\n";
}

std::string TableReport::row(const Problem& problem, const Answer& answer) {
  std::string text;
  if (++problems_ == 1) {
    text = format("%6s %6s  %-16s %9s %10s %12s%s\n", "line", "rows", "status", "residual",
                  "iterations", "work", problem.name ? "  name" : "");
    first_answer_ = answer_table(problem, answer);
  }
  ++statuses_[answer.status];
  const bool invalid = answer.status == Status::InvalidInput;
  text += format("%6s %6zu  %-16s %9s %10d %12s",
                 problem.line != 0 ? std::to_string(problem.line).c_str() : "-", problem.q.size(),
                 to_string(answer.status), invalid ? "-" : format("%.2g", answer.residual).c_str(),
                 answer.iterations, std::to_string(answer.work).c_str());
  if (problem.name) {
    text += "  " + printable(*problem.name, longest_shown_name);
  }
  if (invalid) {
    text += format("\n%15s", "") + (answer.row >= 0 ? format("row %d: ", answer.row) : "") +
            answer.cause;
  }
  if (answer.status == Status::Solved) {
    text += rows_that_gave_way(answer.violations);
  }
  return text + "\n";
}

std::string TableReport::ending() const {
  if (problems_ == 1) {
    return first_answer_;
  }
  std::string text = "\n" + counted(problems_, "problem");
  const char* separator = ": ";
  for (const auto& [status, count] : statuses_) {
    text += format("%s%zu %s", std::exchange(separator, ", "), count, to_string(status));
  }
  return text + "\n";
}

}  // namespace abut::cli
