// Dense problems go through the C API, and sparse ones through SparseSolver. Banded problems and
// programs, whose method is a template argument, go through the entry points that the headers call.
#include "cli/solve.hpp"

#include <limits>
#include <list>

#include "abut/detail/methods.hpp"
#include "abut/detail/program_call.hpp"
#include "abut/sparse.hpp"
#include "cli/eigen_copy.hpp"
#include "cli/float_range.hpp"
#include "cli/read/limits.hpp"
#include "cli/read/refusal.hpp"

namespace abut::cli {
namespace {

using detail::Form;

template <class S>
struct CApi;
template <>
struct CApi<double> {
  using Problem = abut_problem;
  static constexpr auto default_options = abut_default_options;
  static constexpr auto workspace_size = abut_workspace_size;
  static constexpr auto solve = abut_solve;
  static constexpr auto solve_active_set = abut_solve_active_set;
};
template <>
struct CApi<float> {
  using Problem = abut_problemf;
  static constexpr auto default_options = abut_default_optionsf;
  static constexpr auto workspace_size = abut_workspace_sizef;
  static constexpr auto solve = abut_solvef;
  static constexpr auto solve_active_set = abut_solve_active_setf;
};

template <class S>
Vector widened(const S* values, int size) {
  return values != nullptr ? Vector(values, values + size) : Vector();
}

/// How far the factors fill in shows only in the solve, so this limit cannot be the readers'.
struct SparseBuffer : std::vector<std::byte> {
  void resize(std::size_t bytes) {
    if (bytes > limits::sparse_bytes) {
      throw Refusal("the factors of a sparse problem need " + counted(bytes, "byte") +
                    ", more than the limit of " + std::to_string(limits::sparse_bytes));
    }
    clear();
    shrink_to_fit();
    vector::resize(bytes);
  }
};

/// One solve in the precision S, with the copies and the workspace that it needs.
template <class S>
class Job {
 public:
  Job(const Problem& problem, const Settings& settings, const Watcher& watcher)
      : problem_(problem),
        settings_(settings),
        watcher_(watcher),
        n_(static_cast<int>(problem.q.size())),
        z_(problem.guess.begin(), problem.guess.end()) {
    if (settings.cold || z_.empty()) {
      z_.assign(problem.q.size(), 0);
    }
  }

  Answer run() {
    const bool is_sparse = problem_.kind == Kind::Sparse || problem_.kind == Kind::Delassus;
    if (problem_.kind == Kind::Dense) {
      solve_dense(problem_.M);
    } else if (is_sparse && settings_.method == ABUT_DEFAULT) {
      solve_sparse();
    } else if (is_sparse) {
      solve_dense_copy();
    } else {
      solve_with_one_of<detail::DefaultMethod, detail::LemkeMethod, detail::FullNewtonMethod,
                        detail::PgipMethod, detail::HomogeneousMethod,
                        detail::SemismoothNewtonMethod, detail::QpcompMethod>();
    }
    if (answer_.status == Status::InvalidInput && answer_.cause.empty()) {
      answer_.cause = to_string(answer_.fault);
    }
    answer_.z = widened(z_.data(), n_);
    return std::move(answer_);
  }

  void operator()(const Iterate<S>& at) const {
    watcher_(at.work, static_cast<double>(at.residual));
  }

 private:
  /// The methods are listed in the order of abut_method.
  template <class... Methods>
  void solve_with_one_of() {
    static_assert(sizeof...(Methods) == method_names.size());
    constexpr std::array banded{&Job::solve_banded<Methods>...};
    constexpr std::array program{&Job::solve_program<Methods>...};
    const auto method = static_cast<std::size_t>(settings_.method);
    (this->*(problem_.kind == Kind::Banded ? banded : program)[method])();
  }

  void solve_dense(const Matrix& M) {
    typename CApi<S>::Problem p{};
    p.n = n_;
    p.M = matrix(M).data;
    p.layout = ABUT_COLUMN_MAJOR;
    p.q = vector(problem_.q).data;
    p.lo = vector(problem_.lo).data;
    p.hi = vector(problem_.hi).data;
    p.findex = problem_.findex.empty() ? nullptr : problem_.findex.data();
    p.mu = vector(problem_.mu).data;
    p.contacts = static_cast<int>(problem_.mu.size());

    auto options = CApi<S>::default_options();
    options.method = settings_.method;
    options.tolerance = static_cast<S>(settings_.tolerance);
    options.max_iterations = settings_.max_iterations;
    options.max_work = settings_.max_work;
    if (watcher_) {
      options.observer_context = this;
      options.observer = [](void* job, int iteration, Work work, S residual, const S* z) {
        (*static_cast<const Job*>(job))({iteration, work, residual, z, 0});
      };
    }
    const auto room = workspace(CApi<S>::workspace_size(&p, settings_.method));
    const auto entry = settings_.active_set_only ? CApi<S>::solve_active_set : CApi<S>::solve;
    const auto result = entry(&p, z_.data(), &options, room.data, room.bytes);
    keep(result);
    answer_.w = widened(result.slack, n_);
    answer_.certificate = widened(result.certificate, n_);
  }

