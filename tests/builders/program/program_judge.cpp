#include "builders/program/program_judge.hpp"

#include <algorithm>

namespace abut::test {
namespace {

using Wide = long double;
using Index = std::size_t;
constexpr Wide endless = HUGE_VALL;

struct Sum {
  Wide value = 0;
  Wide terms = 0;

  void add(Wide term) {
    value += term;
    terms += std::abs(term);
  }
};

struct Row {
  const double* entries;
  Wide lo, hi, penalty, norm;

  [[nodiscard]] Sum at(const Numbers& x) const {
    Sum sum;
    for (Index j = 0; j < x.size(); ++j) {
      sum.add(Wide{entries[j]} * x[j]);
    }
    return sum;
  }
  [[nodiscard]] Wide excess(Wide value) const { return value - std::clamp(value, lo, hi); }
  [[nodiscard]] bool limits(Wide direction) const {
    return std::abs(direction > 0 ? hi : lo) < 0.9e20L * norm;
  }
};

Wide entry_or(const Numbers& numbers, Index i, Wide otherwise) {
  return numbers.empty() ? otherwise : Wide{numbers[i]};
}

Wide largest(const double* numbers, Index count) {
  Wide most = 0;
  for (Index i = 0; i < count; ++i) {
    most = std::max(most, std::abs(Wide{numbers[i]}));
  }
  return most;
}

class Judge {
 public:
  Judge(const StoredProgram& program, Precision precision)
      : p_(program), n_(p_.c.size()), precision_(precision) {
    for (Index i = 0; i < p_.b.size(); ++i) {
      rows_.push_back({p_.A.data() + i * n_, p_.b[i], p_.b[i], endless, 0});
    }
    for (Index i = 0; i < p_.h.size(); ++i) {
      rows_.push_back({p_.G.data() + i * n_, std::min<Wide>(entry_or(p_.l, i, -endless), p_.h[i]),
                       p_.h[i], entry_or(p_.penalties, i, endless), 0});
    }
    Wide most = 0;
    for (Row& row : rows_) {
      most = std::max(most, row.norm = largest(row.entries, n_));
    }
    for (Row& row : rows_) {
      row.norm = row.norm > 0 ? row.norm : most > 0 ? most : 1;
    }
  }

  [[nodiscard]] Wide objective(const Numbers& x) const {
    Wide sum = 0;
    for (Index j = 0; j < n_; ++j) {
      sum += (curved(j, x).value / 2 + p_.c[j]) * x[j];
    }
    for (const Row& row : rows_) {
      sum += row.penalty < endless ? row.penalty * std::abs(row.excess(row.at(x).value)) : 0;
    }
    return sum;
  }

  [[nodiscard]] bool within_bounds(const Numbers& x) const {
    for (Index j = 0; j < n_; ++j) {
      if (!(std::isfinite(x[j]) && x[j] >= lo(j) && x[j] <= hi(j))) {
        return false;
      }
    }
    return true;
  }

  /// The largest violation of a hard row over its norm, among those above `times` the tolerance.
  [[nodiscard]] Wide infeasibility(const Numbers& x, Wide times) const {
    Wide most = 0;
    for (const Row& row : rows_) {
      const Sum sum = row.at(x);
      const Wide excess = std::abs(row.excess(sum.value));
      if (row.penalty == endless && !(excess <= times * allowed(row, sum, x) && times > 0)) {
        most = std::max(most, excess / row.norm);
      }
    }
    return most;
  }

