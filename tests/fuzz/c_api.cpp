// Makes a call of the C API from any bytes, and aborts if the solve breaks a promise.
#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "builders/program/program_judge.hpp"
#include "support/c_call.hpp"
#include "support/reference.hpp"

namespace abut::test {
namespace {

/// Gives zeros once it runs out.
class Bytes {
 public:
  Bytes(const std::uint8_t* data, std::size_t size) : next_(data), end_(data + size) {}

  int below(int limit) { return (next_ == end_ ? 0 : *next_++) % limit; }

  /// Mostly small quarters, which tie; otherwise any bits.
  double number() {
    if (const int code = below(256); code < 240) {
      return (code % 33 - 16) / 4.0;
    }
    return below(2) == 0 ? static_cast<double>(any<float>()) : any<double>();
  }

  Vector numbers(int count) {
    Vector values(count);
    for (double& value : values) {
      value = number();
    }
    return values;
  }

 private:
  template <class T>
  T any() {
    std::array<std::uint8_t, sizeof(T)> bytes{};
    for (std::uint8_t& byte : bytes) {
      byte = static_cast<std::uint8_t>(below(256));
    }
    T value{};
    std::memcpy(&value, bytes.data(), sizeof value);
    return value;
  }

  const std::uint8_t* next_;
  const std::uint8_t* end_;
};

Problem problem_from(Bytes& bytes) {
  Problem p(bytes.below(7));
  const int kind = bytes.below(5);
  p.M = bytes.numbers(p.n * p.n);
  p.q = bytes.numbers(p.n);
  p.z0 = bytes.numbers(p.n);
  p.lo = bytes.numbers(kind == 1 || kind == 2 || kind == 3 ? p.n : 0);
  p.hi = bytes.numbers(kind == 2 || kind == 3 ? p.n : 0);
  for (int i = 0; kind == 3 && i < p.n; ++i) {
    p.findex.push_back(bytes.below(16) - 8);
  }
  p.mu = bytes.numbers(kind == 4 ? bytes.below(4) : 0);
  return p;
}

std::string try_problem(Bytes& bytes) {
  Setup setup;
  setup.method = bytes.below(8);
  setup.single = bytes.below(2) == 1;
  setup.max_iterations = bytes.below(256) - 1;
  setup.max_work = Work{400} * bytes.below(256);
  setup.misalignment = bytes.below(32);
  const int spoilt = bytes.below(32);
  setup.sparse = spoilt >= 24;
  setup.by_columns = spoilt >= 28;
  const Problem problem = problem_from(bytes);
  const Outcome outcome = with_c_call(problem, setup, [&](auto& call) {
    call.problem.layout = spoilt == 1 ? 0 : call.problem.layout;
    call.problem.n = spoilt == 2 ? -1 : call.problem.n;
    call.problem.q = spoilt == 3 ? nullptr : call.problem.q;
    call.bytes /= spoilt == 4 ? 2 : 1;
    return call.solve();
  });
  return broken_promise(problem, setup, outcome);
}

/// H is mostly a square, and limits are mostly in order, since few others pass the checks.
StoredProgram program_from(Bytes& bytes) {
  const auto numbers = [&bytes](int count) {
    const Vector values = bytes.numbers(count);
    return Numbers(values.begin(), values.end());
  };
  const auto below = [&numbers](const Numbers& upper, bool given) {
    Numbers lower = numbers(given ? static_cast<int>(upper.size()) : 0);
    for (std::size_t i = 0; i < lower.size(); ++i) {
      lower[i] = lower[i] == 4 ? upper[i] + 1 : std::min(lower[i], upper[i]);
    }
    return lower;
  };
  StoredProgram p;
  const int n = bytes.below(6);
  const int equalities = bytes.below(3);
  const int m = bytes.below(7);
  const int rank = bytes.below(8);
  const int parts = bytes.below(32);
  p.H = rank == 7 ? numbers(n * n) : Numbers(static_cast<std::size_t>(rank > 0 ? n * n : 0));
  for (int k = 0; k < rank % 7; ++k) {
    const Numbers root = numbers(n);
    for (std::size_t i = 0; i < p.H.size(); ++i) {
      p.H[i] += root[i / root.size()] * root[i % root.size()];
    }
  }
  p.c = numbers(n);
  p.A = numbers(equalities * n);
  p.b = numbers(equalities);
  p.G = numbers(m * n);
  p.h = numbers(m);
  p.l = below(p.h, (parts & 1) != 0);
  p.penalties = numbers((parts & 2) != 0 ? m : 0);
  for (double& penalty : p.penalties) {
    penalty = penalty < 0 ? HUGE_VAL : penalty;
  }
  p.hi = numbers((parts & 4) != 0 ? n : 0);
  p.lo = p.hi.empty() ? numbers((parts & 8) != 0 ? n : 0) : below(p.hi, (parts & 8) != 0);
  p.x0 = numbers(n);
  p.multipliers0 = numbers((parts & 16) != 0 ? equalities + m : 0);
  return p;
}

template <class S>
std::string try_program(Bytes& bytes) {
  Options<S> options;
  options.max_iterations = bytes.below(256) - 1;
  options.max_work = Work{1000} * bytes.below(256);
  const int spoilt = bytes.below(32);
  const bool by_rows = bytes.below(2) == 1;
  const StoredProgram given = program_from(bytes);
  const StoredProgram program = std::is_same_v<S, float> ? given.rounded() : given;
  ProgramJob<S> job(program, by_rows);
  job.use_c();
  if (spoilt >= 20) {
    job.prepare();
  }
  auto& described = job.c_program;
  described.layout = spoilt % 20 == 1 ? 0 : described.layout;
  described.inequalities = spoilt % 20 == 2 ? -1 : described.inequalities;
  described.c = spoilt % 20 == 3 ? nullptr : described.c;
  job.bytes /= spoilt % 20 == 4 ? 2 : 1;
  const ProgramOutcome outcome = job.outcome(job.solve(options));
  if (outcome.work > options.max_work || outcome.iterations > std::max(options.max_iterations, 0)) {
    return "the budget was exceeded";
  }
  return broken_promise(program, outcome, precision_of(options));
}

void try_bytes(Bytes bytes) {
  const int kind = bytes.below(6);
  const std::string broken = kind == 4   ? try_program<float>(bytes)
                             : kind == 5 ? try_program<double>(bytes)
                                         : try_problem(bytes);
  if (!broken.empty()) {
    std::fprintf(stderr, "%s\n", broken.c_str());
    std::abort();
  }
}

}  // namespace
}  // namespace abut::test

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  abut::test::try_bytes({data, size});
  return 0;
}
