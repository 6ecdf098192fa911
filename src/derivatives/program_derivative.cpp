// The derivative of a program. The rows that are at a limit stay there, so that
//   H dx + C' du = -(dH x + dc + dC' u)   and   C dx = dlimit - dC x
// in the free variables and the held constraints. That is symmetric, and serves both directions.
#include "builders/program/program_run.hpp"
#include "derivatives/range_space.hpp"
#include "derivatives/request.hpp"
#include "derivatives/shifted_system.hpp"

namespace abut::detail {
namespace derivative {
namespace {

template <class S>
class ProgramDerivative {
 public:
  ProgramDerivative(ProgramRun<S>& run, const Request<S>& request, Arena<S>& arena)
      : run_(run),
        request_(request),
        data_(request.data),
        n_(run.n),
        first_(run.first),
        inequality_(first_ + run.call.program.equalities.count()),
        end_(first_ + run.m),
        first_known_(run.rows),
        arena_(arena) {
    arena.carve(Carved<5>{run.rows}, hold_, unknowns_, x_, limits_, scale_);
  }

  /// At the run's point, which it has evaluated.
  bool differentiate(DerivativeResult<S>& result) {
    if (!run_.budget.spend(4 * run_.pass_work() + passes(24, run_.rows))) {
      return false;
    }
    assign_roles();
    result.ties = ties_;
    const bool done = request_.reverse ? solve_reverse() : solve_forward();
    result.redundant = redundant_;
    return done && !run_.budget.exhausted() && all_finite(run_.rows, x_) &&
           (request_.reverse ? store() : write(x_, as_grid(request_.dz)));
  }

 private:
  enum Hold : int { Loose, AtLower, AtUpper, PastLower, PastUpper };

  [[nodiscard]] bool held(int row) const { return hold_[row] == AtLower || hold_[row] == AtUpper; }
  [[nodiscard]] bool has_unknown(int row) const {
    return row < first_ ? row < n_ && !held(row) : held(row);
  }

  /// A tie is held, as in a contact problem. The run has left each row's terms in its scratch.
  void assign_roles() {
    const S tolerance = 2 * run_.tolerance();
    const S noise = run_.noise(padded_max_abs(first_, run_.z));
    const S* terms = run_.scratch;
    const bool no_objective =
        run_.curvature == Curvature::None && padded_max_abs(first_, run_.c) == 0;
    force_noise_ = noise_share<S> * max(padded_max_abs(first_, terms), S(no_objective ? 1 : 0)) +
                   padded_max_abs(first_, run_.diagonal) * noise;
    // Leaves each row's slack in the limits, or -1 if the row is plainly loose.
    const auto measure = [&](int first, int size, const S* values, auto terms_at, auto force_at) {
      wide_sweep<S>(size, [=, &run = run_, to = limits_ + first](auto at) {
        const auto value = at(values + first);
        const auto slack = (abs(value) + terms_at(at)) * tolerance + at(run.norms + first) * noise;
        const auto gap = min(value - at(run.lo + first), at(run.hi + first) - value);
        at.set(to, if_less(slack, gap, if_less(at.all(0), force_at(at), slack, at.all(-1)), slack));
      });
    };
    const auto none = [](auto at) { return at.all(0); };
    measure(0, first_, run_.z, none, none);
    measure(
        first_, run_.rows - first_, run_.w, [x = terms + first_](auto at) { return at(x); },
        [u = run_.z + first_](auto at) { return abs(at(u)); });
    fill(run_.rows, Loose, hold_);
    for (int i = 0; i < n_; ++i) {
      if (limits_[i] < 0 || !assign_hold(i, run_.z[i], -run_.w[i], tolerance)) {
        unknowns_[variables_++] = i;
      } else {
        unknowns_[--first_known_] = i;
      }
    }
    count_ = variables_;
    for (int i = first_; i < end_; ++i) {
      if (!(limits_[i] < 0) && assign_hold(i, run_.w[i], run_.z[i], tolerance)) {
        unknowns_[held(i) ? count_++ : --first_known_] = i;
      }
    }
  }

