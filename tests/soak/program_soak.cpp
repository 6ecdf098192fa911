// Solves seeded programs, and fails on the first few broken promises.
//
//   program_soak TRIALS [FIRST_SEED]
//
// A single trial is printed.
#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "builders/program/program_judge.hpp"
#include "builders/program/random_programs.hpp"
#include "builders/program/trap_programs.hpp"
#include "heap_trap.hpp"

namespace abut::test {
namespace {

bool same(const Numbers& a, const Numbers& b) {
  return a.size() == b.size() &&
         (a.empty() || std::memcmp(a.data(), b.data(), a.size() * sizeof(double)) == 0);
}

bool same(const ProgramOutcome& a, const ProgramOutcome& b) {
  return a.status == b.status && a.iterations == b.iterations && same(a.x, b.x) &&
         same(a.multipliers, b.multipliers) && same(a.certificate, b.certificate) &&
         same({a.residual, a.objective}, {b.residual, b.objective});
}

void print(const char* name, const Numbers& numbers) {
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    std::printf("%s %.17g%s", i == 0 ? name : "", numbers[i], i + 1 == numbers.size() ? "\n" : "");
  }
}

void print(const StoredProgram& p) {
  for (const auto& [name, numbers] : std::initializer_list<std::pair<const char*, const Numbers*>>{
           {"H", &p.H},
           {"c", &p.c},
           {"A", &p.A},
           {"b", &p.b},
           {"G", &p.G},
           {"l", &p.l},
           {"h", &p.h},
           {"penalties", &p.penalties},
           {"lo", &p.lo},
           {"hi", &p.hi},
           {"x0", &p.x0},
           {"multipliers0", &p.multipliers0}}) {
    print(name, *numbers);
  }
}

/// Trials in which nothing excuses a failure to decide, and how many were left undecided.
struct Tally {
  long trials = 0;
  long undecided = 0;
};

template <class S>
class Trial {
 public:
  explicit Trial(Random& random)
      : random_(random), p_(random_program(random, random.one_in(16) ? 24 : 7)) {
    constexpr int range = single ? 10 : 30;
    if (random.one_in(3)) {
      // Far from 1, the floors that forgive rounding also forgive what was planted.
      const bool extreme = random.one_in(8);
      change_units(p_, random, extreme ? std::numeric_limits<S>::max_exponent / 4 : range);
      planted_ = !extreme;
    }
    if (random.one_in(6)) {
      unbalance(p_, random, range / 3);
      plain_ = false;
    }
    if (random.one_in(4)) {
      blur(p_, random,
           random.one_in(2) ? 0.1 : static_cast<double>(std::numeric_limits<S>::epsilon()));
      planted_ = false;
    }
    choose_guess(p_, random);
    if (random.one_in(32)) {
      spoil();
    }
    p_ = single ? p_.rounded() : p_;
    choose_options();
  }

  /// Prints the program and its outcome if `verbose`.
  std::string run(Tally& tally, bool verbose) {
    std::string broken = run(tally);
    if (verbose) {
      print(p_);
      std::printf("%s at a tolerance of %g\n", to_string(outcome_.status),
                  static_cast<double>(options_.tolerance));
      print("x", outcome_.x);
      print("multipliers", outcome_.multipliers);
    }
    return broken;
  }

 private:
  std::string run(Tally& tally) {
    const int method = random_.integer(0, 31);
    if (method < 2) {
      ProgramJob<S> job = method == 0 ? ProgramJob<S>(p_, false, detail::PgipMethod{})
                                      : ProgramJob<S>(p_, true, detail::LemkeMethod{});
      return judge(job);
    }
    ProgramJob<S> job(p_, random_.one_in(2));
    std::string broken = judge(job);
    if (plain_ && planted_) {
      ++tally.trials;
      tally.undecided += outcome_.status == Status::Stalled ? 1 : 0;
    }
    return broken.empty() && random_.one_in(3) ? repeat() : broken;
  }

  static constexpr bool single = std::is_same_v<S, float>;

  double& any_of(Numbers& numbers) {
    return numbers[static_cast<std::size_t>(
        random_.integer(0, static_cast<int>(numbers.size()) - 1))];
  }

  void spoil() {
    const std::vector<Numbers*> all{&p_.H, &p_.c, &p_.A,         &p_.b,  &p_.G,
                                    &p_.l, &p_.h, &p_.penalties, &p_.lo, &p_.hi};
    Numbers& numbers = *all[static_cast<std::size_t>(random_.integer(0, 9))];
    if (!numbers.empty()) {
      const bool not_a_number = random_.one_in(2);
      const auto huge = static_cast<double>(std::numeric_limits<S>::max());
      any_of(numbers) =
          not_a_number ? std::nan("") : random_.uniform() * (random_.one_in(2) ? huge : 1 / huge);
      p_.expect = not_a_number ? "invalid-input" : "anything";
      planted_ = not_a_number;
      plain_ = false;
    }
  }

