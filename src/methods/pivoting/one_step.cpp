// On a small problem, a Run and its objects cost more than the arithmetic of one step. This takes
// the step without them, by the same rules, and gives up at the first thing that is unusual.
#include "methods/pivoting/one_step.hpp"

#include "core/checks.hpp"
#include "core/verdict.hpp"
#include "methods/pivoting/active_set_rules.hpp"
#include "problem/linear_system.hpp"
#include "problem/orthant.hpp"

namespace abut::detail {
namespace {

constexpr int least_rows = 4;

/// On recorded robots one step solves nearly all guesses below this residual, and a third of
/// others.
template <class S>
constexpr S promising_residual = S(1) / 16;

template <class S, class Q>
class OneStep {
 public:
  explicit OneStep(const Call<S>& call)
      : call_(call), n_(call.problem.n), q_(call.problem.q.data), work_(minimum_work(n_)) {
    const int size = padded(n_);
    Arena<S> arena(call.workspace.data);
    arena.carve(Carved<carved::one_step>{size + 4}, z_, w_, d_, inverse_pivots_, free_.rows,
                free_.shift, free_.b, free_.x);
    tiles_ = arena.take(std::ptrdiff_t{size} * size);
  }

  bool solve(Result<S>& result) {
    const Columns<S> M{call_.problem.M.data, call_.problem.M.col_stride, n_, n_};
    if (!survey_guess(M)) {
      return false;
    }
    const bool steps = !is_answer(violation_, allowed_);
    if (steps && !(is_promising(M) && list_free_rows() && take_step(M))) {
      return false;
    }
    pass([from = z_, to = call_.z.data](auto at) {
      at.set(to, at(from));
      return Totals{at.all(0), at.all(0)};
    });
    const auto slack = reinterpret_cast<char*>(w_) - static_cast<char*>(call_.workspace.data);
    call_.outputs = {static_cast<std::size_t>(slack), 0, n_, 0};
    result = {Status::Solved, Fault::None, -1, violation_.value / reference_, steps ? 1 : 0, work_};
    return true;
  }

 private:
  template <Summing Kind = Summing::Exact, class Body>
  Totals<S> pass(const Body& body) const {
    return totals_kernel<S, Kind>(n_, body)(Use<Q>{});
  }

  /// False for a cold start, a row of zeros, a number that is not finite, or if 0 is the answer.
  bool survey_guess(const Columns<S>& M) {
    const Totals<S> start =
        pass<Summing::Rounded>([admit = orthant_admission(call_.z.data, z_), q = q_](auto at) {
          return Totals{at.all(0) - at(q), admit(at).sum};
        });
    reference_ = start.most;
    allowed_ = allowed_violation(call_.options.tolerance, {reference_, 0});
    if (!(start.sum > 0 && allowed_ > 0)) {
      return false;
    }
    survey(M, z_, q_, w_, d_);
    const Totals<S> rows = pass([d = d_](auto at) {
      return Totals{at(d), if_less(at.all(0), at(d), at.all(0), at.all(1))};
    });
    largest_entry_ = rows.most;
    return rows.sum == 0 && measure(start.sum);
  }

  /// For a z whose sum is at most `size`.
  bool measure(S size) {
    const Totals<S> found = pass(orthant_violation(z_, w_, d_));
    const auto terms = static_cast<S>(n_);
    rounding_ = product_rounding(terms, largest_entry_ * size);
    violation_ = {found.most, with_underflow(terms, rounding_)};
    return found.sum == 0;
  }

  [[nodiscard]] bool is_promising(const Columns<S>& M) const {
    return violation_.value < promising_residual<S> * reference_ &&
           !is_mostly_rounding(violation_.value, rounding_) && seems_symmetric(M);
  }

