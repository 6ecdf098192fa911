// Controllers' programs beside Goldfarb and Idnani's method, as R's quadprog has it.
#include <dlfcn.h>

#include <algorithm>
#include <array>
#include <stdexcept>

#include "bench/section.hpp"
#include "bench/table.hpp"
#include "bench/timing.hpp"
#include "builders/program/program_judge.hpp"

namespace abut::bench {
namespace {

using test::Numbers;
using test::StoredProgram;

using Qpgen2 = void(double* dmat, double* dvec, int* fddmat, int* n, double* sol, double* lagr,
                    double* crval, double* amat, double* bvec, int* fdamat, int* q, int* meq,
                    int* iact, int* nact, int* iter, double* work, int* ierr);

/// An R package's library, so it is loaded and not linked.
Qpgen2* find_qpgen2() {
  void* library = dlopen("/usr/lib/R/site-library/quadprog/libs/quadprog.so", RTLD_NOW);
  void* function = library != nullptr ? dlsym(library, "qpgen2_") : nullptr;
  if (function == nullptr) {
    throw std::runtime_error("cannot load qpgen2_: install r-cran-quadprog");
  }
  return reinterpret_cast<Qpgen2*>(function);
}

/// It minimizes x'Dx / 2 - d'x subject to A'x >= b, with the equalities first, and overwrites all.
class Quadprog {
 public:
  /// With `keep_factor`, solves take the inverse factor of H that it leaves when it has no rows.
  Quadprog(const StoredProgram& first, bool keep_factor) {
    StoredProgram unconstrained;
    unconstrained.H = first.H;
    unconstrained.c = first.c;
    load(unconstrained);
    solve();
    factor_ = keep_factor ? D_ : Numbers();
  }

  void load(const StoredProgram& p) {
    const std::size_t n = p.c.size();
    D_ = factor_.empty() ? p.H : factor_;
    d_.resize(n);
    std::transform(p.c.begin(), p.c.end(), d_.begin(), std::negate<>());
    A_ = p.A;
    b_ = p.b;
    std::transform(p.G.begin(), p.G.end(), std::back_inserter(A_), std::negate<>());
    std::transform(p.h.begin(), p.h.end(), std::back_inserter(b_), std::negate<>());
    for (const auto& [bounds, sign] : {std::pair{&p.lo, 1}, std::pair{&p.hi, -1}}) {
      for (std::size_t j = 0; j < bounds->size(); ++j) {
        if (std::isfinite((*bounds)[j])) {
          A_.resize(A_.size() + n);
          A_[A_.size() - n + j] = sign;
          b_.push_back(sign * (*bounds)[j]);
        }
      }
    }
    equalities_ = static_cast<int>(p.b.size());
    x.resize(n);
    multipliers_.resize(b_.size());
    active_.resize(b_.size());
    work_.resize(2 * n + n * (n + 5) / 2 + 2 * b_.size() + 1);
  }

  void solve() {
    int n = static_cast<int>(x.size());
    int rows = static_cast<int>(b_.size());
    int held = 0;
    std::array<int, 2> iterations{};
    int factored = factor_.empty() ? 0 : 1;
    double objective = 0;
    qpgen2_(D_.data(), d_.data(), &n, &n, x.data(), multipliers_.data(), &objective, A_.data(),
            b_.data(), &n, &rows, &equalities_, active_.data(), &held, iterations.data(),
            work_.data(), &factored);
  }

  Numbers x;

 private:
  Qpgen2* qpgen2_ = find_qpgen2();
  Numbers factor_, D_, d_, A_, b_, multipliers_, work_;
  std::vector<int> active_;
  int equalities_ = 0;
};

/// Times one set, and adds its row. Returns how many times as fast as quadprog a cold solve is.
double add_set(Table& table, const std::string& name, bool constant) {
  const std::vector<StoredProgram> programs = test::load_programs("control/" + name);
  test::ProgramJob<double> job(programs.front());
  if (constant) {
    job.prepare();
  }
  Quadprog quadprog(programs.front(), constant);
  const auto load = [&](std::size_t i) {
    job.load_matrices(programs[i]);
    job.load(programs[i]);
  };
  const auto load_cold = [&](std::size_t i) {
    load(i);
    std::fill(job.x.begin(), job.x.end(), 0);
    std::fill(job.multipliers.begin(), job.multipliers.end(), 0);
  };
  const auto solve = [&] {
    if (job.solve().status != Status::Solved) {
      throw std::runtime_error("a program of " + name + " was not solved");
    }
  };
  double error = 0;
  double peer_error = 0;
  for (std::size_t i = 0; i < programs.size(); ++i) {
    load(i);
    solve();
    error = std::max(error, test::relative_error(job.x, programs[i].answer));
    quadprog.load(programs[i]);
    quadprog.solve();
    peer_error = std::max(peer_error, test::relative_error(quadprog.x, programs[i].answer));
  }
  const std::vector<Samples> seconds = least_seconds(
      programs.size(),
      {{[&](std::size_t i) { quadprog.load(programs[i]); }, [&] { quadprog.solve(); }},
       {load, solve},
       {load_cold, solve}});
  const auto times = [&](std::size_t who) {
    return microseconds(mean(seconds[who])) + " / " + microseconds(quantile(seconds[who], 1));
  };
  const auto digits = [](double share) { return whole(std::llround(-std::log10(share))); };
  const double cold = mean(seconds[0]) / mean(seconds[2]);
  table.add({name + (constant ? ", prepared" : ""), times(0), times(1),
             figure(mean(seconds[0]) / mean(seconds[1])), times(2), figure(cold),
             digits(error) + " / " + digits(peer_error)});
  return cold;
}

void run(std::ostream& out) {
  if (test::load_programs("program-traps").empty()) {
    out << "This section needs the corpus.\n";
    return;
  }
  Table table({"set", "quadprog, mean / worst", "warm, mean / worst", "times as fast",
               "cold, mean / worst", "times as fast", "least digits, abut / quadprog"});
  Samples cold;
  for (const char* name : {"forces", "trotting", "reaching", "whole-body"}) {
    cold.push_back(add_set(table, name, false));
  }
  for (const char* name : {"walking", "quadrotor"}) {
    cold.push_back(add_set(table, name, true));
  }
  table.add({"geometric mean", "", "", "", "", figure(geometric_mean(cold))});
  out << table;
}

const Section section("programs", "controllers' programs beside quadprog, in microseconds", run);

}  // namespace
}  // namespace abut::bench
