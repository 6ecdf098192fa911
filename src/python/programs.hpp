// The linear or quadratic programs of a call.
#pragma once

#include "python/settings.hpp"
#include "python/stack.hpp"

namespace abut::python {

struct ProgramArguments {
  explicit ProgramArguments(const py::tuple& given)
      : H("H", item(given, 0)),
        c("c", item(given, 1)),
        G("G", item(given, 2)),
        h("h", item(given, 3)),
        A("A", item(given, 4)),
        b("b", item(given, 5)),
        lo("lo", item(given, 6)),
        hi("hi", item(given, 7)),
        l("l", item(given, 8)),
        penalties("penalties", item(given, 9)) {
    if (!c || c.array().ndim() == 0) {
      c.refuse_shape("needs an entry for each variable");
    }
    for (const auto& [one, other] :
         {std::pair{&G, &h}, {&h, &G}, {&A, &b}, {&b, &A}, {&l, &G}, {&penalties, &G}}) {
      if (*one && !*other) {
        throw py::value_error(std::string(one->name) + " is given without " + other->name);
      }
    }
  }

  [[nodiscard]] bool single() const {
    return in_float(H ? H : c, {&c, &G, &h, &A, &b, &lo, &hi, &l, &penalties});
  }

  Argument H, c, G, h, A, b, lo, hi, l, penalties;
};

/// What a solve of a program gives, for each of a stack.
template <class S>
struct ProgramVectors {
  Stacked<S> x, multipliers, bound_multipliers, violations;
};

template <class S>
class Programs {
 public:
  Programs(const ProgramArguments& given, Shapes& shapes) {
    const py::ssize_t variables = given.H ? given.H.width() : given.c.width();
    H_ = shapes.matrix<S>(given.H, variables, variables);
    c_ = shapes.vector<S>(given.c, variables);
    n = c_.rows;
    G_ = constraints(given.G, shapes);
    A_ = constraints(given.A, shapes);
    inequalities = std::max(G_.rows, 0);
    equalities = std::max(A_.rows, 0);
    h_ = shapes.vector_or_number<S>(given.h, inequalities);
    b_ = shapes.vector_or_number<S>(given.b, equalities);
    lo_ = shapes.vector_or_number<S>(given.lo, n);
    hi_ = shapes.vector_or_number<S>(given.hi, n);
    l_ = shapes.vector_or_number<S>(given.l, inequalities);
    penalties_ = shapes.vector_or_number<S>(given.penalties, inequalities);
  }

  [[nodiscard]] int rows() const { return n + equalities + inequalities; }

  /// x holds its guess, and so do the multipliers if `guessed`.
  Outcome<S> solve(std::ptrdiff_t k, const Settings<S>& settings, const ProgramVectors<S>& out,
                   bool guessed, Buffer& buffer) const {
    detail::ProgramOutputs outputs;
    const auto result = detail::with_method(settings.method, ProgramResult<S>{}, [&](auto method) {
      using Method = detail::ProgramMethod<decltype(method)>;
      return detail::solve_program<S>({data(k), out.x.output(k),
                                       guessed ? out.multipliers.output(k) : detail::Strided<S>{},
                                       settings.options, room(Method::needs, buffer), outputs,
                                       Method::template entry<S>(), Method::needs});
    });
    const auto copy = [&buffer](detail::Span span, S* to) {
      buffer.copy(span.offset, span.size, to);
    };
    copy(outputs.equality_multipliers, out.multipliers.first(k));
    copy(outputs.inequality_multipliers, out.multipliers.first(k) + equalities);
    copy(outputs.bound_multipliers, out.bound_multipliers.first(k));
    copy(outputs.violations, out.violations.first(k));
    Outcome<S> outcome{{result, 0, false, result.cause}, result.objective};
    outcome.keep_certificate(buffer, outputs.certificate.offset, outputs.certificate.size);
    return outcome;
  }

  DerivativeResult<S> differentiate(std::ptrdiff_t k, detail::Request<S> request,
                                    detail::Strided<const S> multipliers, Buffer& buffer) const {
    request.workspace = room(detail::DerivativeRoom::needs, buffer);
    return detail::differentiate_program(data(k), multipliers, request);
  }

  int n;
  int equalities;
  int inequalities;

 private:
  /// A vector is one row.
  Stacked<S> constraints(const Argument& given, Shapes& shapes) const {
    const py::ssize_t axes = given ? given.array().ndim() : 0;
    if (axes != 1) {
      return shapes.matrix<S>(given, axes > 1 ? given.array().shape(axes - 2) : 1, n);
    }
    const Stacked<S> row = shapes.vector<S>(given, n);
    return {row.owner, row.data, 1, n, 1, row.row_stride};
  }

  detail::Workspace room(detail::Needs needs, Buffer& buffer) const {
    return buffer.at_least(
        detail::workspace_bytes<S>(needs, {detail::Form::Dense, rows(), rows()}));
  }

  [[nodiscard]] detail::ProgramData<S> data(std::ptrdiff_t k) const {
    detail::ProgramData<S> program;
    program.quadratic = H_.given();
    program.H = H_.matrix(k);
    program.c = c_.vector(k);
    program.equalities = {A_.matrix(k), b_.vector(k)};
    program.inequalities = {G_.matrix(k), h_.vector(k)};
    program.lo = lo_.vector(k);
    program.hi = hi_.vector(k);
    program.l = l_.vector(k);
    program.penalties = penalties_.vector(k);
    return program;
  }

  Stacked<S> H_, c_, G_, h_, A_, b_, lo_, hi_, l_, penalties_;
};

}  // namespace abut::python
