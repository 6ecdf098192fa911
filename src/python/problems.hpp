// The complementarity problems of a call, dense or sparse.
#pragma once

#include "python/settings.hpp"
#include "python/stack.hpp"

namespace abut::python {

struct ProblemArguments {
  /// A sparse M, or J, and the mass are SciPy's, compressed by rows or columns.
  explicit ProblemArguments(const py::tuple& given)
      : sparse(is_sparse(item(given, 0)) ? item(given, 0) : py::handle()),
        sparse_mass(is_sparse(item(given, 6)) ? item(given, 6) : py::handle()),
        M(sparse_mass ? "J" : "M", values_of(sparse, item(given, 0))),
        q("q", item(given, 1)),
        lo("lo", item(given, 2)),
        hi("hi", item(given, 3)),
        findex("findex", item(given, 4)),
        mu("mu", item(given, 5)),
        mass("mass", values_of(sparse_mass, item(given, 6))),
        compliance("compliance", item(given, 7)) {
    if (!M || !q) {
      throw py::value_error("a problem needs M and q");
    }
    if (mu && (lo || hi || findex)) {
      throw py::value_error("mu gives the problem cones, so it can have no lo, hi or findex");
    }
    if (findex && !hi) {
      throw py::value_error("findex needs hi, which holds the friction coefficients");
    }
  }

  [[nodiscard]] bool single() const { return in_float(M, {&q, &lo, &hi, &mu, &mass, &compliance}); }

  py::handle sparse, sparse_mass;
  Argument M, q, lo, hi, findex, mu, mass, compliance;

 private:
  static bool is_sparse(py::handle matrix) {
    return !matrix.is_none() && !py::isinstance<py::array>(matrix) && py::hasattr(matrix, "indptr");
  }
  static py::object values_of(py::handle compressed, py::handle otherwise) {
    return compressed ? compressed.attr("data") : py::reinterpret_borrow<py::object>(otherwise);
  }
};

template <class S>
class Problems {
 public:
  Problems(const ProblemArguments& given, Shapes& shapes) {
    if (given.sparse) {
      sparse_.M = compressed(given.sparse, given.M);
      sparse_.delassus = static_cast<bool>(given.sparse_mass);
      sparse_.mass = sparse_.delassus ? compressed(given.sparse_mass, given.mass) : sparse_.mass;
      check_sparse_sizes();
      n = sparse_.M.rows;
    } else {
      const py::array M = given.M.array();
      if (M.ndim() < 2 || M.shape(M.ndim() - 2) != given.M.width()) {
        given.M.refuse_shape("must be square");
      }
      M_ = shapes.matrix<S>(given.M, given.M.width(), given.M.width());
      n = M_.rows;
    }
    q_ = shapes.vector<S>(given.q, n);
    lo_ = shapes.vector_or_number<S>(given.lo, n);
    hi_ = shapes.vector_or_number<S>(given.hi, n);
    findex_ = shapes.vector<int>(given.findex, n);
    if (given.mu && 2 * given.mu.width() != n && 3 * given.mu.width() != n) {
      given.mu.refuse_shape("needs an entry for each contact, of 2 or 3 of the " +
                            std::to_string(n) + " rows");
    }
    mu_ = shapes.vector<S>(given.mu, given.mu.width());
    compliance_ = shapes.vector_or_number<S>(given.compliance, n);
  }

  [[nodiscard]] int rows() const { return n; }

  /// z holds the guess.
  Outcome<S> solve(std::ptrdiff_t k, const Settings<S>& settings, detail::Strided<S> z, S* w,
                   Buffer& buffer) const {
    const detail::ProblemData<S> problem = data(k);
    detail::SparseOutputs outputs;
    Outcome<S> outcome{{{Status::InvalidInput, Fault::UnsupportedProblem}}};
    Result<S>& result = outcome;
    if (M_.given()) {
      result = detail::with_method(settings.method, result, [&](auto method) {
        using Method = decltype(method);
        return with_form([&](auto form) {
          if constexpr (Method::takes(decltype(form)::value)) {
            return Method::template solve<decltype(form)::value, S>(
                {problem, z, settings.options, buffer.at_least(dense_bytes(Method::needs)),
                 outputs});
          } else {
            return result;
          }
        });
      });
    } else if (settings.method == ABUT_DEFAULT) {
      result = growing(buffer, [&](detail::Workspace room) {
        return detail::solve_sparse<S>({matrix(k), problem, z, settings.options, room, outputs});
      });
    }
    buffer.copy(outputs.slack, outputs.slack_size, w);
    outcome.keep_certificate(buffer, outputs.certificate, outputs.certificate_size);
    return outcome;
  }

