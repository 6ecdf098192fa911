// Not written yet: refuses every problem.
#include "core/path.hpp"
namespace abut::detail {
template <>
Result<float> PgipMethod::solve<Form::Dense>(const Call<float>&) {
  return refusal<float>({Fault::UnsupportedProblem});
}
template <>
Result<double> PgipMethod::solve<Form::Dense>(const Call<double>&) {
  return refusal<double>({Fault::UnsupportedProblem});
}
template <>
Result<float> PgipMethod::solve<Form::Banded>(const Call<float>&) {
  return refusal<float>({Fault::UnsupportedProblem});
}
template <>
Result<double> PgipMethod::solve<Form::Banded>(const Call<double>&) {
  return refusal<double>({Fault::UnsupportedProblem});
}
template <>
Result<float> PgipMethod::solve<Form::Operator>(const Call<float>&) {
  return refusal<float>({Fault::UnsupportedProblem});
}
template <>
Result<double> PgipMethod::solve<Form::Operator>(const Call<double>&) {
  return refusal<double>({Fault::UnsupportedProblem});
}
template <>
Result<float> PgipMethod::solve<Form::Product>(const Call<float>&) {
  return refusal<float>({Fault::UnsupportedProblem});
}
template <>
Result<double> PgipMethod::solve<Form::Product>(const Call<double>&) {
  return refusal<double>({Fault::UnsupportedProblem});
}
template <>
Result<float> PgipMethod::solve<Form::Nonlinear>(const Call<float>&) {
  return refusal<float>({Fault::UnsupportedProblem});
}
template <>
Result<double> PgipMethod::solve<Form::Nonlinear>(const Call<double>&) {
  return refusal<double>({Fault::UnsupportedProblem});
}
}  // namespace abut::detail
