// From the structs of abut.h to what the library takes.
#pragma once

#include <type_traits>

#include "abut/abut.h"
#include "abut/detail/methods.hpp"

namespace abut::detail {

template <class S>
using CProblem = std::conditional_t<std::is_same_v<S, float>, abut_problemf, abut_problem>;
template <class S>
using COptions = std::conditional_t<std::is_same_v<S, float>, abut_optionsf, abut_options>;
template <class S>
using CResult = std::conditional_t<std::is_same_v<S, float>, abut_resultf, abut_result>;

/// Returns action(Method{}), or `otherwise` for an unknown method.
template <class T, class Action>
T with_method(abut_method method, T otherwise, Action action) {
  switch (method) {
    case ABUT_DEFAULT:
      return action(DefaultMethod{});
    case ABUT_LEMKE:
      return action(LemkeMethod{});
    case ABUT_FULL_NEWTON:
      return action(FullNewtonMethod{});
    case ABUT_PGIP:
      return action(PgipMethod{});
    case ABUT_HOMOGENEOUS:
      return action(HomogeneousMethod{});
    case ABUT_SEMISMOOTH_NEWTON:
      return action(SemismoothNewtonMethod{});
    case ABUT_QPCOMP:
      return action(QpcompMethod{});
    default:
      return otherwise;
  }
}

template <class Problem>
Form form_of(const Problem& problem) {
  if (problem.value != nullptr) {
    return Form::Nonlinear;
  }
  if (problem.mu != nullptr || problem.contacts != 0) {
    return Form::Coulomb;
  }
  return problem.findex != nullptr ? Form::FrictionIndex : Form::Dense;
}

/// Refuses fields that the problem's form would ignore.
template <class Problem>
Fault check_fields(const Problem& p, Form form) {
  const bool has_matrix = form != Form::Nonlinear || p.jacobian != nullptr;
  if (has_matrix && p.n != 0 && p.layout != ABUT_COLUMN_MAJOR && p.layout != ABUT_ROW_MAJOR) {
    return Fault::BadLayout;
  }
  if ((form == Form::FrictionIndex && p.hi == nullptr) ||
      (form != Form::Nonlinear && p.jacobian != nullptr)) {
    return Fault::NullPointer;
  }
  const bool mixed = form == Form::Nonlinear ? p.M || p.q || p.findex || p.mu
                                             : form == Form::Coulomb && (p.lo || p.hi || p.findex);
  return mixed ? Fault::UnsupportedProblem : Fault::None;
}

template <class T>
Strided<const T> optional(const T* data, int size) {
  return {data, data != nullptr ? size : absent};
}

template <class S>
ProblemData<S> describe(const CProblem<S>& p, Form form) {
  ProblemData<S> data;
  data.n = p.n;
  data.lo = optional(p.lo, p.n);
  data.hi = optional(p.hi, p.n);
  data.findex = optional(p.findex, p.n);
  data.mu = {p.mu, p.contacts};
  if (form != Form::Nonlinear) {
    const bool by_rows = p.layout == ABUT_ROW_MAJOR;
    data.M = {p.M, p.n, p.n, by_rows ? p.n : 1, by_rows ? 1 : p.n};
    data.q = {p.q, p.n};
  }
  return data;
}

/// Passes each iteration on to a C observer. It must outlast the options that it gives.
template <class S>
struct CObserver {
  const COptions<S>& given;

  void operator()(const Iterate<S>& at) const {
    given.observer(given.observer_context, at.iteration, at.work, at.residual, at.z);
  }
  [[nodiscard]] Options<S> options() const {
    return {given.tolerance, given.max_iterations, given.max_work,
            given.observer != nullptr ? Observer<S>(*this) : Observer<S>()};
  }
};

template <class S>
CResult<S> to_c(const Result<S>& result, const Outputs& outputs = {}, void* workspace = nullptr) {
  const auto output = [workspace](std::size_t offset, int size) {
    const void* first = size == 0 ? nullptr : static_cast<const char*>(workspace) + offset;
    return static_cast<const S*>(first);
  };
  return {static_cast<abut_status>(result.status),
          static_cast<abut_fault>(result.fault),
          result.row,
          result.residual,
          result.iterations,
          result.work,
          result.value_calls,
          result.jacobian_calls,
          output(outputs.slack, outputs.slack_size),
          output(outputs.certificate, outputs.certificate_size)};
}

}  // namespace abut::detail
