// Checks the promises on any number of seeded trials. usage: soak COUNT [FIRST_SEED]
// With a count of 1 it also prints the trial, in the format that `abut solve` reads.
#include <algorithm>
#include <cmath>
#include <iomanip>
#include <iostream>
#include <map>
#include <utility>

#include "heap_trap.hpp"
#include "soak/trial.hpp"
#include "support/reference.hpp"
#include "support/same_bits.hpp"

namespace abut::test {
namespace {

Outcome solve(const Trial& trial) {
  switch (trial.posed) {
    case Posed::Nonlinear:
      return solve(trial.function, trial.setup);
    case Posed::Dense:
    case Posed::FrictionIndex:
    case Posed::Cones:
      return solve(trial.function.linear, trial.setup);
    default:
      return solve_through_cpp(trial);
  }
}

bool has_valid_numbers(const Problem& p) {
  const auto finite = [](double x) { return std::isfinite(x); };
  bool valid = std::all_of(p.M.begin(), p.M.end(), finite) &&
               std::all_of(p.q.begin(), p.q.end(), finite) &&
               std::all_of(p.mu.begin(), p.mu.end(), [](double x) { return x >= 0 && x < inf; });
  for (int i = 0; i < p.n; ++i) {
    const double lo = p.lower(i);
    const double hi = p.upper(i);
    const bool friction = !p.findex.empty() && p.findex[i] >= 0;
    valid = valid && (friction ? finite(hi) && !std::isnan(lo) : lo <= hi && lo < inf && hi > -inf);
  }
  return valid;
}

/// A stored matrix must be refused if and only if its numbers are bad. A callback or a setting may
/// be refused for other reasons too.
bool wrongly_judged(const Trial& trial, const Outcome& outcome) {
  const bool refused = outcome.status == Status::InvalidInput;
  const bool more_reasons = trial.posed == Posed::Nonlinear || trial.posed == Posed::Operator ||
                            trial.posed == Posed::Product || trial.posed == Posed::WithSetting;
  if (trial.setup.sparse && outcome.fault == Fault::BudgetTooSmall) {
    return trial.setup.max_work >= 1'000'000;  // The least depends on the pattern.
  }
  return has_valid_numbers(trial.function.linear) ? refused && !more_reasons : !refused;
}

std::string fault_in(Trial trial, const Outcome& outcome) {
  if (wrongly_judged(trial, outcome)) {
    return "valid input was refused, or invalid input was not";
  }
  std::string broken = trial.posed == Posed::Nonlinear
                           ? broken_promise(trial.function, trial.setup, outcome)
                           : broken_promise(trial.function.linear, trial.setup, outcome);
  if (!broken.empty()) {
    return broken;
  }
  trial.setup.misalignment ^= 13;
  trial.setup.litter = trial.setup.litter == 255 ? 0 : 255;
  trial.setup.observed = trial.posed == Posed::Dense;
  return same_bits(solve(trial), outcome) ? "" : "another workspace or an observer gave other bits";
}

std::string describe(const Trial& trial) {
  return std::string(methods.at(static_cast<std::size_t>(trial.setup.method)).name) + ", " +
         posed_names.at(static_cast<std::size_t>(trial.posed)) +
         (!trial.setup.sparse               ? ""
          : trial.function.linear.J.given() ? ", Delassus"
                                            : ", sparse") +
         (trial.setup.single ? ", float" : ", double");
}

template <class T>
void print_array(const Array<T>& values) {
  const char* before = "[";
  for (const T value : values) {
    const char* quote = std::isfinite(value) ? "" : "\"";
    std::cout << std::exchange(before, ",") << quote << value << quote;
  }
  std::cout << ']';
}

void print_trial(const Trial& trial, const Outcome& outcome) {
  const Problem& p = trial.function.linear;
  std::cout << std::setprecision(17) << R"({"name":")" << describe(trial) << R"(","M":)";
  for (int i = 0; i < p.n; ++i) {
    Vector row(p.n);
    p.for_each_in_row(i, [&row](int j, double value) { row[j] = value; });
    std::cout << (i == 0 ? '[' : ',');
    print_array(row);
  }
  std::cout << ']';
  const auto field = [](const char* key, const auto& values) {
    if (!values.empty()) {
      std::cout << ",\"" << key << "\":";
      print_array(values);
    }
  };
  field("q", p.q);
  field("lo", p.lo);
  field("hi", p.hi);
  field("mu", p.mu);
  field("findex", p.findex);
  field("z0", outcome.guess);
  std::cout << "}\ntolerance " << trial.setup.effective_tolerance() << ", max_iterations "
            << trial.setup.max_iterations << ", max_work " << trial.setup.max_work << '\n'
            << to_string(outcome.status) << " (" << to_string(outcome.fault) << "), residual "
            << outcome.residual << ", iterations " << outcome.iterations << ", work "
            << outcome.work;
  field("answer", outcome.z);
  field("certificate", outcome.certificate);
  std::cout << '\n';
}

int soak(std::uint64_t count, std::uint64_t first_seed) {
  std::map<std::string, long> statuses;
  long faults = 0;
  for (std::uint64_t seed = first_seed; seed - first_seed < count; ++seed) {
    Trial trial = draw_trial(seed);
    trial.setup.allocation_count = allocation_count;
    const Outcome outcome = solve(trial);
    ++statuses[to_string(outcome.status)];
    if (count == 1) {
      print_trial(trial, outcome);
    }
    if (const std::string fault = fault_in(trial, outcome); !fault.empty()) {
      ++faults;
      std::cout << "seed " << seed << " (" << describe(trial) << ", n = " << trial.function.linear.n
                << "): " << fault << std::endl;
    }
  }
  for (const auto& [status, times] : statuses) {
    std::cout << status << ": " << times << '\n';
  }
  std::cout << faults << " of " << count << " trials broke a promise\n";
  return faults == 0 ? 0 : 1;
}

}  // namespace
}  // namespace abut::test

int main(int argc, char** argv) {
  const std::vector<std::string> words(argv + 1, argv + argc);
  const auto is_number = [](const std::string& word) {
    return !word.empty() && word.size() < 19 &&
           word.find_first_not_of("0123456789") == std::string::npos;
  };
  if (words.empty() || words.size() > 2 || !std::all_of(words.begin(), words.end(), is_number)) {
    std::cerr << "usage: soak COUNT [FIRST_SEED]\n";
    return 2;
  }
  return abut::test::soak(std::stoull(words[0]), words.size() == 2 ? std::stoull(words[1]) : 0);
}
