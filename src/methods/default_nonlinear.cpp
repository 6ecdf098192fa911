// Not written yet: refuses every problem.
#include "core/path.hpp"
namespace abut::detail {
template <>
Result<float> DefaultMethod::solve<Form::Nonlinear>(const Call<float>&) {
  return refusal<float>({Fault::UnsupportedProblem});
}
template <>
Result<double> DefaultMethod::solve<Form::Nonlinear>(const Call<double>&) {
  return refusal<double>({Fault::UnsupportedProblem});
}
}  // namespace abut::detail