  /// False if the row is loose.
  bool assign_hold(int i, S value, S force, S tolerance) {
    const S lo = run_.lo[i];
    const S hi = run_.hi[i];
    const bool upper = lo == hi ? force > 0 : hi - value < value - lo;
    const bool at_limit = abs(value - (upper ? hi : lo)) <= limits_[i];
    if (abs(force) >= run_.penalty(i) && !at_limit) {
      hold_[i] = force > 0 ? PastUpper : PastLower;
    } else if (at_limit || (i >= first_ && force != 0)) {
      hold_[i] = upper ? AtUpper : AtLower;
      const S spare = run_.penalty(i) - abs(force);
      const bool tie = (lo != hi && negligible(i, force, tolerance)) ||
                       (is_finite(spare) && negligible(i, spare, tolerance));
      ties_ += tie ? 1 : 0;
    }
    return hold_[i] != Loose;
  }

  /// Whether such a force on a row is within the tolerance in each row of the gradient.
  [[nodiscard]] bool negligible(int row, S force, S tolerance) const {
    const SparseRow<S> entries = run_.row(row);
    for (int j = entries.extent.first; j < entries.extent.end; ++j) {
      if (abs(force * entries[j]) > tolerance * run_.scratch[j] + force_noise_) {
        return false;
      }
    }
    return is_finite(force);
  }

  /// In x_, which is 0 in the loose constraints. The constraints' rows are negated, so that a shift
  /// makes the matrix definite.
  bool solve() {
    constexpr S least_curvature = by_precision<S>(1e-3F, 1e-6);  // Of the largest, as a scale.
    const S most = padded_max_abs(first_, run_.diagonal);
    const S least = most > 0 ? least_curvature * most : 1;
    const int count = count_;
    const int variables = variables_;
    for (int k = 0; k < variables; ++k) {
      // A small scale for a flat variable would make its constraints look alike.
      const S curvature = run_.diagonal[unknowns_[k]];
      scale_[k] = max(curvature > 0 ? curvature : most, least);
    }
    for (int k = first_known_; k < run_.rows; ++k) {
      x_[unknowns_[k]] = 0;
    }
    padded_copy(run_.rows, x_, run_.w);
    if (most > 0 && count <= 2 * variables) {
      const typename Arena<S>::Scope scope(arena_);
      RangeSpace<S> system(unknowns_, variables, count - variables, arena_, run_.budget);
      if (system.factor(run_.H, run_.C, scale_)) {
        return system.solve(x_) && (system.accurate() || refine(system));
      }
    }
    PackedSystem<S> system(count + 1, arena_, run_.budget);
    if (!run_.budget.spend(passes(2 * count, count))) {
      return false;
    }
    assemble(system, variables, count, least);
    const bool done = system.factor_general(false) && system.solve(x_);
    redundant_ = done && system.singular();
    return done && (redundant_ || refine(system));
  }

  /// Constraints that nearly depend on each other have huge multipliers, whose rounding gets into
  /// x. The right-hand side is in the run's w.
  template <class System>
  bool refine(System& system) {
    if (!run_.budget.spend(run_.verify_work())) {
      return false;
    }
    S* const step = run_.w;
    S* const product = run_.scratch;
    fill(first_, S(0), product);
    add_gradient(x_, product);
    multiply(run_.C, x_, product + first_);
    for (int i = 0; i < run_.rows; ++i) {
      step[i] = has_unknown(i) ? step[i] + (i < first_ ? -product[i] : product[i]) : 0;
    }
    const bool done = system.solve(step);
    add_scaled(run_.rows, S(1), step, x_);
    return done;
  }

  void assemble(PackedSystem<S>& system, int variables, int count, S least) const {
    const int* rows = unknowns_;
    system.choose(run_.rows, [this](int i) { return has_unknown(i); });
    for (int k = 0; k < variables; ++k) {
      system.set_scale(k, scale_[k]);
      for (int i = 0; i < variables; ++i) {
        system.column(k)[i] = run_.H.cols > 0 ? run_.H(rows[i], rows[k]) : 0;
      }
    }
    for (int k = variables; k < count; ++k) {
      S* const column = system.column(k);
      S scale = 0;
      for (int i = 0; i < variables; ++i) {
        column[i] = run_.C(rows[k] - first_, rows[i]);
        system.column(i)[k] = -column[i];
        scale += column[i] / scale_[i] * column[i];
      }
      fill(count - variables, S(0), column + variables);
      const S norm = run_.norms[rows[k]];
      system.set_scale(k, scale > 0 ? scale : norm / least * norm);
    }
  }

  /// Adds H a + C'u to the variables' rows, for a above u.
  void add_gradient(const S* point, S* to) const {
    multiply(run_.H, point, scale_);
    add_scaled(n_, S(1), scale_, to);
    for (int i = first_; (i = next_nonzero(i, end_, point)) < end_; ++i) {
      const SparseRow<S> row = run_.row(i);
      const S force = point[i];
      for (int j = row.extent.first; j < row.extent.end; ++j) {
        to[j] += row[j] * force;
      }
    }
  }

