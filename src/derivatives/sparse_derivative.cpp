// The derivative of a sparse problem: the path of a solve, with one linear system for each island.
#include "core/sparse_path.hpp"
#include "derivatives/linearization.hpp"
#include "derivatives/shifted_system.hpp"
#include "problem/sparse/delassus.hpp"
#include "problem/sparse/entries.hpp"

namespace abut::detail {
namespace derivative {
namespace {

/// An island's factors are of M and a ContactShift, which holds a sliding row to its normal by a
/// stiff spring. They are not pivoted, so residuals are taken with K itself.
template <class S, class Matrix>
class IslandEquations final : public ShiftedSystem<S> {
 public:
  /// These factors lose rounding over the shift, so it is larger than a dense system's.
  static constexpr S weak_share = by_precision<S>(5e-4F, 1e-9);

  /// A cone's spring is added to M's entries, whose rounding must stay below the shift. The
  /// Delassus form inverts it apart.
  static constexpr S cone_spring = Matrix::has_entries ? by_precision<S>(256, 1e5) : 1 / epsilon<S>;

  static constexpr int own_vectors = 4;

  IslandEquations(Run<S>& run, typename Matrix::Map& map, const Linearization<S>& rows,
                  bool reverse)
      : ShiftedSystem<S>(run.n, weak_share, run.arena, run.budget),
        map_(map),
        rows_(rows),
        reverse_(reverse) {
    S* zeros = nullptr;
    run.arena.carve(Carved<own_vectors>{run.n}, diagonal_, coupling_, full_, zeros);
    fill(run.n, S(0), zeros);
    map.q = zeros;  // From here on, only products are wanted.
  }

  bool factor(bool spatial) {
    if (!this->budget_.spend(map_.factor_work + map_.solve_work + passes(12, rows_.n))) {
      return false;
    }
    fill(rows_.n, S(0), coupling_);
    for (int i = 0; i < rows_.n; ++i) {
      const Role role = rows_.role[i];
      const S scale = rows_.scale[i];
      const S drag = role == Role::Across ? rows_.drag[i] : 0;
      this->set_scale(i, rows_.has_unknown(i) ? scale + drag : 0);
      diagonal_[i] = rows_.has_unknown(i) ? this->shift_[i] + drag : infinity<S>;
      if (role == Role::Sliding) {
        diagonal_[i] = scale / epsilon<S>;
        coupling_[i] = -rows_.slope[i] * diagonal_[i];
      } else if (role == Role::Across) {
        const S root = std::sqrt(cone_spring * scale);
        const S mu = hypot(rows_.slope[i - 1], rows_.slope[i]);
        diagonal_[i - 1] = diagonal_[i];
        coupling_[i - 2] = -mu * (root + diagonal_[i] / root);
        coupling_[i - 1] = root * rows_.share[i];
        coupling_[i] = -root * rows_.share[i - 1];
      }
    }
    const bool factored = map_.factor({diagonal_, coupling_, spatial});
    if (factored && reverse_) {
      map_.transpose_factors();
    }
    return factored;
  }

  bool multiply(const S* x, S* y) {
    if (!this->budget_.spend(map_.work)) {
      return false;
    }
    if constexpr (Matrix::has_entries) {
      if (reverse_) {
        map_.multiply_transposed(x, y);
        return true;
      }
    }
    map_.evaluate(x, y);
    return true;
  }

 private:
  bool solve_shifted(S* x) override {
    if (!this->budget_.spend(map_.solve_work + passes(4, rows_.n))) {
      return false;
    }
    rows_.expand(x, false);
    if (reverse_) {
      map_.solve_transposed(x);
    } else {
      map_.solve(x);
    }
    rows_.reduce(x, false);
    return true;
  }

  bool find_residual(const S* b, const S* x, const S* /*last_step*/) override {
    S* const step = this->step_;
    copy(rows_.n, x, full_);
    rows_.expand(full_, !reverse_);
    if (!multiply(full_, step)) {
      return false;
    }
    rows_.reduce(step, reverse_);
    for (int i = 0; i < rows_.n; ++i) {
      step[i] = b[i] - (rows_.role[i] == Role::Across ? step[i] + rows_.drag[i] * x[i] : step[i]);
    }
    return true;
  }