  /// The named methods take no sparse matrix, and no friction.
  void solve_dense_copy() {
    if (problem_.kind == Kind::Sparse && problem_.q.size() <= limits::dense_rows) {
      solve_dense(dense_copy(problem_.sparse));
    } else {
      refuse_method();
    }
  }

  void refuse_method() {
    answer_.fault = Fault::UnsupportedProblem;
    answer_.residual = std::numeric_limits<double>::infinity();
  }

  void solve_sparse() {
    // Repeated entries are added before they are rounded.
    const Eigen::SparseMatrix<S> M = eigen_copy(problem_.sparse).template cast<S>();
    const Eigen::SparseMatrix<S> mass = eigen_copy(problem_.mass).template cast<S>();
    if (problem_.kind == Kind::Sparse) {
      solve_sparse(M);
    } else if (problem_.compliance.empty()) {
      solve_sparse(Delassus(M, mass));
    } else {
      solve_sparse(Delassus(M, mass, map(problem_.compliance)));
    }
  }

  template <class AnyMatrix>
  void solve_sparse(const AnyMatrix& M) {
    const auto or_else = [this](const Vector& bounds, double usual) {
      return map(bounds.empty() ? Vector(problem_.q.size(), usual) : bounds);
    };
    const auto q = map(problem_.q);
    const auto lo = or_else(problem_.lo, 0);
    const auto hi = or_else(problem_.hi, std::numeric_limits<double>::infinity());
    if (!problem_.mu.empty()) {
      solve_in_islands(CoulombContact(M, q, map(problem_.mu)));
    } else if (!problem_.findex.empty()) {
      const Eigen::Map<const Eigen::VectorXi> findex(problem_.findex.data(), n_);
      solve_in_islands(BoxedLcp(M, q, lo, hi, findex));
    } else if (problem_.lo.empty() && problem_.hi.empty()) {
      solve_in_islands(Lcp(M, q));
    } else {
      solve_in_islands(BoxedLcp(M, q, lo, hi));
    }
  }

  template <class AnyProblem>
  void solve_in_islands(const AnyProblem& problem) {
    SparseSolver<S> solver;
    SparseBuffer buffer;
    Eigen::Map<Eigen::VectorX<S>> z(z_.data(), n_);
    keep(solver.solve_growing(buffer, problem, z, options()));
    answer_.w = widened(solver.slack().data(), static_cast<int>(solver.slack().size()));
    answer_.certificate =
        widened(solver.certificate().data(), static_cast<int>(solver.certificate().size()));
  }

  template <class Method>
  void solve_banded() {
    if constexpr (Method::takes(Form::Banded)) {
      detail::ProblemData<S> p;
      p.n = n_;
      p.M = matrix(problem_.M);
      p.q = vector(problem_.q);
      p.lo = vector(problem_.lo);
      p.hi = vector(problem_.hi);
      const auto room = workspace(detail::workspace_bytes<S>(Method::needs, p.shape(Form::Banded)));
      detail::Outputs outputs;
      keep(Method::template solve<Form::Banded, S>({p, {z_.data(), n_}, options(), room, outputs}));
      answer_.w = output({outputs.slack, outputs.slack_size});
      answer_.certificate = output({outputs.certificate, outputs.certificate_size});
    } else {
      refuse_method();
    }
  }

  template <class Method>
  void solve_program() {
    detail::ProgramData<S> p;
    p.quadratic = problem_.M.rows != 0;
    p.H = matrix(problem_.M);
    p.c = {vector(problem_.q).data, n_};
    p.equalities = {matrix(problem_.A), vector(problem_.b)};
    p.inequalities = {matrix(problem_.G), vector(problem_.h)};
    p.lo = vector(problem_.lo);
    p.hi = vector(problem_.hi);
    p.l = vector(problem_.l);
    p.penalties = vector(problem_.penalties);
    std::vector<S> multipliers(problem_.multipliers.begin(), problem_.multipliers.end());
    const auto guess = settings_.cold || multipliers.empty()
                           ? detail::Strided<S>{}
                           : detail::Strided<S>{multipliers.data(), p.constraints()};

    const bool prepared = problem_.prepared && settings_.method == ABUT_DEFAULT;
    const detail::Needs needs =
        prepared ? detail::PreparedMethod::needs : detail::ProgramMethod<Method>::needs;
    const auto room =
        workspace(detail::workspace_bytes<S>(needs, {Form::Dense, p.rows(), p.rows()}));
    if (prepared) {
      detail::prepare_program(p, room);  // The solve repeats any fault, with its cause.
    }
    detail::ProgramOutputs outputs;
    const Options<S> chosen = options();
    const detail::ProgramCall<S> call{p,
                                      {z_.data(), n_},
                                      guess,
                                      chosen,
                                      room,
                                      outputs,
                                      detail::ProgramMethod<Method>::template entry<S>(),
                                      needs};
    const ProgramResult<S> result =
        prepared ? detail::solve_prepared(call) : detail::solve_program(call);
    keep(result);
    answer_.cause = result.cause;
    answer_.objective = static_cast<double>(result.objective);
    answer_.equality_multipliers = output(outputs.equality_multipliers);
    answer_.inequality_multipliers = output(outputs.inequality_multipliers);
    answer_.bound_multipliers = output(outputs.bound_multipliers);
    answer_.violations = output(outputs.violations);
    answer_.certificate = output(outputs.certificate);
  }

