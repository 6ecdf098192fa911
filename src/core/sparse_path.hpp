// The path of a sparse solve. It checks the whole problem, splits it into islands and finds the
// pattern of their factors. Each island then is a Run of its own, and so has its own scale.
#pragma once

#include "core/run.hpp"
#include "problem/sparse/island_map.hpp"

namespace abut::detail {

/// For a matrix whose row magnitudes are known only to lie between `least` and d. Both are tried,
/// so what the run concludes holds for the true ones.
template <class S>
class BracketedConditions final : public Conditions<S> {
 public:
  BracketedConditions(const Conditions<S>& conditions, const S* least)
      : Conditions<S>(conditions), conditions_(conditions), least_(least) {
    this->pass_count *= 2;
  }
  [[nodiscard]] Flaw check() const override { return conditions_.check(); }
  S admit(const S* from, S* to) const override { return conditions_.admit(from, to); }
  Violation<S> violation(const S* z, const S* w, const S* d, S w_error) const override {
    const Violation<S> most = conditions_.violation(z, w, d, w_error);
    const S least = conditions_.violation(z, w, least_, w_error).value;
    return is_finite(most.value) ? Violation<S>{most.value, most.error + (most.value - least)}
                                 : most;
  }
  Violation<S> reference(const S* origin, const S* w, const S* /*d*/, S w_error) const override {
    return conditions_.reference(origin, w, least_, w_error);
  }

 private:
  const Conditions<S>& conditions_;
  const S* least_;
};

/// Calls use(conditions) for the problem's kind. `diagonal` is M's, which cones read.
template <class S, class Use>
auto with_conditions(const ProblemData<S>& problem, Arena<S>& arena, const S* diagonal, Use use) {
  if (problem.mu.given()) {
    ConeConditions<S> cones(problem, arena);
    cones.diagonal = {diagonal, problem.n};
    return use(cones);
  }
  return problem.findex.given() ? use(FrictionIndexConditions<S>(problem, arena))
                                : use(BoxConditions<S>(problem, arena));
}

/// The method is called with each island's run, which it starts.
template <class S, class Matrix, class Method>
class SparsePath {
 public:
  explicit SparsePath(const SparseCall<S>& call, Method method = {})
      : call_(call),
        method_(method),
        problem_(call.problem),
        n_(problem_.n),
        room_(call.workspace.data, call.workspace.bytes),
        budget_(0, call.options.max_work),
        matrix_(call.matrix) {}

  SparseResult<S> solve() {
    call_.outputs = {};
    Flaw flaw = check_sizes();
    if (!flaw && n_ == 0) {
      return {{Status::Solved}};
    }
    flaw = flaw ? flaw : matrix_.load(room_, budget_);
    flaw = flaw ? flaw : check_vectors();
    if (flaw) {
      return {refusal<S>(flaw)};
    }
    Islands islands(n_, room_);
    if (!prepare(islands)) {
      return shortage();
    }
    SparseResult<S> result{{Status::Solved}, required_bytes(), islands.count()};
    for (int k = 0; k < islands.count(); ++k) {
      add(solve_island(islands[k], parts_[k]), result);
    }
    for (int i = 0; i < n_; ++i) {
      call_.z[i] = z_[i];
    }
    call_.outputs = {
        {offset(w_), offset(certificate_), n_, result.status == Status::Infeasible ? n_ : 0}};
    result.work = budget_.spent();
    return result;
  }

 private:
  using Part = typename Matrix::Part;
  using Map = typename Matrix::Map;

  /// What is copied for an island, in its own numbers.
  enum Vector { Q, Lo, Hi, Mu, Z, Vectors };

  [[nodiscard]] Flaw check_sizes() const {
    const SparseMatrixData<S>& given = call_.matrix;
    const Work contacts = problem_.mu.size;
    const int columns = given.delassus ? given.mass.rows : n_;
    if (given.M.rows != n_ || given.M.cols != columns || given.mass.rows != given.mass.cols ||
        (given.compliance.given() && given.compliance.size != n_) ||
        (problem_.mu.given() && 2 * contacts != n_ && 3 * contacts != n_)) {
      return {Fault::SizeMismatch};
    }
    if ((contacts > 0 && problem_.mu.data == nullptr) ||
        (given.compliance.size > 0 && given.compliance.data == nullptr) ||
        (call_.workspace.bytes > 0 && call_.workspace.data == nullptr)) {
      return {Fault::NullPointer};
    }
    // The room is judged later, when the pattern is known.
    const Workspace unjudged{&call_.outputs, 0, call_.workspace.max_rows};
    return check_call<S>({problem_, call_.z, call_.options, unjudged, call_.outputs},
                         Form::Operator, 0);
  }

