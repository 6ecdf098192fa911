#include "cli/comparison.hpp"

#include <algorithm>

#include <nlohmann/json.hpp>

#include "cli/report.hpp"

namespace abut::cli {

double Comparison::Totals::mean(double sum) const {
  return problems > invalid ? sum / static_cast<double>(problems - invalid) : 0;
}

void Comparison::add(abut_method method, const Answer& answer, double seconds) {
  if (answer.fault == Fault::UnsupportedProblem) {
    return;
  }
  Totals& totals = methods_[static_cast<std::size_t>(method)];
  ++totals.problems;
  if (answer.status == Status::InvalidInput) {
    ++totals.invalid;
    return;
  }
  if (answer.status == Status::Infeasible || answer.status == Status::Unbounded) {
    ++totals.disproved;
  } else {
    totals.solved += answer.status == Status::Solved ? 1 : 0;
    totals.worst_residual = std::max(totals.worst_residual, answer.residual);
  }
  totals.iterations += answer.iterations;
  totals.work += static_cast<double>(answer.work);
  totals.seconds += seconds;
  totals.worst_iterations = std::max(totals.worst_iterations, answer.iterations);
  totals.worst_work = std::max(totals.worst_work, answer.work);
}

std::string Comparison::table() const {
  std::string text = format("%-17s %11s %10s %9s %14s %23s %9s\n", "", "", "", "worst",
                            "iterations", "work", "mean") +
                     format("%-17s %11s %10s %9s %7s %6s %11s %11s %9s\n", "method", "solved",
                            "disproved", "residual", "mean", "worst", "mean", "worst", "time/us");
  for (std::size_t i = 0; i < methods_.size(); ++i) {
    if (const Totals& t = methods_[i]; t.problems > 0) {
      text += format("%-17s %11s %10zu %9.2g %7.1f %6d %11.0f %11s %9.1f\n",
                     std::string(method_names[i]).c_str(),
                     format("%zu/%zu", t.solved, t.problems).c_str(), t.disproved, t.worst_residual,
                     t.mean(t.iterations), t.worst_iterations, t.mean(t.work),
                     std::to_string(t.worst_work).c_str(), 1e6 * t.mean(t.seconds));
    }
  }
  return text;
}

std::string Comparison::json_lines() const {
  std::string text;
  for (std::size_t i = 0; i < methods_.size(); ++i) {
    if (const Totals& t = methods_[i]; t.problems > 0) {
      const nlohmann::ordered_json line{{"method", method_names[i]},
                                        {"problems", t.problems},
                                        {"solved", t.solved},
                                        {"disproved", t.disproved},
                                        {"invalid", t.invalid},
                                        {"worst_residual", t.worst_residual},
                                        {"mean_iterations", t.mean(t.iterations)},
                                        {"worst_iterations", t.worst_iterations},
                                        {"mean_work", t.mean(t.work)},
                                        {"worst_work", t.worst_work},
                                        {"mean_seconds", t.mean(t.seconds)}};
      text += line.dump() + "\n";
    }
  }
  return text;
}

}  // namespace abut::cli