  DerivativeResult<S> differentiate(std::ptrdiff_t k, detail::Request<S> request,
                                    detail::Strided<const S> /*multipliers*/,
                                    Buffer& buffer) const {
    if (!M_.given()) {
      return growing(buffer, [&](detail::Workspace room) {
        request.workspace = room;
        return detail::differentiate_sparse(matrix(k), data(k), request);
      });
    }
    request.workspace = buffer.at_least(dense_bytes(detail::DerivativeRoom::dense));
    return with_form([&](auto form) {
      return detail::differentiate_dense<decltype(form)::value>(data(k), request);
    });
  }

  int n = 0;

 private:
  using Form = detail::Form;

  template <class Use>
  auto with_form(Use use) const {
    return mu_.given()       ? use(std::integral_constant<Form, Form::Coulomb>())
           : findex_.given() ? use(std::integral_constant<Form, Form::FrictionIndex>())
                             : use(std::integral_constant<Form, Form::Dense>());
  }

  [[nodiscard]] std::size_t dense_bytes(detail::Needs needs) const {
    return detail::workspace_bytes<S>(needs, {Form::Dense, n, n});
  }

  /// The first try is roomy, since pages that are never touched cost nothing.
  template <class Call>
  auto growing(Buffer& buffer, Call call) const {
    detail::Workspace room = buffer.at_least((1U << 16U) + 4096 * static_cast<std::size_t>(n));
    for (;;) {
      const auto result = call(room);
      if (result.fault != Fault::WorkspaceTooSmall || result.required_bytes <= room.bytes) {
        return result;
      }
      room = buffer.at_least(std::min(4 * room.bytes, result.required_bytes));
    }
  }

  [[nodiscard]] detail::ProblemData<S> data(std::ptrdiff_t k) const {
    detail::ProblemData<S> problem;
    problem.n = n;
    problem.M = M_.matrix(k);
    problem.q = q_.vector(k);
    problem.lo = lo_.vector(k);
    problem.hi = hi_.vector(k);
    problem.findex = findex_.vector(k);
    problem.mu = mu_.vector(k);
    return problem;
  }

  [[nodiscard]] detail::SparseMatrixData<S> matrix(std::ptrdiff_t k) const {
    return {sparse_.M, sparse_.mass, compliance_.vector(k), sparse_.delassus};
  }

  template <class T>
  const T* keep_contiguous(const Argument& argument) {
    const py::array_t<T, py::array::c_style> array(with_entries<T>(argument));
    kept_.push_back(array);
    return array.data();
  }

  /// The library checks the indices, but cannot know how long the arrays are.
  detail::SparseData<S> compressed(py::handle source, const Argument& values) {
    const Argument starts(values.name, py::object(source.attr("indptr")));
    const Argument indices(values.name, py::object(source.attr("indices")));
    const auto [rows, cols] = source.attr("shape").cast<std::pair<double, double>>();
    const detail::SparseData<S> view{keep_contiguous<S>(values),
                                     keep_contiguous<int>(starts),
                                     keep_contiguous<int>(indices),
                                     nullptr,
                                     clamped<int>(rows),
                                     clamped<int>(cols),
                                     py::str("csr").equal(source.attr("format"))};
    if (starts.array().size() != py::ssize_t{view.lines()} + 1 ||
        *std::max_element(view.starts, view.starts + view.lines() + 1) >
            std::min(values.array().size(), indices.array().size())) {
      throw py::value_error(std::string(values.name) + "'s indptr does not fit its shape and data");
    }
    return view;
  }

  void check_sparse_sizes() const {
    const auto shape = [](const detail::SparseData<S>& m) {
      return " has shape (" + std::to_string(m.rows) + ", " + std::to_string(m.cols) + ")";
    };
    const detail::SparseData<S>& mass = sparse_.mass;
    if (!sparse_.delassus && sparse_.M.rows != sparse_.M.cols) {
      throw py::value_error("M" + shape(sparse_.M) + ", but must be square");
    }
    if (sparse_.delassus && (mass.rows != sparse_.M.cols || mass.cols != sparse_.M.cols)) {
      throw py::value_error("mass" + shape(mass) + ", but J" + shape(sparse_.M));
    }
  }

  Stacked<S> M_, q_, lo_, hi_, mu_, compliance_;
  Stacked<int> findex_;
  detail::SparseMatrixData<S> sparse_;
  std::vector<py::object> kept_;
};

}  // namespace abut::python
