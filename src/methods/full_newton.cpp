// Not written yet: refuses every problem.
#include "core/path.hpp"
namespace abut::detail {
template <>
Result<float> FullNewtonMethod::solve<Form::Dense>(const Call<float>&) {
  return refusal<float>({Fault::UnsupportedProblem});
}
template <>
Result<double> FullNewtonMethod::solve<Form::Dense>(const Call<double>&) {
  return refusal<double>({Fault::UnsupportedProblem});
}
template <>
Result<float> FullNewtonMethod::solve<Form::Banded>(const Call<float>&) {
  return refusal<float>({Fault::UnsupportedProblem});
}
template <>
Result<double> FullNewtonMethod::solve<Form::Banded>(const Call<double>&) {
  return refusal<double>({Fault::UnsupportedProblem});
}
template <>
Result<float> FullNewtonMethod::solve<Form::Operator>(const Call<float>&) {
  return refusal<float>({Fault::UnsupportedProblem});
}
template <>
Result<double> FullNewtonMethod::solve<Form::Operator>(const Call<double>&) {
  return refusal<double>({Fault::UnsupportedProblem});
}
}  // namespace abut::detail
