// A program that owns its data, and a solve of it in either precision. Free of Eigen, for the
// soak, the corpus and the benchmark.
#pragma once

#include <cmath>
#include <limits>
#include <string>
#include <vector>

#include "abut/detail/program_call.hpp"
#include "abut/program.h"

namespace abut::test {

using Numbers = std::vector<double>;

/// Matrices are by rows. An empty vector was not given.
struct StoredProgram {
  std::string name;
  std::string expect = "solved";
  bool single = false;  ///< To be solved in float.
  Numbers H, c, A, b, G, l, h, penalties, lo, hi;
  Numbers x0, multipliers0, answer;

  [[nodiscard]] int variables() const { return static_cast<int>(c.size()); }
  [[nodiscard]] int constraints() const { return static_cast<int>(b.size() + h.size()); }

  /// With each number rounded to float, which is what a solve in float is judged against.
  [[nodiscard]] StoredProgram rounded() const;
};

/// A set such as "control/forces", or nothing without the corpus. Throws if it is missing.
std::vector<StoredProgram> load_programs(const std::string& set);

struct ProgramOutcome : ProgramResult<double> {
  Numbers x, multipliers, bound_multipliers, violations, certificate;
};

/// A program in the precision S with a workspace of its own, misaligned and of the least size.
template <class S>
class ProgramJob {
 public:
  template <class Method = detail::DefaultMethod>
  explicit ProgramJob(const StoredProgram& program, bool by_rows = false, Method /*unused*/ = {})
      : ProgramJob(program, by_rows, detail::ProgramMethod<Method>::template entry<S>(),
                   detail::ProgramMethod<Method>::needs) {}
  ProgramJob(const ProgramJob&) = delete;
  ProgramJob& operator=(const ProgramJob&) = delete;

  /// Later calls go through the C API.
  void use_c();

  /// Later solves are of the prepared program.
  Fault prepare();

  /// Takes the guess and the vectors of a program of the same sizes.
  void load(const StoredProgram& program);

  void load_matrices(const StoredProgram& program);

  ProgramResult<S> solve(const Options<S>& options = {});
  [[nodiscard]] ProgramOutcome outcome(const ProgramResult<S>& result) const;

  std::vector<S> H, A, G, x, multipliers;
  std::conditional_t<std::is_same_v<S, float>, abut_programf, abut_program> c_program{};
  std::size_t bytes = 0;  ///< Of the workspace.

 private:
  ProgramJob(const StoredProgram& program, bool by_rows, detail::LcpMethod<S> method,
             detail::Needs needs);
  void make_room();
  ProgramResult<S> solve_from_c(const Options<S>& options);

  std::vector<S> c_, b_, l_, h_, penalties_, lo_, hi_;
  std::vector<unsigned char> buffer_;
  detail::ProgramData<S> data_;
  detail::ProgramOutputs outputs_;
  detail::LcpMethod<S> method_;
  detail::Needs needs_;
  bool by_rows_;
  bool prepared_ = false;
  bool from_c_ = false;
};

template <class S, class Method = detail::DefaultMethod>
ProgramOutcome solve_stored(const StoredProgram& program, const Options<S>& options = {}) {
  ProgramJob<S> job(program, false, Method{});
  return job.outcome(job.solve(options));
}

}  // namespace abut::test