  typename Matrix::Map& map_;
  const Linearization<S>& rows_;
  S* diagonal_;
  S* coupling_;
  S* full_;
  bool reverse_;
};

/// As write_products, in the entries that the matrix stores.
template <class S>
bool write_stored(Products<S> terms, const SparseData<S>& matrix, const Grid<S>& numbers) {
  if (numbers.rows == 0) {
    return true;
  }
  const bool two = terms.c != nullptr;
  const S second = two ? max_abs(matrix.rows, terms.c) * max_abs(matrix.cols, terms.d) : 0;
  const S most = max_abs(matrix.rows, terms.a) * max_abs(matrix.cols, terms.b) + second;
  terms = matrix.by_rows ? terms : Products<S>{terms.b, terms.a, terms.d, terms.c};
  for (int line = 0; line < matrix.lines(); ++line) {
    const S a = terms.a[line];
    const S c = two ? terms.c[line] : 0;
    for (int k = matrix.starts[line], end = matrix.end(line); k < end; ++k) {
      const int j = matrix.indices[k];
      numbers(k) = two ? a * terms.b[j] + c * terms.d[j] : a * terms.b[j];
    }
  }
  return is_finite(most);
}

template <class S>
class SparseDerivative {
 public:
  SparseDerivative(const SparseMatrixData<S>& matrix, const ProblemData<S>& problem,
                   const Request<S>& request)
      : matrix_(matrix),
        problem_(problem),
        request_(request),
        n_(problem.n),
        room_(request.workspace.data,
              request.workspace.data != nullptr ? request.workspace.bytes : 0),
        mass_(matrix.mass) {}

  DerivativeResult<S> run() {
    Work work = 0;
    if (const Objection objection = check(work)) {
      return refuse<S>(objection);
    }
    Budget budget(0, max<Work>(request_.options.max_work, 0));
    if (const Flaw flaw = prepare(budget, work)) {
      return refuse<S>({flaw});
    }
    const SparseResult<S> path = matrix_.delassus ? follow<DelassusMatrix<S>>(budget.left())
                                                  : follow<EntriesMatrix<S>>(budget.left());
    DerivativeResult<S> result{path, ties_, redundant_};
    if (path.status == Status::InvalidInput) {
      result = refuse<S>({{path.fault, path.row}});
    } else if (failed_ || (n_ > 0 && !store())) {
      give_up(request_, exhausted_, result);
    } else if (n_ == 0) {
      give_up(request_, false, result);
      result.status = Status::Solved;
    }
    result.work += path.status == Status::InvalidInput ? 0 : budget.spent();
    if (path.required_bytes > 0) {
      constexpr std::uint64_t most = std::numeric_limits<std::size_t>::max();
      result.required_bytes = static_cast<std::size_t>(
          min(min<std::uint64_t>(path.required_bytes, most / 2) + room_.bytes_needed(), most));
    }
    return result;
  }

  /// What the path does with each island, once all the input has passed its checks.
  template <class Matrix>
  void visit(Run<S>& run, typename Matrix::Map& map, const Island& island, bool can_factor) {
    static_assert(carved::derivative + IslandEquations<S, Matrix>::own_vectors <=
                  PgipMethod::needs.vectors);
    const int n = run.n;
    run.start();
    if (!std::exchange(loaded_, true)) {
      load();
    }
    if (!can_factor || !run.budget.spend(Linearization<S>::work(n))) {
      failed_ = exhausted_ = true;
      return;
    }
    const Sensitivities<S> all = sensitivities();
    const Sensitivities<S> own(request_.data, n, run.arena.take(carved::sensitivities * n));
    const auto for_each_pair = [&](bool with_limits, auto pair) {
      for (int i = 0; i < n; ++i) {
        pair(all.x[island.row[i]], own.x[i]);
        if (with_limits && all.lower != nullptr) {
          pair(all.lower[island.row[i]], own.lower[i]);
          pair(all.upper[island.row[i]], own.upper[i]);
        }
      }
    };
    for_each_pair(!request_.reverse, [](S from, S& to) { to = from; });
    const Linearization<S> rows(run, {map.diagonal, n});
    IslandEquations<S, Matrix> equations(run, map, rows, request_.reverse);
    const bool done = equations.factor(rows.cones && n == 3 * run.problem().mu.size) &&
                      rows.differentiate(equations, request_.reverse, own);
    redundant_ = redundant_ || (done && (outnumber_bodies(rows, island) || equations.singular()));
    ties_ += rows.ties;
    exhausted_ = exhausted_ || run.budget.exhausted();
    failed_ = failed_ || !done || exhausted_;
    if (done) {
      for_each_pair(request_.reverse, [](S& to, S from) { to = from; });
    }
  }

 private:
  template <class Matrix>
  struct Visitor {
    SparseDerivative* derivative;
    void operator()(Run<S>& run, typename Matrix::Map& map, const Island& island,
                    const Options<S>& /*options*/, bool can_factor) const {
      derivative->template visit<Matrix>(run, map, island, can_factor);
    }
  };