  [[nodiscard]] std::string optimal(const ProgramOutcome& o) const {
    for (Index i = 0; i < rows_.size(); ++i) {
      const Row& row = rows_[i];
      const Sum sum = row.at(o.x);
      const Wide u = o.multipliers[i];
      const Wide slack = 2 * allowed(row, sum, o.x);
      const bool holds = (sum.value <= row.hi + slack || u == row.penalty) &&
                         (sum.value >= row.lo - slack || u == -row.penalty);
      const bool tight =
          (u <= 0 || sum.value >= row.hi - slack) && (u >= 0 || sum.value <= row.lo + slack);
      if (!holds || !tight || !(std::abs(u) <= row.penalty)) {
        return "solved, but row " + std::to_string(i) +
               (holds ? " has a wrong multiplier" : " is violated");
      }
      if (i >= p_.b.size() &&
          !(std::abs(o.violations[i - p_.b.size()] - row.excess(sum.value)) <= 2 * slack)) {
        return "a wrong violation is reported";
      }
    }
    for (Index j = 0; j < n_; ++j) {
      Sum sum = curved(j, o.x);
      sum.add(p_.c[j]);
      for (Index i = 0; i < rows_.size(); ++i) {
        sum.add(Wide{rows_[i].entries[j]} * o.multipliers[i]);
      }
      const Wide v = o.bound_multipliers[j];
      const Wide diagonal = entry_or(p_.H, j * n_ + j, 0);
      const Wide floor =
          (diagonal > 0 ? diagonal * noise(o.x) : Wide{precision_.tolerance}) + underflow();
      if (!(std::abs(sum.value + v) <=
            2 * (precision_.tolerance * sum.terms + floor) + precision_.epsilon * std::abs(v)) ||
          (v > 0 && o.x[j] != hi(j)) || (v < 0 && o.x[j] != lo(j))) {
        return "solved, but row " + std::to_string(j) + " of the gradient is not 0";
      }
    }
    return "";
  }

  /// With each limit relaxed by the tolerance, for a matrix within rounding of the given one.
  [[nodiscard]] bool proves_infeasible(const Numbers& y) const {
    Wide gap = 0;
    const auto relaxed = [this](Wide term) { return term - precision_.tolerance * std::abs(term); };
    for (Index i = 0; i < rows_.size(); ++i) {
      if (y[i] != 0) {
        if (rows_[i].penalty < endless) {
          return false;
        }
        gap += relaxed(-y[i] * (y[i] > 0 ? rows_[i].hi : rows_[i].lo));
      }
    }
    for (Index j = 0; j < n_; ++j) {
      Sum slope;
      for (Index i = 0; i < rows_.size(); ++i) {
        slope.add(Wide{rows_[i].entries[j]} * y[i]);
      }
      const Wide bound = slope.value > 0 ? lo(j) : hi(j);
      const Wide nearest = std::max<Wide>(std::abs(std::clamp<Wide>(0, lo(j), hi(j))), 1);
      const Wide far = std::min(0.9e20L, nearest * (precision_.epsilon > 1e-10 ? 999 : 999e3));
      if (std::abs(bound) < far || std::abs(slope.value) > 64 * precision_.epsilon * slope.terms) {
        gap += relaxed(slope.value * bound);
      }
    }
    return gap > 0;
  }

  [[nodiscard]] bool is_ray(const Numbers& d) const {
    const Wide rounding = std::max(100 * precision_.epsilon, 2e-12);
    Wide fall = 0;
    for (Index j = 0; j < n_; ++j) {
      const Sum sum = curved(j, d);
      if (std::abs(sum.value) > rounding * sum.terms ||
          (d[j] != 0 && std::abs(d[j] > 0 ? hi(j) : lo(j)) < 0.9e20L)) {
        return false;
      }
      fall += Wide{p_.c[j]} * d[j];
    }
    for (const Row& row : rows_) {
      const Sum slope = row.at(d);
      if (std::abs(slope.value) > rounding * slope.terms && row.limits(slope.value) &&
          (slope.value > 0 ? row.hi : -row.lo) < 0.9e20L * slope.terms) {
        fall += row.penalty * std::abs(slope.value);
      }
    }
    return fall < 0;
  }

  /// The guess, moved to within the bounds; 0 in place of one that is not finite.
  [[nodiscard]] Numbers projected_guess() const {
    Numbers x = p_.x0;
    if (!std::all_of(x.begin(), x.end(), [](double entry) { return std::isfinite(entry); })) {
      x.clear();
    }
    x.resize(n_);
    for (Index j = 0; j < n_; ++j) {
      x[j] = static_cast<double>(std::clamp<Wide>(x[j], lo(j), hi(j)));
    }
    return x;
  }

