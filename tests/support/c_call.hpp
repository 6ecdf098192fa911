// The arguments of one call of abut_solve or abut_solvef, which a test may edit before the call.
#pragma once

#include <type_traits>
#include <utility>

#include "support/problem.hpp"

namespace abut::test {

template <class S>
class CCall {
  static constexpr bool single = std::is_same_v<S, float>;

 public:
  /// With a workspace of exactly the size that the library asks for.
  CCall(const Problem& given, const Setup& setup)
      : M(narrow(given.M)),
        q(narrow(given.q)),
        lo(narrow(given.lo)),
        hi(narrow(given.hi)),
        mu(narrow(given.mu)),
        z(setup.warm && !given.z0.empty() ? narrow(given.z0) : Array<S>(given.n)),
        findex(given.findex),
        setup_(setup) {
    problem.n = given.n;
    problem.layout = ABUT_COLUMN_MAJOR;
    problem.M = data_or_null(M);
    problem.q = data_or_null(q);
    problem.lo = data_or_null(lo);
    problem.hi = data_or_null(hi);
    problem.mu = data_or_null(mu);
    problem.contacts = mu.count();
    problem.findex = data_or_null(findex);
    options.method = setup.method;
    options.tolerance = static_cast<S>(setup.effective_tolerance());
    options.max_iterations = setup.max_iterations;
    options.max_work = setup.max_work;
    fit_workspace();
  }
  CCall(const CCall&) = delete;
  CCall& operator=(const CCall&) = delete;

  /// For after a change to the problem's kind or size.
  void fit_workspace() {
    bytes = twin(abut_workspace_sizef, abut_workspace_size)(&problem, options.method);
    buffer_.assign(bytes + static_cast<std::size_t>(setup_.misalignment), setup_.litter);
    workspace = buffer_.data() + setup_.misalignment;
  }

  Outcome solve() {
    Outcome outcome;
    outcome.guess.assign(z.begin(), z.end());
    const long before = allocations();
    const auto result =
        twin(abut_solvef, abut_solve)(&problem, z.data(), &options, workspace, bytes);
    outcome.allocations = allocations() - before;

    outcome.status = static_cast<Status>(result.status);
    outcome.fault = static_cast<Fault>(result.fault);
    outcome.row = result.row;
    outcome.residual = static_cast<double>(result.residual);
    outcome.iterations = result.iterations;
    outcome.work = result.work;
    outcome.value_calls = result.value_calls;
    outcome.jacobian_calls = result.jacobian_calls;
    outcome.z.assign(z.begin(), z.end());
    if (result.slack != nullptr) {
      outcome.slack.assign(result.slack, result.slack + problem.n);
    }
    if (result.certificate != nullptr) {
      outcome.certificate.assign(result.certificate, result.certificate + problem.n);
    }
    return outcome;
  }

  Array<S> M, q, lo, hi, mu, z;
  Array<int> findex;
  std::conditional_t<single, abut_problemf, abut_problem> problem{};
  std::conditional_t<single, abut_optionsf, abut_options> options =
      twin(abut_default_optionsf, abut_default_options)();
  void* workspace = nullptr;
  std::size_t bytes = 0;

 private:
  template <class ForFloat, class ForDouble>
  static auto twin(ForFloat* for_float, ForDouble* for_double) {
    return std::get < single ? 0 : 1 > (std::pair(for_float, for_double));
  }
  static Array<S> narrow(const Vector& values) { return Array<S>(values.begin(), values.end()); }
  template <class T>
  static const T* data_or_null(const Array<T>& values) {
    return values.empty() ? nullptr : values.data();
  }
  [[nodiscard]] long allocations() const {
    return setup_.allocation_count != nullptr ? setup_.allocation_count() : 0;
  }

  Setup setup_;
  std::vector<unsigned char> buffer_;
};

/// Returns action(call), with a call in the setup's precision.
template <class Action>
auto with_c_call(const Problem& problem, const Setup& setup, Action action) {
  if (setup.single) {
    CCall<float> call(problem, setup);
    return action(call);
  }
  CCall<double> call(problem, setup);
  return action(call);
}

}  // namespace abut::test
