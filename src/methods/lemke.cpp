// Not written yet: refuses every problem.
#include "core/path.hpp"
namespace abut::detail {
template <>
Result<float> LemkeMethod::solve<Form::Dense>(const Call<float>&) {
  return refusal<float>({Fault::UnsupportedProblem});
}
template <>
Result<double> LemkeMethod::solve<Form::Dense>(const Call<double>&) {
  return refusal<double>({Fault::UnsupportedProblem});
}
}  // namespace abut::detail
