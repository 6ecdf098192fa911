// The one path that every solve takes: check, iterate, verify.
#pragma once

#include <type_traits>

#include "core/run.hpp"

namespace abut::detail {

template <Form F, class S>
using MapFor = std::conditional_t<
    F == Form::Nonlinear, FunctionMap<S>,
    std::conditional_t<F == Form::Operator || F == Form::Product, OperatorMap<S>, StoredMap<S>>>;

template <Form F, class S>
using ConditionsFor = std::conditional_t<
    F == Form::Coulomb, ConeConditions<S>,
    std::conditional_t<F == Form::FrictionIndex, FrictionIndexConditions<S>, BoxConditions<S>>>;

/// Calls iterate(run) unless the input is invalid or the guess is already an answer. `objection`
/// is what the method itself has against the call.
template <Form F, class S, class Iterate>
ABUT_OWN_FRAME Result<S> follow_path(const Call<S>& call, Needs needs, Iterate iterate,
                                     Flaw objection = {}) {
  call.outputs.slack_size = call.outputs.certificate_size = 0;
  const Shape shape = call.problem.shape(F);
  if (const Flaw flaw = check_call(call, F, workspace_bytes<S>(needs, shape))) {
    return refusal<S>(flaw);
  }
  if (objection) {
    return refusal<S>(objection);
  }
  if (shape.rows == 0) {
    return {Status::Solved};
  }
  Arena<S> arena(call.workspace.data);
  static_assert(objects_fit<MapFor<F, S>, Run<S>>(shared_object_bytes<S>));
  auto&& map = arena.template make<MapFor<F, S>>(call.problem, F, arena);
  const ConditionsFor<F, S> conditions(call.problem, arena);
  auto&& run = arena.template make<Run<S>>(call, arena, map, conditions);
  run.budget.spend(minimum_work(shape.rows, shape.bandwidth));
  if (run.start()) {
    iterate(run);
  }
  return run.finish();
}

/// Instantiates a method's entry point for one form, in both precisions.
#define ABUT_ENTRY(Method, form)                                        \
  template Result<float> Method::solve<Form::form>(const Call<float>&); \
  template Result<double> Method::solve<Form::form>(const Call<double>&)

/// The same, for an entry point that has a setting of this type for float and for double.
#define ABUT_ENTRY_WITH(Method, form, Single, Twice)                            \
  template Result<float> Method::solve<Form::form>(const Call<float>&, Single); \
  template Result<double> Method::solve<Form::form>(const Call<double>&, Twice)

}  // namespace abut::detail