  /// Also copies the guess, or 0 if it is not finite.
  Flaw check_vectors() {
    for (int i = 0; i < n_; ++i) {
      if (!is_finite(problem_.q[i])) {
        return {Fault::NonFiniteVector, i};
      }
    }
    const Room::Loan loan(room_);
    z_ = room_.keep<S>(n_);
    w_ = room_.keep<S>(n_);
    certificate_ = room_.keep<S>(n_);
    Arena<S> arena(room_.borrow<S>(2 * Work{n_}));
    if (!room_.fits() || !budget_.spend(minimum_work(n_, 0))) {
      return {};
    }
    gather<S>({call_.z.data, n_, call_.z.stride}, z_);
    if (!all_finite(n_, z_)) {
      fill(n_, S(0), z_);
    }
    return with_conditions<S>(problem_, arena, nullptr,
                              [](const Conditions<S>& conditions) { return conditions.check(); });
  }

  /// Of checking an island's guess, which the least budget must cover.
  static Work check_work(const Island& island, const Part& part) {
    return 4 * part.product_work + passes(96, island.n) + 256;
  }

  static std::size_t run_bytes(const Island& island) {
    return static_cast<std::size_t>(island_bytes<S>(static_cast<std::uint64_t>(island.n)));
  }

  static Work scratch_scalars(const Island& island, const Part& part) {
    return Work{Vectors} * island.n + Map::scalars(island, part) +
           static_cast<Work>(run_bytes(island) / sizeof(S) + 1);
  }

  /// False if the room is out, or the budget does not reach to check the guess.
  bool prepare(Islands& islands) {
    if (!room_.fits() || budget_.exhausted()) {
      return false;
    }
    islands.find(problem_, [this](DisjointSets& rows) { matrix_.connect(rows); });
    parts_ = room_.keep<Part>(islands.count());
    for (int k = 0; k < islands.count(); ++k) {
      if (!room_.fits() || !matrix_.pack(islands[k], parts_[k], room_, budget_)) {
        return false;
      }
      unchecked_ += check_work(islands[k], parts_[k]);
    }
    if (!budget_.spend(unchecked_)) {
      return false;
    }
    // If the budget does not reach to find the patterns, the guess is still checked.
    Budget analysis(0, budget_.left());
    Work most_scalars = 0;
    analysed_ = true;
    for (int k = 0; k < islands.count(); ++k) {
      analysed_ = analysed_ && matrix_.analyse(islands[k], parts_[k], room_, analysis);
      most_scalars = max(most_scalars, scratch_scalars(islands[k], parts_[k]));
    }
    budget_.spend(analysis.spent());
    scratch_ = room_.borrow<S>(most_scalars);
    return room_.fits();
  }

  [[nodiscard]] std::size_t required_bytes() const {
    constexpr std::uint64_t most = std::numeric_limits<std::size_t>::max();
    if (analysed_) {
      return static_cast<std::size_t>(min(room_.bytes_needed(), most));
    }
    SparseShape shape = matrix_.shape();
    shape.rows = static_cast<std::uint64_t>(n_);
    describe_contacts(problem_, shape);
    return most_sparse_bytes<S>(shape);
  }

  SparseResult<S> shortage() {
    if (budget_.exhausted()) {
      return {refusal<S>({Fault::BudgetTooSmall})};
    }
    const bool fixed = call_.workspace.max_rows != absent;
    const std::size_t bytes = required_bytes();
    call_.outputs.next_bytes =
        static_cast<std::size_t>(min<std::uint64_t>(bytes, 2 * room_.bytes_needed()));
    return {refusal<S>({fixed ? Fault::AboveCapacity : Fault::WorkspaceTooSmall}), bytes};
  }