  /// What rounding and the tolerance may do to the objective, and to the infeasibility.
  [[nodiscard]] Sum blur(const Numbers& x) const {
    Sum blur{0, 4 * precision_.tolerance * (largest(x.data(), n_) * static_cast<Wide>(n_) + 1)};
    for (Index j = 0; j < n_; ++j) {
      blur.value +=
          precision_.tolerance * (curved(j, x).terms + std::abs(p_.c[j])) * std::abs(x[j]);
    }
    for (const Row& row : rows_) {
      blur.value += row.penalty < endless ? 2 * row.penalty * allowed(row, row.at(x), x) : 0;
    }
    return blur;
  }

 private:
  [[nodiscard]] Wide hi(Index j) const { return entry_or(p_.hi, j, endless); }
  [[nodiscard]] Wide lo(Index j) const { return std::min(entry_or(p_.lo, j, -endless), hi(j)); }
  [[nodiscard]] Wide underflow() const { return Wide{precision_.smallest} / precision_.epsilon; }

  [[nodiscard]] Sum curved(Index j, const Numbers& x) const {
    Sum sum;
    for (Index k = 0; !p_.H.empty() && k < n_; ++k) {
      sum.add((Wide{p_.H[j * n_ + k]} + p_.H[k * n_ + j]) / 2 * x[k]);
    }
    return sum;
  }

  /// The manual's floor, with the largest size that it lets the limits suggest.
  [[nodiscard]] Wide noise(const Numbers& x) const {
    const Wide size = std::max<Wide>(largest(x.data(), n_), precision_.epsilon > 1e-10 ? 1 : 1e4);
    return std::min<Wide>(16 * precision_.epsilon * size, precision_.tolerance);
  }

  [[nodiscard]] Wide allowed(const Row& row, const Sum& sum, const Numbers& x) const {
    return precision_.tolerance * (sum.terms + std::abs(std::clamp(sum.value, row.lo, row.hi))) +
           row.norm * noise(x) + underflow();
  }

  const StoredProgram& p_;
  Index n_;
  Precision precision_;
  std::vector<Row> rows_;
};

std::string worse_than_guess(const Judge& judge, const Numbers& x) {
  const Numbers guess = judge.projected_guess();
  const Sum blur = judge.blur(guess);
  const Wide before = judge.infeasibility(guess, 0);
  if (judge.infeasibility(x, 2) > before + blur.terms + judge.blur(x).terms) {
    return "x is less feasible than the guess";
  }
  const Wide most = judge.objective(guess) + blur.value + judge.blur(x).value;
  return before == 0 && judge.objective(x) > most ? "x costs more than a feasible guess" : "";
}

}  // namespace

std::string broken_promise(const StoredProgram& program, const ProgramOutcome& o,
                           Precision precision) {
  if (o.status == Status::InvalidInput) {
    return o.fault == Fault::None || *o.cause == 0 ? "a refusal names no cause" : "";
  }
  const Judge judge(program, precision);
  if (!judge.within_bounds(o.x)) {
    return "x is not finite, or not within its bounds";
  }
  if (o.status == Status::Solved) {
    return judge.optimal(o);
  }
  if (o.status == Status::Unbounded) {
    const bool proven = o.certificate.size() == o.x.size() && judge.is_ray(o.certificate);
    return proven && judge.infeasibility(o.x, 2) == 0 ? "" : "unbounded, without a proof";
  }
  if (o.status == Status::Infeasible &&
      (o.certificate.size() != o.multipliers.size() || !judge.proves_infeasible(o.certificate))) {
    return "infeasible, without a proof";
  }
  return worse_than_guess(judge, o.x);
}

double objective_at(const StoredProgram& program, const Numbers& x) {
  return static_cast<double>(Judge(program, {}).objective(x));
}

double relative_error(const Numbers& x, const Numbers& exact) {
  Wide most = 0;
  for (Index j = 0; j < exact.size(); ++j) {
    most = std::max(most, std::abs(Wide{x[j]} - exact[j]));
  }
  const Wide size = largest(exact.data(), exact.size());
  return static_cast<double>(size > 0 ? most / size : most);
}

}  // namespace abut::test