  void choose_options() {
    if (random_.one_in(8)) {
      options_.tolerance *= static_cast<S>(std::ldexp(1.0, random_.integer(single ? -12 : -28, 0)));
      plain_ = false;
    }
    if (random_.one_in(8)) {
      options_.max_iterations = random_.integer(0, 6);
    } else if (random_.one_in(7)) {
      const Work least = minimum_program_work(p_.variables(), p_.constraints());
      options_.max_work = least + (random_.one_in(4) ? 0 : least * random_.integer(0, 300) / 100);
    }
  }

  std::string judge(ProgramJob<S>& job) {
    const Numbers guess(job.x.begin(), job.x.end());
    ProgramResult<S> result;
    if (allocations_in([&] { result = job.solve(options_); }) != 0) {
      return "the heap was used";
    }
    const ProgramOutcome& o = outcome_ = job.outcome(result);
    if (o.work > options_.max_work || o.iterations > options_.max_iterations) {
      return "the budget was exceeded";
    }
    if (o.status == Status::InvalidInput &&
        (!same(guess, o.x) || (p_.expect != "anything" && p_.expect != "invalid-input"))) {
      return std::string("refused, and x changed or the program is valid: ") + o.cause;
    }
    const bool decided = o.status != Status::Stalled && o.status != Status::BudgetExhausted;
    if (planted_ && (decided || p_.expect == "invalid-input") && p_.expect != to_string(o.status)) {
      return std::string(to_string(o.status)) + ", but it is " + p_.expect;
    }
    return broken_promise(p_, o, precision_of(options_));
  }

  /// Neither preparing, C, an earlier solve, the layout nor an observer may change a bit.
  std::string repeat() {
    ProgramJob<S> job(p_, random_.one_in(2));
    if (random_.one_in(2)) {
      job.use_c();
    }
    const bool prepared = options_.max_work == Options<S>().max_work;
    if (prepared) {
      job.prepare();
    }
    StoredProgram other = p_;
    for (Numbers* numbers : {&other.c, &other.b}) {
      std::generate(numbers->begin(), numbers->end(), [this] { return random_.uniform(); });
    }
    job.load(other);
    static_cast<void>(job.solve());
    job.load(p_);
    int seen = 0;
    const auto observer = [&seen](const Iterate<S>& at) {
      seen += at.iteration == seen + 1 ? 1 : 0;
    };
    Options<S> observed = options_;
    observed.observer = observer;
    if (!same(outcome_, job.outcome(job.solve(observed))) || seen != outcome_.iterations) {
      return "a second solve gave other bits, or the observer missed an iteration";
    }
    std::vector<S>& matrix = random_.one_in(3) ? job.A : random_.one_in(2) ? job.G : job.H;
    if (!prepared || matrix.empty() || outcome_.status == Status::InvalidInput) {
      return "";
    }
    S& entry = matrix[random_.next() % matrix.size()];
    entry = entry == 0 ? 1 : -entry;
    return job.solve().status == Status::InvalidInput ? "" : "a changed matrix went unnoticed";
  }

  Random& random_;
  StoredProgram p_;
  Options<S> options_;
  ProgramOutcome outcome_;
  bool planted_ = true;  ///< The outcome is the expected one.
  bool plain_ = true;
};

}  // namespace
}  // namespace abut::test

int main(int argc, char** argv) {
  using namespace abut::test;
  const long trials = argc > 1 ? std::atol(argv[1]) : 0;
  const long first = argc > 2 ? std::atol(argv[2]) : 0;
  if (trials <= 0) {
    std::puts("usage: program_soak TRIALS [FIRST_SEED]");
    return 2;
  }
  Tally in_float;
  Tally in_double;
  long failures = 0;
  for (long seed = first; seed < first + trials; ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const bool single = seed % 2 != 0;
    const std::string broken = seed % 16 >= 14
                                   ? unexpected_outcome(trap_program(
                                         static_cast<int>(seed / 16 % trap_kinds), random, single))
                               : single ? Trial<float>(random).run(in_float, trials == 1)
                                        : Trial<double>(random).run(in_double, trials == 1);
    if (!broken.empty()) {
      ++failures;
      std::printf("seed %ld: %s\n", seed, broken.c_str());
    }
  }
  std::printf(
      "%ld trials, %ld broken promises; undecided: %ld of %ld in double, %ld of %ld in float\n",
      trials, failures, in_double.undecided, in_double.trials, in_float.undecided, in_float.trials);
  // Stalling breaks no promise, so it must not be what keeps them.
  const bool decisive = in_double.undecided <= 1 + in_double.trials / 1000 &&
                        in_float.undecided <= 1 + in_float.trials / 100;
  return failures == 0 && decisive ? 0 : 1;
}