  /// The island's vectors, gathered into the scratch.
  ProblemData<S> gather_island(const Island& island) const {
    const auto gathered = [&](const Strided<const S>& from, Vector which, int step = 1) {
      S* to = scratch_ + std::ptrdiff_t{island.n} * which;
      for (int i = 0; from.given() && i < island.n; i += step) {
        to[i / step] = from[island.row[i] / step];
      }
      return Strided<const S>{to, from.given() ? island.n / step : absent};
    };
    ProblemData<S> data;
    data.n = island.n;
    data.q = gathered(problem_.q, Q);
    data.lo = gathered(problem_.lo, Lo);
    data.hi = gathered(problem_.hi, Hi);
    if (problem_.mu.given()) {
      data.mu = gathered(problem_.mu, Mu, n_ / problem_.mu.size);
    } else if (island.has_friction()) {
      data.findex = {island.normal, island.n};
    }
    gathered({z_, n_}, Z);
    return data;
  }

  /// What is left of the budget goes to the islands that are left, in proportion to their size.
  Work take_share(Work own) {
    const Work all = std::exchange(unchecked_, unchecked_ - own);
    return own == all ? budget_.left() : budget_.left() / all * own;
  }

  Result<S> solve_island(const Island& island, const Part& part) {
    const ProblemData<S> data = gather_island(island);
    S* z = scratch_ + std::ptrdiff_t{island.n} * Z;
    S* map_memory = scratch_ + std::ptrdiff_t{island.n} * Vectors;
    S* workspace = map_memory + Map::scalars(island, part);
    const auto scatter = [&island](const S* from, S* to) {
      for (int i = 0; i < island.n; ++i) {
        to[island.row[i]] = from[i];
      }
    };
    const Work prepaid = check_work(island, part);
    const auto observer = [&](const Iterate<S>& at) {
      scatter(at.z, z_);
      call_.options.observer(
          {at.iteration, budget_.spent() + at.work - prepaid, at.residual, z_, n_});
    };
    const Options<S> options{call_.options.tolerance, call_.options.max_iterations,
                             prepaid + take_share(prepaid),
                             call_.options.observer ? Observer<S>(observer) : Observer<S>()};
    Outputs outputs;
    const Call<S> call{data, {z, island.n}, options, {workspace, run_bytes(island)}, outputs};
    Arena<S> arena(workspace);
    Map map(matrix_, island, part, data.q.data, map_memory);
    const Result<S> result =
        with_conditions<S>(data, arena, map.diagonal, [&](const Conditions<S>& conditions) {
          const BracketedConditions<S> bracketed(conditions, map.diagonal);
          const bool exact = Matrix::has_entries || data.mu.given();
          Run<S> run(call, arena, map, exact ? conditions : bracketed);
          run.budget.spend(prepaid);
          method_(run, map, island, call.options, analysed_);
          return run.finish();
        });
    budget_.spend(result.work - prepaid);
    scatter(z, z_);
    scatter(workspace + outputs.slack / sizeof(S), w_);
    if (result.status == Status::Infeasible) {
      fill(n_, S(0), certificate_);
      scatter(workspace + outputs.certificate / sizeof(S), certificate_);
    }
    return result;
  }

  /// One island without a solution decides; otherwise, one that more budget could help.
  static void add(const Result<S>& island, Result<S>& all) {
    const auto rank = [](Status status) {
      return status == Status::Infeasible        ? 3
             : status == Status::BudgetExhausted ? 2
             : status == Status::Stalled         ? 1
                                                 : 0;
    };
    all.status = rank(island.status) > rank(all.status) ? island.status : all.status;
    all.residual = max(all.residual, island.residual);
    all.iterations = max(all.iterations, island.iterations);
  }

  [[nodiscard]] std::size_t offset(const void* at) const {
    return static_cast<std::size_t>(static_cast<const char*>(at) -
                                    static_cast<const char*>(call_.workspace.data));
  }

  const SparseCall<S>& call_;
  Method method_;
  const ProblemData<S>& problem_;
  int n_;
  Room room_;
  Budget budget_;
  Matrix matrix_;
  Part* parts_ = nullptr;
  S* z_ = nullptr;  ///< The caller's is written only at the end.
  S* w_ = nullptr;
  S* certificate_ = nullptr;
  S* scratch_ = nullptr;
  Work unchecked_ = 0;  ///< The work of checking the islands that are not yet solved.
  bool analysed_ = false;
};

}  // namespace abut::detail
