#include "abut/detail/sparse_call.hpp"
#include "abut/sparse.h"
#include "api/c_problem.hpp"
#include "core/checks.hpp"

namespace abut::detail {
namespace {

template <class S, class Sparse>
SparseData<S> view_c_sparse(const Sparse* m) {
  return m == nullptr ? SparseData<S>{} : SparseData<S>{m->values,
                                                        m->starts,
                                                        m->indices,
                                                        nullptr,
                                                        m->rows,
                                                        m->cols,
                                                        m->layout == ABUT_ROW_MAJOR};
}

template <class Matrix, class Problem>
Fault check_sparse_fields(const Matrix& matrix, Problem problem) {
  if (matrix.M == nullptr && (matrix.J == nullptr || matrix.mass == nullptr)) {
    return Fault::NullPointer;
  }
  if ((matrix.M && (matrix.J || matrix.mass || matrix.compliance)) || problem.M || problem.value) {
    return Fault::UnsupportedProblem;
  }
  for (const auto* part : {matrix.M, matrix.J, matrix.mass}) {
    if (part != nullptr && part->layout != ABUT_COLUMN_MAJOR && part->layout != ABUT_ROW_MAJOR) {
      return Fault::BadLayout;
    }
  }
  problem.layout = ABUT_COLUMN_MAJOR;
  return check_fields(problem, form_of(problem));
}

template <class S, class Matrix>
CResult<S> solve_sparse_from_c(const Matrix* matrix, const CProblem<S>* problem, S* z,
                               const COptions<S>* given, Workspace workspace,
                               std::size_t* required_bytes) {
  const Fault fault = matrix == nullptr || problem == nullptr || given == nullptr
                          ? Fault::NullPointer
                      : given->method != ABUT_DEFAULT ? Fault::BadSetting
                                                      : check_sparse_fields(*matrix, *problem);
  SparseResult<S> result{refusal<S>({fault})};
  SparseOutputs outputs;
  if (fault == Fault::None) {
    const SparseMatrixData<S> source{view_c_sparse<S>(matrix->M != nullptr ? matrix->M : matrix->J),
                                     view_c_sparse<S>(matrix->mass),
                                     optional(matrix->compliance, problem->n),
                                     matrix->M == nullptr};
    ProblemData<S> data = describe<S>(*problem, Form::Sparse);
    data.mu = form_of(*problem) == Form::Coulomb ? data.mu : Strided<const S>{};
    const CObserver<S> observer{*given};
    result =
        solve_sparse<S>({source, data, {z, problem->n}, observer.options(), workspace, outputs});
  }
  if (required_bytes != nullptr) {
    *required_bytes = result.required_bytes;
  }
  return to_c<S>(result, outputs, workspace.data);
}

}  // namespace
}  // namespace abut::detail

abut_result abut_solve_sparse(const abut_sparse_matrix* matrix, const abut_problem* problem,
                              double* z, const abut_options* options, void* workspace, size_t bytes,
                              size_t* required_bytes) {
  return abut::detail::solve_sparse_from_c(matrix, problem, z, options, {workspace, bytes},
                                           required_bytes);
}
abut_resultf abut_solve_sparsef(const abut_sparse_matrixf* matrix, const abut_problemf* problem,
                                float* z, const abut_optionsf* options, void* workspace,
                                size_t bytes, size_t* required_bytes) {
  return abut::detail::solve_sparse_from_c(matrix, problem, z, options, {workspace, bytes},
                                           required_bytes);
}