  static int stored(const SparseData<S>& matrix) {
    return matrix.lines() > 0 ? matrix.starts[matrix.lines()] : 0;
  }

  Objection check(Work& work) const {
    Work entries = 0;
    Work mass_entries = 0;
    Flaw flaw = check_lines(matrix_.M, entries);
    flaw = flaw ? flaw : check_lines(matrix_.mass, mass_entries);
    if (flaw || matrix_.mass.rows != matrix_.mass.cols) {
      return {flaw ? flaw : Flaw{Fault::SizeMismatch}};
    }
    work = passes(8, n_) + (moves_bodies() ? 8 * entries + 48 * mass_entries : 0);
    const auto size_of = [this](Datum datum) {
      if (datum == (matrix_.delassus ? Datum::J : Datum::M)) {
        return Size{stored(matrix_.M)};
      }
      if (matrix_.delassus && (datum == Datum::mass || datum == Datum::compliance)) {
        return Size{datum == Datum::mass ? stored(matrix_.mass) : n_};
      }
      return vector_size(problem_, datum);
    };
    return check_request(request_, n_, size_of, work);
  }

  /// Whether more rows are held rigidly than J has columns, which spares the search for a weak
  /// direction.
  [[nodiscard]] bool outnumber_bodies(const Linearization<S>& rows, const Island& island) const {
    const Strided<const S>& compliance = matrix_.compliance;
    int rigid = 0;
    for (int i = 0; matrix_.delassus && i < rows.n; ++i) {
      const bool soft = compliance.given() && compliance[island.row[i]] != 0;
      rigid += rows.role[i] == Role::Free && !soft ? 1 : 0;
    }
    return rigid > matrix_.M.cols;
  }

  [[nodiscard]] bool moves_bodies() const {
    return request_.data.has(Datum::J) || request_.data.has(Datum::mass);
  }

  /// Takes the memory that is not the path's.
  Flaw prepare(Budget& budget, Work work) {
    z_ = room_.keep<S>(n_);
    sensitivities_ = room_.keep<S>(Work{carved::sensitivities} * n_);
    Flaw flaw;
    if (moves_bodies()) {
      bodies_ = room_.keep<S>(Bodies * Work{mass_.columns()});
      flaw = mass_.load(room_, budget);
    }
    if (room_.fits()) {
      load_padded(request_.z, n_, S(0), z_);
    }
    const bool paid = !budget.exhausted() && budget.spend(work);
    return flaw || paid ? flaw : Flaw{Fault::BudgetTooSmall};
  }

  /// Without room, the path still checks what it can and says how much it needs.
  template <class Matrix>
  SparseResult<S> follow(Work max_work) {
    Options<S> options = request_.options;
    options.max_work = max_work;
    Workspace rest = request_.workspace;
    const bool fits = room_.fits();
    const auto taken = fits ? static_cast<std::size_t>(room_.bytes_needed()) : rest.bytes;
    if (rest.data != nullptr) {
      rest = {static_cast<unsigned char*>(rest.data) + taken, rest.bytes - taken, rest.max_rows};
    }
    SparseOutputs outputs;
    const SparseCall<S> call{matrix_, problem_, fits ? Strided<S>{z_, n_} : request_.dz,
                             options, rest,     outputs};
    return SparsePath<S, Matrix, Visitor<Matrix>>(call, {this}).solve();
  }

  [[nodiscard]] Sensitivities<S> sensitivities() const {
    return {request_.data, n_, sensitivities_};
  }

  /// Calls visit(i, j, the request's number for that entry), if it has any.
  template <class Visit>
  void for_each_number(const SparseData<S>& matrix, Datum datum, Visit visit) const {
    if (request_.data.has(datum)) {
      const Grid<S> numbers = request_.data[datum];
      for_each_entry(matrix, [&](int i, int j, const S& entry) {
        visit(i, j, numbers(static_cast<int>(&entry - matrix.values)));
      });
    }
  }

  enum Body { Velocity, Response, Force, Rest, Bodies };
  [[nodiscard]] S* body(Body which) const {
    return bodies_ + std::ptrdiff_t{mass_.columns()} * which;
  }

  /// An impulse becomes mass^-1 times it.
  void accelerate(S* impulse) const {
    S* const force = body(Force);
    copy(mass_.columns(), impulse, force);
    fill(mass_.columns(), S(0), body(Rest));
    for (int b = 0; b < mass_.blocks(); ++b) {
      mass_.solve_closely(mass_[b], force, body(Rest), impulse);
    }
    add_scaled(mass_.columns(), S(1), body(Rest), impulse);
  }

