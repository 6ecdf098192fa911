// Not written yet: refuses every problem.
#include "core/path.hpp"
namespace abut::detail {
template <>
Result<float> QpcompMethod::solve<Form::Dense>(const Call<float>&) {
  return refusal<float>({Fault::UnsupportedProblem});
}
template <>
Result<double> QpcompMethod::solve<Form::Dense>(const Call<double>&) {
  return refusal<double>({Fault::UnsupportedProblem});
}
template <>
Result<float> QpcompMethod::solve<Form::Nonlinear>(const Call<float>&) {
  return refusal<float>({Fault::UnsupportedProblem});
}
template <>
Result<double> QpcompMethod::solve<Form::Nonlinear>(const Call<double>&) {
  return refusal<double>({Fault::UnsupportedProblem});
}
}  // namespace abut::detail
