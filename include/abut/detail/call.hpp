// The plain data that crosses from the headers into the compiled library. It is free of Eigen, so
// the library's bits depend on neither Eigen's version nor the caller's compiler flags.
#pragma once

#include <cstddef>

#include "abut/options.hpp"

namespace abut::detail {

/// Each form has its own entry points, so that a form that is not used is not linked.
enum class Form { Dense, Banded, Operator, Product, FrictionIndex, Coulomb, Nonlinear, Sparse };

constexpr int absent = -1;

template <class T>
struct Strided {
  T* data = nullptr;
  int size = absent;
  std::ptrdiff_t stride = 1;

  T& operator[](int i) const { return data[i * stride]; }
  [[nodiscard]] bool given() const { return size != absent; }
};

template <class S>
struct MatrixData {
  const S* data = nullptr;
  int rows = 0;
  int cols = 0;
  std::ptrdiff_t row_stride = 1;
  std::ptrdiff_t col_stride = 0;
};

/// The caller's code, for a matrix-free or a nonlinear problem. Matrices are column-major.
template <class S>
struct Callbacks {
  const void* context = nullptr;
  void (*value)(const void* context, int n, const S* z, S* w) = nullptr;  ///< F(z), or M z.
  void (*jacobian)(const void* context, int n, const S* z, S* J) = nullptr;
  void (*solve)(const void* context, int n, const S* diagonal, S* x) = nullptr;
  /// A variational inequality's g_i(x), one for each multiplier.
  S (*constraint)(const void* context, int i, int n, const S* x, S* gradient) = nullptr;
  Strided<const S> row_magnitudes{};
  Work work = 0;        ///< Of one call to a matrix-free problem.
  int multipliers = 0;  ///< The last rows, when F is a variational inequality's KKT system.
};

struct Shape {
  Form form;
  int rows;
  int bandwidth;
};

template <class S>
struct ProblemData {
  // Not constexpr, or a compiler copies the defaults from flash with a memcpy that it must link.
  ProblemData() {}  // NOLINT(modernize-use-equals-default)

  int n = 0;
  MatrixData<S> M;  ///< Dense, or the bands of M or of its preconditioner.
  Strided<const S> q;
  Strided<const S> lo;
  Strided<const S> hi;
  Strided<const S> mu;
  Strided<const int> findex;
  const Callbacks<S>* callbacks = nullptr;
  int first_free = 0;  ///< Without lo, the rows from here up to end_free have no lower bound.
  int end_free = 0;

  [[nodiscard]] constexpr Shape shape(Form form) const {
    const bool has_bands = form == Form::Banded || form == Form::Product;
    return {form, n, has_bands ? M.rows / 2 : form == Form::Operator ? 0 : n};
  }
};

struct Workspace {
  void* data = nullptr;
  std::size_t bytes = 0;
  int max_rows = absent;  ///< A fixed capacity, if the solver has one.
};

/// Where a solve left its by-products, in bytes from the start of the workspace.
struct Outputs {
  std::size_t slack = 0;
  std::size_t certificate = 0;
  int slack_size = 0;
  int certificate_size = 0;
};

template <class S>
struct Call {
  const ProblemData<S>& problem;
  Strided<S> z;
  const Options<S>& options;
  Workspace workspace;
  Outputs& outputs;
};

}  // namespace abut::detail
