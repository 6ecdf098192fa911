#include "builders/program/program_checks.hpp"

#include <initializer_list>

#include "problem/conditions.hpp"

namespace abut::detail {
namespace {

ProgramFlaw flaw_if(bool found, Fault fault, const char* cause) {
  return found ? ProgramFlaw{{fault}, cause} : ProgramFlaw{};
}

ProgramFlaw first_of(std::initializer_list<ProgramFlaw> flaws) {
  for (const ProgramFlaw& flaw : flaws) {
    if (flaw) {
      return flaw;
    }
  }
  return {};
}

template <class T>
bool fits(const Strided<T>& vector, int size) {
  return !vector.given() || vector.size == size;
}

template <class S>
bool fits(const Constraints<S>& constraints, int variables) {
  return fits(constraints.limits, constraints.count()) &&
         (constraints.count() == 0 || constraints.matrix.cols == variables);
}

template <class T>
bool is_null(const Strided<T>& vector) {
  return vector.data == nullptr && vector.size > 0;
}

template <class S>
bool is_null(const MatrixData<S>& matrix) {
  return matrix.data == nullptr && matrix.rows > 0 && matrix.cols > 0;
}

template <class S>
ProgramFlaw check_sizes(const ProgramCall<S>& call) {
  const ProgramData<S>& p = call.program;
  const int n = p.variables();
  const auto mismatch = [](bool agree, const char* cause) {
    return flaw_if(!agree, Fault::SizeMismatch, cause);
  };
  const bool null = is_null(p.H) || is_null(p.c) || is_null(p.lo) || is_null(p.hi) ||
                    is_null(p.equalities.matrix) || is_null(p.equalities.limits) ||
                    is_null(p.inequalities.matrix) || is_null(p.inequalities.limits) ||
                    is_null(call.x) || is_null(call.multipliers);
  return first_of(
      {mismatch(n >= 0, "c is not a vector"),
       mismatch(!p.quadratic || (p.H.rows == n && p.H.cols == n),
                "H needs a row and a column for each entry of c"),
       mismatch(fits(p.equalities, n), "A needs a row for each entry of b, and a column for c's"),
       mismatch(fits(p.inequalities, n), "G needs a row for each entry of h, and a column for c's"),
       mismatch(fits(p.lo, n) && fits(p.hi, n), "lo and hi need the size of c"),
       mismatch(fits(call.x, n), "x needs the size of c"),
       mismatch(fits(call.multipliers, p.constraints()),
                "the multipliers need an entry for each equality and inequality"),
       flaw_if(null, Fault::NullPointer, to_string(Fault::NullPointer))});
}

template <class S>
ProgramFlaw check_means(const ProgramCall<S>& call) {
  const ProgramData<S>& p = call.program;
  const Shape shape{Form::Dense, p.rows(), p.rows()};
  const Workspace& workspace = call.workspace;
  if (workspace.max_rows != absent && shape.rows > workspace.max_rows) {
    return {{Fault::AboveCapacity},
            "the variables, equalities and inequalities together are above the solver's capacity"};
  }
  if (workspace.data == nullptr || workspace.bytes < workspace_bytes<S>(call.needs, shape)) {
    const Fault fault = workspace.data == nullptr ? Fault::NullPointer : Fault::WorkspaceTooSmall;
    return {{fault}, to_string(fault)};
  }
  const Options<S>& options = call.options;
  return first_of(
      {flaw_if(!(options.tolerance > 0 && is_finite(options.tolerance)), Fault::BadTolerance,
               to_string(Fault::BadTolerance)),
       flaw_if(options.max_iterations < 0 ||
                   options.max_work < minimum_program_work(p.variables(), p.constraints()),
               Fault::BudgetTooSmall,
               "max_work is below minimum_program_work, or max_iterations below 0")});
}

template <class S>
ProgramFlaw check_finite(const MatrixData<S>& matrix, const char* cause) {
  for (int i = 0; i < matrix.rows; ++i) {
    for (int j = 0; j < matrix.cols; ++j) {
      if (!is_finite(entry(matrix, i, j))) {
        return {{Fault::NonFiniteMatrix, i}, cause};
      }
    }
  }
  return {};
}

template <class S>
ProgramFlaw check_range(const Strided<const S>& vector, S most, const char* cause) {
  for (int i = 0; i < vector.size; ++i) {
    if (!(vector[i] >= -largest<S> && vector[i] <= most)) {
      return {{Fault::NonFiniteVector, i}, cause};
    }
  }
  return {};
}

template <class S>
ProgramFlaw check_box(const ProgramData<S>& p) {
  for (int i = 0; i < p.variables(); ++i) {
    const Fault fault =
        check_bounds(p.lo.given() ? p.lo[i] : -infinity<S>, p.hi.given() ? p.hi[i] : infinity<S>);
    if (fault != Fault::None) {
      return {{fault, i}, to_string(fault)};
    }
  }
  return {};
}

/// Some solvers read one triangle alone. Taking such an H at its word would solve another program.
template <class S>
ProgramFlaw check_symmetry(const MatrixData<S>& H) {
  constexpr S rounding = by_precision<S>(1e-3F, 1e-6);  // Allows for an H that came of an inverse.
  for (int i = 0; i < H.rows; ++i) {
    const S root = std::sqrt(abs(entry(H, i, i)));
    for (int j = 0; j < i; ++j) {
      const S gap = abs(entry(H, i, j) - entry(H, j, i));
      if (gap > 0 && gap > rounding * root * std::sqrt(abs(entry(H, j, j)))) {
        return {{Fault::NotPositiveDefinite, i}, "H is not symmetric; give both triangles"};
      }
    }
  }
  return {};
}

}  // namespace

template <class S>
ProgramFlaw check_program(const ProgramCall<S>& call) {
  if (const ProgramFlaw flaw = check_sizes(call)) {
    return flaw;
  }
  if (const ProgramFlaw flaw = check_means(call)) {
    return flaw;
  }
  const ProgramData<S>& p = call.program;
  return first_of({check_finite(p.H, "H has a NaN or an infinity"),
                   check_range(p.c, largest<S>, "c has a NaN or an infinity"),
                   check_finite(p.equalities.matrix, "A has a NaN or an infinity"),
                   check_range(p.equalities.limits, largest<S>, "b has a NaN or an infinity"),
                   check_finite(p.inequalities.matrix, "G has a NaN or an infinity"),
                   check_range(p.inequalities.limits, infinity<S>, "h has a NaN or minus infinity"),
                   check_box(p), check_symmetry(p.H)});
}

template ProgramFlaw check_program(const ProgramCall<float>&);
template ProgramFlaw check_program(const ProgramCall<double>&);

}  // namespace abut::detail