  /// Sets the velocity to mass^-1 J'z, and the response to mass^-1 J'a.
  void respond(const S* z, const S* a) const {
    const SparseData<S> J = matrix_.M;
    S* const v = body(Velocity);
    S* const u = body(Response);
    fill(mass_.columns(), S(0), v);
    fill(mass_.columns(), S(0), u);
    for (int i = 0; J.by_rows && i < J.rows; ++i) {
      const S of_z = z[i], of_a = a[i];
      for (int k = J.starts[i], end = J.end(i); k < end; ++k) {
        const S entry = J.values[k];
        v[J.indices[k]] += entry * of_z;
        u[J.indices[k]] += entry * of_a;
      }
    }
    if (!J.by_rows) {
      for_each_entry(J, [=](int i, int j, S entry) { v[j] += entry * z[i], u[j] += entry * a[i]; });
    }
    accelerate(v);
    accelerate(u);
  }

  /// With v = mass^-1 J'z, a Delassus has dM z = dJ v + J mass^-1 (dJ'z - dmass v) + dcompliance z.
  void load() const {
    const Sensitivities<S> s = sensitivities();
    const S* z = z_;
    s.load(request_);
    if (request_.reverse) {
      return;
    }
    for_each_number(matrix_.M, Datum::M, [=](int i, int j, S d) { s.x[i] += d * z[j]; });
    const Grid<S>& compliance = request_.data[Datum::compliance];
    for (int i = 0; i < compliance.rows; ++i) {
      s.x[i] += compliance(i) * z[i];
    }
    if (moves_bodies()) {
      S* const v = body(Velocity);
      S* const force = body(Response);
      respond(z, z);
      fill(mass_.columns(), S(0), force);
      for_each_number(matrix_.M, Datum::J, [=](int i, int j, S d) {
        s.x[i] += d * v[j];
        force[j] += d * z[i];
      });
      for_each_number(matrix_.mass, Datum::mass, [=](int i, int j, S d) {
        force[i] -= d / 2 * v[j];
        force[j] -= d / 2 * v[i];
      });
      accelerate(force);
      for_each_entry(matrix_.M, [=](int i, int j, S entry) { s.x[i] += entry * force[j]; });
    }
  }

  /// The transpose of load. False if anything is not finite.
  [[nodiscard]] bool store() const {
    const Sensitivities<S> s = sensitivities();
    const bool stored = s.store(request_);
    if (!stored || !request_.reverse) {
      return stored;
    }
    const S* z = z_;
    const S* a = s.x;
    const Grids<S>& data = request_.data;
    bool finite = write_stored<S>({a, z}, matrix_.M, data[Datum::M]);
    const Grid<S>& compliance = data[Datum::compliance];
    for (int i = 0; i < compliance.rows; ++i) {
      finite = is_finite(compliance(i) = a[i] * z[i]) && finite;
    }
    if (moves_bodies()) {
      S* const v = body(Velocity);
      S* const u = body(Response);
      S* const half = body(Rest);
      respond(z, a);
      sweep<S>(mass_.columns(), [=](auto at) { at.set(half, at(u) * S(-0.5)); });
      finite = finite && all_finite(mass_.columns(), v) && all_finite(mass_.columns(), u) &&
               write_stored<S>({a, v, z, u}, matrix_.M, data[Datum::J]) &&
               write_stored<S>({half, v, v, half}, matrix_.mass, data[Datum::mass]);
    }
    return finite;
  }

  const SparseMatrixData<S>& matrix_;
  const ProblemData<S>& problem_;
  const Request<S>& request_;
  int n_;
  Room room_;
  Mass<S> mass_;
  S* z_ = nullptr;
  S* sensitivities_ = nullptr;
  S* bodies_ = nullptr;
  int ties_ = 0;
  bool redundant_ = false;
  bool loaded_ = false;
  bool failed_ = false;
  bool exhausted_ = false;
};

}  // namespace
}  // namespace derivative

template <class S>
DerivativeResult<S> differentiate_sparse(const SparseMatrixData<S>& matrix,
                                         const ProblemData<S>& problem, const Request<S>& request) {
  return derivative::SparseDerivative<S>(matrix, problem, request).run();
}

template DerivativeResult<float> differentiate_sparse(const SparseMatrixData<float>&,
                                                      const ProblemData<float>&,
                                                      const Request<float>&);
template DerivativeResult<double> differentiate_sparse(const SparseMatrixData<double>&,
                                                       const ProblemData<double>&,
                                                       const Request<double>&);

}  // namespace abut::detail