  /// In the order of the active-set method, and with the same padding.
  bool list_free_rows() {
    const S negligible = negligible_error(allowed_);
    const Block<S> block = free_;
    std::ptrdiff_t count = 0;
    const auto set_free = [&](int i, S w, S d) {
      block.rows[count] = i;
      block.b[count] = w;
      block.shift[count++] = least_proximal_weight<S> * d;
    };
    S largest_error = 0;
    int* const end = block.rows + n_;
    int* doubtful = end;
    for (int i = 0, n = n_; i < n; ++i) {
      if (is_clearly_free(z_[i], w_[i], d_[i], negligible)) {
        largest_error = max(largest_error, abs(w_[i]));
        set_free(i, w_[i], d_[i]);
      } else {
        *--doubtful = i;
      }
    }
    const S excused = excused_error(largest_error, negligible, reference_);
    for (; doubtful != end; ++doubtful) {
      const int i = *doubtful;
      const RowChoice choice = choose_row(z_[i], w_[i], d_[i], S(0), infinity<S>, excused);
      if (choice == RowChoice::MoveToBound) {
        return false;
      }
      if (choice == RowChoice::Free) {
        *doubtful = block.rows[count];
        set_free(i, w_[i], d_[i]);
      }
    }
    free_.count = static_cast<int>(count);
    end[0] = end[1] = end[2] = 0;
    block.b[count] = block.b[count + 1] = block.b[count + 2] = 0;
    return true;
  }

  /// True if it ends at an answer, within the budget.
  bool take_step(const Columns<S>& M) {
    work_ += block_work(free_.count, 0);
    const Ldlt<S> factors{tiles_, inverse_pivots_, free_.count};
    if (work_ > call_.options.max_work ||
        !factor_and_solve(factors, M, free_.rows, free_.shift, 0, free_.b, free_.x)) {
      return false;
    }
    S size = 0;
    S least = 0;
    for (int k = 0; k < free_.count; ++k) {
      const S z = z_[free_.rows[k]] -= free_.x[k];
      size += z;
      least = min(least, z);
    }
    if (least < 0) {
      return false;
    }
    multiply(M, z_, q_, w_);
    // A run adds z up in another order, so this allows for the rounding of both.
    return measure(size * (1 + static_cast<S>(2 * n_) * epsilon<S>)) &&
           is_answer(violation_, allowed_);
  }

  const Call<S>& call_;
  int n_;
  const S* q_;
  Work work_;
  S* z_ = nullptr;
  S* w_ = nullptr;
  S* d_ = nullptr;
  S* tiles_ = nullptr;
  S* inverse_pivots_ = nullptr;
  Block<S> free_{};
  S largest_entry_ = 0;
  S reference_ = 0;
  S allowed_ = 0;
  S rounding_ = 0;  ///< In each entry of w.
  Violation<S> violation_{};
};

// With the most padding. Each further row leaves more to spare.
static_assert(carved::one_step * (least_rows + 7) <= DefaultMethod::needs.vectors * least_rows);

template <class S>
bool is_usual(const Call<S>& call) {
  const ProblemData<S>& problem = call.problem;
  const bool orthant = !problem.lo.given() && !problem.hi.given() && problem.end_free == 0;
  const bool adjacent = problem.M.row_stride == 1 && problem.q.stride == 1 && call.z.stride == 1;
  return orthant && adjacent && problem.n >= least_rows && call.z.given() &&
         !call.options.observer && call.options.max_iterations > 0;
}

}  // namespace

template <class S>
bool solve_in_one_step(const Call<S>& call, Result<S>& result) {
  const Shape shape = call.problem.shape(Form::Dense);
  return is_usual(call) &&
         !check_call(call, Form::Dense, workspace_bytes<S>(DefaultMethod::needs, shape)) &&
         vectorized<S>([&](auto use) {
           return OneStep<S, typename decltype(use)::type>(call).solve(result);
         });
}

template bool solve_in_one_step(const Call<float>&, Result<float>&);
template bool solve_in_one_step(const Call<double>&, Result<double>&);

}  // namespace abut::detail
