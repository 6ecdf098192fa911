// Not written yet: refuses every problem.
#include "core/path.hpp"
namespace abut::detail {
template <>
Result<float> SemismoothNewtonMethod::solve<Form::Dense>(const Call<float>&, NewtonDirection) {
  return refusal<float>({Fault::UnsupportedProblem});
}
template <>
Result<double> SemismoothNewtonMethod::solve<Form::Dense>(const Call<double>&, NewtonDirection) {
  return refusal<double>({Fault::UnsupportedProblem});
}
template <>
Result<float> SemismoothNewtonMethod::solve<Form::Nonlinear>(const Call<float>&, NewtonDirection) {
  return refusal<float>({Fault::UnsupportedProblem});
}
template <>
Result<double> SemismoothNewtonMethod::solve<Form::Nonlinear>(const Call<double>&,
                                                              NewtonDirection) {
  return refusal<double>({Fault::UnsupportedProblem});
}
}  // namespace abut::detail