  /// Calls visit(row, number, sign) for each of the caller's numbers that moves a row's limit or
  /// its force.
  template <class Visit>
  void for_each_limit(Visit visit) const {
    for (int k = variables_; (k = k == count_ ? first_known_ : k) < run_.rows; ++k) {
      const int row = unknowns_[k];
      const Hold hold = hold_[row];
      const Datum datum = row < first_        ? (hold == AtLower ? Datum::lo : Datum::hi)
                          : row < inequality_ ? Datum::b
                          : hold == AtLower   ? Datum::l
                          : hold == AtUpper   ? Datum::h
                                              : Datum::penalties;
      if (data_.has(datum)) {
        const int i = row < first_ ? row : row - (row < inequality_ ? first_ : inequality_);
        visit(row, data_[datum](i), S(hold == PastLower ? -1 : 1));
      }
    }
  }

  bool solve_forward() {
    const S* x = run_.z;
    // What is known beforehand: the change of the variables at a bound, and of the soft forces.
    S* const known = limits_;
    read(data_[Datum::c], run_.rows, x_);
    fill(run_.rows, S(0), known);
    for_each_limit([&](int i, S change, S sign) {
      (i >= first_ && held(i) ? x_[i] : known[i]) = sign * change;
    });
    add_gradient(known, x_);
    multiply(run_.C, known, scale_);
    add_scaled(run_.m, S(-1), scale_, x_ + first_);
    add_product(S(0.5), data_[Datum::H], x, x_);
    add_product(S(0.5), transposed(data_[Datum::H]), x, x_);
    for (const auto& [datum, row] : {std::pair{Datum::A, first_}, {Datum::G, inequality_}}) {
      add_product(S(1), transposed(data_[datum]), x + row, x_);
      add_product(S(-1), data_[datum], x, x_ + row);
    }
    for (int i = first_; i < run_.rows; ++i) {
      x_[i] = held(i) ? x_[i] : 0;
    }
    if (!solve()) {
      return false;
    }
    for (int j = 0; j < n_; ++j) {
      x_[j] = known[j] - x_[j];
    }
    return true;
  }

  /// Leaves the gradient in c above its multipliers.
  bool solve_reverse() {
    read(as_grid(request_.dz), run_.rows, limits_);
    wide_sweep<S>(run_.rows,
                  [x = x_, given = limits_](auto at) { at.set(x, at.all(0) - at(given)); });
    return solve();
  }

  /// The gradient in what moves a row that is not loose.
  [[nodiscard]] S gradient_in_limit(int row) const {
    const auto times = [row](const Panels<S>& M, const S* x) {
      const auto term = [column = &M(0, row), x](auto at) { return at(column) * at(x); };
      return padded_sum<S>(M.height, term);
    };
    if (row < first_) {
      return limits_[row] + (run_.H.cols > 0 ? times(run_.H, x_) : 0) +
             (run_.m > 0 ? times(run_.C, x_ + first_) : 0);
    }
    if (held(row)) {
      return -x_[row];
    }
    const SparseRow<S> entries = run_.row(row);
    S sum = 0;
    for (int j = entries.extent.first; j < entries.extent.end; ++j) {
      sum += entries[j] * x_[j];
    }
    return sum;
  }

  [[nodiscard]] bool store() const {
    const S* x = run_.z;
    for (const Datum datum :
         {Datum::lo, Datum::hi, Datum::b, Datum::l, Datum::h, Datum::penalties}) {
      if (data_.has(datum)) {
        write_zeros(data_[datum]);
      }
    }
    S check = 0;
    for_each_limit([&](int row, S& gradient, S sign) {
      check += nan_unless_finite(gradient = sign * gradient_in_limit(row));
    });
    S* const half = scale_;
    wide_sweep<S>(first_, [half, whole = x_](auto at) { at.set(half, at(whole) * S(0.5)); });
    return check == 0 && write(x_, data_[Datum::c]) &&
           write_products<S>({half, x, x, half}, data_[Datum::H]) &&
           write_products<S>({x + first_, x_, x_ + first_, x}, data_[Datum::A]) &&
           write_products<S>({x + inequality_, x_, x_ + inequality_, x}, data_[Datum::G]);
  }