  detail::Strided<const S> vector(const Vector& values) {
    if (values.empty()) {
      return {};
    }
    return {copies_.emplace_back(values.begin(), values.end()).data(),
            static_cast<int>(values.size())};
  }

  Eigen::Map<const Eigen::VectorX<S>> map(const Vector& values) {
    return {vector(values).data, static_cast<Eigen::Index>(values.size())};
  }

  detail::MatrixData<S> matrix(const Matrix& m) {
    std::vector<S>& columns = copies_.emplace_back(m.values.size());
    for (std::size_t i = 0; i < m.rows; ++i) {
      for (std::size_t j = 0; j < m.cols; ++j) {
        columns[i + j * m.rows] = static_cast<S>(m.values[i * m.cols + j]);
      }
    }
    const int rows = static_cast<int>(m.rows);
    return {columns.data(), rows, static_cast<int>(m.cols), 1, rows};
  }

  [[nodiscard]] Options<S> options() const {
    return {static_cast<S>(settings_.tolerance), settings_.max_iterations, settings_.max_work,
            watcher_ ? Observer<S>(*this) : Observer<S>()};
  }

  detail::Workspace workspace(std::size_t bytes) {
    workspace_.resize(bytes / sizeof(S) + 1);
    return {workspace_.data(), bytes};
  }

  [[nodiscard]] Vector output(detail::Span span) const {
    return widened(workspace_.data() + span.offset / sizeof(S), span.size);
  }

  /// From a result of the C or the C++ API.
  template <class AnyResult>
  void keep(const AnyResult& result) {
    answer_.status = static_cast<Status>(result.status);
    answer_.fault = static_cast<Fault>(result.fault);
    answer_.row = result.row;
    answer_.residual = static_cast<double>(result.residual);
    answer_.iterations = result.iterations;
    answer_.work = result.work;
  }

  const Problem& problem_;
  const Settings& settings_;
  const Watcher& watcher_;
  int n_;
  std::vector<S> z_;
  std::list<std::vector<S>> copies_;
  std::vector<S> workspace_;
  Answer answer_;
};

Answer does_not_fit(const Problem& problem, const Settings& settings, const std::string& number) {
  Answer answer;
  answer.fault = Fault::BadParameter;
  answer.cause = number + " does not fit a float; change the units, or solve in double";
  answer.residual = std::numeric_limits<double>::infinity();
  answer.z = settings.cold || problem.guess.empty() ? Vector(problem.q.size()) : problem.guess;
  return answer;
}

}  // namespace

Settings settings_for(const Problem& problem, const Choices& given) {
  const Choices& logged = problem.logged;
  const bool in_float = given.in_float.value_or(logged.in_float.value_or(false));
  const abut_options usual = abut_default_options();
  const double tolerance =
      in_float ? static_cast<double>(abut_default_optionsf().tolerance) : usual.tolerance;
  return {given.method.value_or(logged.method.value_or(usual.method)),
          in_float,
          given.tolerance.value_or(logged.tolerance.value_or(tolerance)),
          given.max_iterations.value_or(logged.max_iterations.value_or(usual.max_iterations)),
          given.max_work.value_or(logged.max_work.value_or(usual.max_work)),
          given.cold,
          logged.active_set_only && !given.method};
}

Answer solve(const Problem& problem, const Settings& settings, const Watcher& watcher) {
  if (!settings.in_float) {
    return Job<double>(problem, settings, watcher).run();
  }
  const FloatLoss loss = loss_in_float(problem);
  if (!loss.ruinous.empty()) {
    return does_not_fit(problem, settings, loss.ruinous);
  }
  Answer answer = Job<float>(problem, settings, watcher).run();
  const bool is_proof = answer.status == Status::Infeasible || answer.status == Status::Unbounded;
  return is_proof && !loss.slight.empty() ? does_not_fit(problem, settings, loss.slight) : answer;
}

}  // namespace abut::cli