  ProgramRun<S>& run_;
  const Request<S>& request_;
  const Grids<S>& data_;
  int n_;
  int first_;       ///< The row of the first constraint.
  int inequality_;  ///< And of the first inequality.
  int end_;
  int variables_ = 0;  ///< That are free. They come first among the unknowns.
  int count_ = 0;      ///< Of the unknowns, with the constraints that are held.
  int first_known_;    ///< From here on, their list has the other rows that are not loose.
  int ties_ = 0;
  S force_noise_ = 0;  ///< For a row of the gradient whose terms are only rounding.
  bool redundant_ = false;
  Arena<S>& arena_;
  Hold* hold_;
  int* unknowns_;
  S* x_;
  S* limits_;
  S* scale_;  ///< Of the free variables, during solve. Otherwise scratch.
};

template <class S>
Size size_in_program(const ProgramData<S>& program, Datum datum) {
  const int n = program.variables();
  switch (datum) {
    case Datum::H:
      return {n, n};
    case Datum::c:
    case Datum::lo:
    case Datum::hi:
      return {n};
    case Datum::A:
    case Datum::b:
      return {program.equalities.count(), datum == Datum::A ? n : 1};
    case Datum::G:
    case Datum::l:
    case Datum::h:
    case Datum::penalties:
      return {program.inequalities.count(), datum == Datum::G ? n : 1};
    default:
      return {absent};
  }
}

/// The check of a solve, without its factors. These would tell which of two checks applies, so a
/// point passes by either.
template <class S>
bool passes_check(ProgramRun<S>& run) {
  const S most = padded_max_abs(run.first, run.diagonal);
  bool curved = true;
  for (int j = 0; j < run.n; ++j) {
    curved = curved && run.diagonal[j] > 0;
  }
  for (const Curvature curvature : {Curvature::Definite, Curvature::Singular}) {
    run.curvature = most == 0 ? Curvature::None : curvature;
    if ((curved || curvature != Curvature::Definite) && run.verify() &&
        run.residual() <= run.tolerance()) {
      return true;
    }
  }
  return false;
}

}  // namespace
}  // namespace derivative

template <class S>
DerivativeResult<S> differentiate_program(const ProgramData<S>& program,
                                          Strided<const S> multipliers, const Request<S>& request) {
  using namespace derivative;
  const Strided<S> unwritten{const_cast<S*>(multipliers.data), multipliers.size,
                             multipliers.stride};
  ProgramOutputs outputs;
  const ProgramCall<S> call{program,           {},      unwritten, request.options,
                            request.workspace, outputs, nullptr,   DerivativeRoom::needs};
  if (const ProgramFlaw flaw = check_program(call, false)) {
    return refuse<S>({flaw, flaw.cause});
  }
  const int n = program.variables();
  const int m = program.constraints();
  const auto size_of = [&program](Datum datum) { return size_in_program(program, datum); };
  Work work = 0;
  if (const Objection objection = check_request(request, n, size_of, work)) {
    return refuse<S>(objection);
  }
  Arena<S> arena(request.workspace.data);
  S* const point = arena.take(padded(n) + padded(m));
  load_padded(request.z, padded(n), S(0), point);
  load_padded(multipliers, padded(m), S(0), point + padded(n));
  if (!padded_all_finite(padded(m), point + padded(n))) {
    const int row = first_non_finite(m, point + padded(n));
    return refuse<S>({{Fault::NonFiniteVector, row}, "the multipliers have a NaN or an infinity"});
  }
  ProgramRun<S> run(call, point, arena);
  run.budget.spend(run.pass_work() + passes(8, run.rows));
  ProgramFlaw flaw = run.load(program, false);
  flaw = flaw ? flaw : run.load_vectors(program);
  if (flaw) {
    return refuse<S>({flaw, flaw.cause});
  }
  DerivativeResult<S> result{{passes_check(run) ? Status::Solved : Status::Stalled}};
  result.residual = run.residual();
  if (!is_finite(result.residual) || !run.budget.spend(work) ||
      !ProgramDerivative<S>(run, request, arena).differentiate(result)) {
    give_up(request, run.budget.exhausted(), result);
  }
  result.work = run.budget.spent();
  return result;
}

template DerivativeResult<float> differentiate_program(const ProgramData<float>&,
                                                       Strided<const float>, const Request<float>&);
template DerivativeResult<double> differentiate_program(const ProgramData<double>&,
                                                        Strided<const double>,
                                                        const Request<double>&);

}  // namespace abut::detail
