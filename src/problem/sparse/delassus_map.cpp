// Products and linear systems of G G' + compliance. With W the inverse of the shift and the
// compliance together, (M + shift) x = b becomes (I + G' W G) v = G' W b in the bodies' velocities,
// and then x = W (b - G v).
#include <array>

#include "problem/sparse/delassus.hpp"

namespace abut::detail {
namespace {

/// One row of a panel, or the velocities of its two tiles.
template <class Q>
struct Twelve {
  Q a, b, c;

  ABUT_INLINE static Twelve zero() { return {Q::zero(), Q::zero(), Q::zero()}; }
  template <class S>
  ABUT_INLINE static Twelve load(const S* from) {
    return {Q::load(from), Q::load(from + 4), Q::load(from + 8)};
  }
  template <class S>
  ABUT_INLINE static Twelve gather(const S* v, const int* tiles) {
    const S* x = v + tiles[0] * tile_rows;
    const S* y = v + tiles[1] * tile_rows;
    return {Q::load(x), Q::of(x[4], x[5], y[0], y[1]), Q::load(y + 2)};
  }
  template <class S>
  ABUT_INLINE void store(S* to) const {
    a.store(to);
    b.store(to + 4);
    c.store(to + 8);
  }
  template <class S>
  ABUT_INLINE void scatter(S* v, const int* tiles) const {
    S* x = v + tiles[0] * tile_rows;
    S* y = v + tiles[1] * tile_rows;
    a.store(x);
    x[4] = b[0], x[5] = b[1], y[0] = b[2], y[1] = b[3];
    c.store(y + 2);
  }
  template <class S>
  ABUT_INLINE void add(const Twelve& x, S factor) {
    const Q all = Q::all(factor);
    a = a + x.a * all;
    b = b + x.b * all;
    c = c + x.c * all;
  }
  [[nodiscard]] ABUT_INLINE auto dot(const Twelve& x) const {
    return ((a * x.a + b * x.b) + c * x.c).sum();
  }
};

/// A patch's rows for a sweep. The first panel's velocities stay in registers.
template <class S, class Q>
struct PatchRows {
  const Patch<S>& patch;
  const S* q;
  const S* compliance;
  S* z;
  S* v;
  Twelve<Q> first = Twelve<Q>::gather(v, patch.tiles);

  [[nodiscard]] ABUT_INLINE S slack(int i) const {
    S w = first.dot(Twelve<Q>::load(patch.row(0, i))) + (compliance[i] * z[i] + q[i]);
    for (int p = 1; p < patch.panels; ++p) {
      w += Twelve<Q>::gather(v, patch.tiles + 2 * p).dot(Twelve<Q>::load(patch.row(p, i)));
    }
    return w;
  }
  ABUT_INLINE void move(int i, S to) {
    const S change = to - std::exchange(z[i], to);
    first.add(Twelve<Q>::load(patch.row(0, i)), change);
    for (int p = 1; p < patch.panels; ++p) {
      Twelve<Q> other = Twelve<Q>::gather(v, patch.tiles + 2 * p);
      other.add(Twelve<Q>::load(patch.row(p, i)), change);
      other.scatter(v, patch.tiles + 2 * p);
    }
  }
};

}  // namespace

template <class S>
Work DelassusMap<S>::scalars(const Island& island, const Part& part) {
  return Work{Vectors} * island.n + Work{part.tiles + 1} * tile_rows +
         TileLu<S>::scalars(part.pattern, part.symmetric) +
         Work{part.most_rows + panel_width} * panel_width;
}

template <class S>
DelassusMap<S>::DelassusMap(DelassusMatrix<S>& matrix, const Island& island, const Part& part,
                            const S* its_q, S* memory)
    : matrix_(matrix),
      island_(island),
      part_(part),
      memory_(memory),
      v_(vector(Vectors)),
      product_(v_ + (part.tiles + 1) * tile_rows),
      weighed_(product_ + panel_width * panel_width),
      lu_(part.pattern, part.symmetric, weighed_ + std::ptrdiff_t{part.most_rows} * panel_width) {
  for (int i = 0; i < island.n; ++i) {
    vector(Compliance)[i] = matrix.compliance_.given() ? matrix.compliance_[island.row[i]] : 0;
  }
  S rounding = 0;
  for (int b = 0; b < part.block_count; ++b) {
    rounding = max(rounding, matrix.mass_[part.blocks[b]].rounding);
  }
  this->q = its_q;
  this->diagonal = vector(Diagonal);
  // The mass's rounding counts as so many more terms in a sum.
  this->terms = part.terms + 2 + static_cast<int>(2 * rounding / epsilon<S>);
  this->work = part.product_work;
  this->refine_work = part.refine_work;
  this->factor_work = lu_.factor_work() + part.assembly_work + passes(12, island.n);
  this->solve_work = lu_.solve_work() + this->work + passes(8, island.n);
}

/// v = G' z
template <class S>
void DelassusMap<S>::push(const S* z) {
  fill((part_.tiles + 1) * tile_rows, S(0), v_);
  vectorized<S>([this, z](auto use) {
    using Row = Twelve<typename decltype(use)::type>;
    for (const Patch<S>& patch : part_) {
      const S* g = patch.values;
      for (int p = 0; p < patch.panels; ++p) {
        Row sum = Row::zero();
        for (int i = patch.first; i < patch.first + patch.rows; ++i, g += panel_width) {
          sum.add(Row::load(g), z[i]);
        }
        std::array<S, panel_width> impulse;
        sum.store(impulse.data());
        add_scaled(tile_rows, S(1), impulse.data(), v_ + patch.tiles[2 * p] * tile_rows);
        add_scaled(tile_rows, S(1), impulse.data() + tile_rows,
                   v_ + patch.tiles[2 * p + 1] * tile_rows);
      }
    }
  });
}

/// w = G v
template <class S>
void DelassusMap<S>::pull(S* w) const {
  vectorized<S>([this, w](auto use) {
    using Row = Twelve<typename decltype(use)::type>;
    for (const Patch<S>& patch : part_) {
      const S* g = patch.values;
      for (int p = 0; p < patch.panels; ++p) {
        const Row v = Row::gather(v_, patch.tiles + 2 * p);
        for (int i = patch.first; i < patch.first + patch.rows; ++i, g += panel_width) {
          const S share = v.dot(Row::load(g));
          w[i] = p == 0 ? share : w[i] + share;
        }
      }
    }
  });
}

template <class S>
void DelassusMap<S>::evaluate(const S* z, S* w) {
  push(z);
  pull(w);
  detail::sweep<S>(island_.n, [=, q = this->q, compliance = vector(Compliance)](auto at) {
    at.set(w, (at(w) + at(compliance) * at(z)) + at(q));
  });
}

/// By Cauchy and Schwarz, tile by tile, no entry of a row exceeds the magnitude given for it.
template <class S>
Flaw DelassusMap<S>::survey(const S* z, S* w, S* row_magnitudes, Budget& /*budget*/) {
  S* diagonal = vector(Diagonal);
  S* longest = v_;  // For each tile, the squared length of a row in it.
  const auto for_each_piece = [this](auto visit) {
    for (const Patch<S>& patch : part_) {
      for (int k = 0; k < 2 * patch.panels && patch.tiles[k] < part_.tiles; ++k) {
        for (int i = patch.first; i < patch.first + patch.rows; ++i) {
          const S* g = patch.row(k / 2, i) + k % 2 * tile_rows;
          visit(i, patch.tiles[k], dot(tile_rows, g, g));
        }
      }
    }
  };
  copy(island_.n, vector(Compliance), diagonal);
  copy(island_.n, vector(Compliance), row_magnitudes);
  fill(part_.tiles, S(0), longest);
  for_each_piece([=](int i, int tile, S squared) {
    diagonal[i] += squared;
    longest[tile] = max(longest[tile], squared);
  });
  for (int t = 0; t < part_.tiles; ++t) {
    longest[t] = std::sqrt(longest[t]);
  }
  for_each_piece(
      [=](int i, int tile, S squared) { row_magnitudes[i] += std::sqrt(squared) * longest[tile]; });
  evaluate(z, w);
  return {};
}

/// From the caller's own J and mass.
template <class S>
S DelassusMap<S>::refine(const S* z, S* w, S error, S* /*scratch*/) {
  const SparseData<S>& J = matrix_.J_;
  const Mass<S>& mass = matrix_.mass_;
  S* high = matrix_.closely_;
  S* low = high + J.cols;
  S* v = low + J.cols;
  for (int b = 0; b < part_.block_count; ++b) {
    const auto& block = mass[part_.blocks[b]];
    fill(block.size, S(0), high + block.first);
    fill(block.size, S(0), low + block.first);
  }
  for (int i = 0; i < island_.n; ++i) {
    for_each_entry(J, island_.row[i], island_.row[i] + 1,
                   [=](int, int j, S value) { add_product_closely(value, z[i], high[j], low[j]); });
  }
  S uncertain = 0;
  for (int b = 0; b < part_.block_count; ++b) {
    const auto& block = mass[part_.blocks[b]];
    uncertain = hypot(uncertain, 2 * block.rounding * mass.solve_closely(block, high, low, v));
  }
  for (int i = 0; i < island_.n; ++i) {
    S sum = this->q[i];
    S rest = 0;
    add_product_closely(vector(Compliance)[i], z[i], sum, rest);
    for_each_entry(J, island_.row[i], island_.row[i] + 1, [&](int, int j, S value) {
      add_product_closely(value, v[j], sum, rest);
      rest += value * low[j];
    });
    w[i] = sum + rest;
  }
  return compensated_error(error, part_.terms) +
         uncertain * std::sqrt(max_abs(island_.n, this->diagonal));
}

/// W b gives a row weight * b, and a friction row also cross * b of its fellow tangent, less
/// slope * the result for its normal.
template <class S>
void DelassusMap<S>::invert(const ContactShift<S>& shift) {
  S* weight = vector(Weight);
  S* slope = vector(Slope);
  const S* compliance = vector(Compliance);
  cones_ = shift.cones;
  if (!cones_) {
    detail::sweep<S>(island_.n, [=](auto at) {
      const auto inverse = at.all(1) / (at(shift.diagonal) + at(compliance));
      at.set(weight, inverse);
      at.set(slope, shift.coupling == nullptr ? at.all(0) : at(shift.coupling) * inverse);
    });
    return;
  }
  // Sherman and Morrison's inverse of the tangents' block, in which nothing cancels.
  for (int i = 0; i < island_.n; i += 3) {
    const S* c = shift.coupling + i;
    const S first = 1 / (shift.diagonal[i + 1] + compliance[i + 1]);
    const S second = 1 / (shift.diagonal[i + 2] + compliance[i + 2]);
    const S x = first * c[1];
    const S y = second * c[2];
    const S share = 1 / (1 + x * c[1] + y * c[2]);
    weight[i] = 1 / (shift.diagonal[i] + compliance[i]);
    weight[i + 1] = first * ((1 + y * c[2]) * share);
    weight[i + 2] = second * ((1 + x * c[1]) * share);
    vector(Cross)[i] = -x * share * y;
    slope[i + 1] = x * share * c[0];
    slope[i + 2] = y * share * c[0];
  }
}

template <class S>
void DelassusMap<S>::weigh(const S* from, S* to) const {
  const S* weight = vector(Weight);
  const S* slope = vector(Slope);
  S on_normal = 0;
  for (int i = 0; i < island_.n && !cones_; ++i) {
    const S own = weight[i] * from[i];
    on_normal = island_.normal[i] < 0 ? own : on_normal;
    to[i] = own - slope[i] * on_normal;
  }
  for (int i = 0; i < island_.n && cones_; i += 3) {
    const S cross = vector(Cross)[i];
    to[i] = weight[i] * from[i];
    to[i + 1] = (weight[i + 1] * from[i + 1] + cross * from[i + 2]) - slope[i + 1] * to[i];
    to[i + 2] = (weight[i + 2] * from[i + 2] + cross * from[i + 1]) - slope[i + 2] * to[i];
  }
}

template <class S>
void DelassusMap<S>::weigh_transposed(const S* from, S* to) const {
  const S* weight = vector(Weight);
  S of_friction = 0;
  for (int i = island_.n - 1; i >= 0; --i) {
    const int normal = island_.normal[i];
    if (normal < 0) {
      to[i] = weight[i] * (from[i] - std::exchange(of_friction, S(0)));
    } else {
      of_friction += vector(Slope)[i] * from[i];
      to[i] = weight[i] * from[i] + (cones_ ? vector(Cross)[normal] * from[2 * normal + 3 - i] : 0);
    }
  }
}

/// Sets weighed_ to W times one panel of G.
template <class S>
template <class Q>
ABUT_INLINE void DelassusMap<S>::weigh_panel(const Patch<S>& patch, int panel) {
  using Row = Twelve<Q>;
  Row on_normal = Row::zero();
  for (int i = patch.first; i < patch.first + patch.rows; ++i) {
    const int normal = island_.normal[i];
    Row row = Row::zero();
    row.add(Row::load(patch.row(panel, i)), vector(Weight)[i]);
    if (normal < 0) {
      on_normal = row;
    } else {
      if (cones_) {
        row.add(Row::load(patch.row(panel, 2 * normal + 3 - i)), vector(Cross)[normal]);
      }
      row.add(on_normal, -vector(Slope)[i]);
    }
    row.store(weighed_ + (i - patch.first) * panel_width);
  }
}

/// Adds the transpose of panel `left` times weighed_, which is of panel `right`.
template <class S>
template <class Q>
ABUT_INLINE void DelassusMap<S>::assemble(const Patch<S>& patch, int left, int right) {
  using Row = Twelve<Q>;
  for (int j = 0; j < panel_width && patch.tiles[2 * right + j / tile_rows] < part_.tiles; j += 3) {
    Row first = Row::zero(), second = Row::zero(), third = Row::zero();
    const S* g = patch.row(left, patch.first);
    for (int k = 0; k < patch.rows * panel_width; k += panel_width) {
      const Row row = Row::load(g + k);
      first.add(row, weighed_[k + j]);
      second.add(row, weighed_[k + j + 1]);
      third.add(row, weighed_[k + j + 2]);
    }
    first.store(product_ + j * panel_width);
    second.store(product_ + (j + 1) * panel_width);
    third.store(product_ + (j + 2) * panel_width);
  }
  for (int k = 0; k < 4; ++k) {
    const int row = patch.tiles[2 * left + k % 2];
    const int column = patch.tiles[2 * right + k / 2];
    const S* from = product_ + k / 2 * tile_rows * panel_width + k % 2 * tile_rows;
    if (row >= column && row < part_.tiles) {
      S* to = lu_.lower(part_.pattern.find(row, column));
      for (int j = 0; j < tile_rows; ++j) {
        Six<Q> sum = Six<Q>::load(to + j * tile_rows);
        const Six<Q> added = Six<Q>::load(from + j * panel_width);
        Six<Q>{sum.head + added.head, sum.tail + added.tail}.store(to + j * tile_rows);
      }
    } else if (row < column && column < part_.tiles && !lu_.symmetric()) {
      S* to = lu_.upper(part_.pattern.find(column, row));
      for (int j = 0; j < tile_rows; ++j) {
        for (int i = 0; i < tile_rows; ++i) {
          to[j + i * tile_rows] += from[i + j * panel_width];
        }
      }
    }
  }
}

template <class S>
bool DelassusMap<S>::factor(const ContactShift<S>& shift) {
  invert(shift);
  lu_.set_identity();
  vectorized<S>([this](auto use) {
    using Q = typename decltype(use)::type;
    for (const Patch<S>& patch : part_) {
      for (int right = 0; right < patch.panels; ++right) {
        this->template weigh_panel<Q>(patch, right);
        for (int left = 0; left < patch.panels; ++left) {
          this->template assemble<Q>(patch, left, right);
        }
      }
    }
  });
  return lu_.factor();
}

template <class S>
template <auto Weigh>
void DelassusMap<S>::solve_with(S* x) {
  S* scratch = vector(Scratch);
  (this->*Weigh)(x, scratch);
  push(scratch);
  lu_.solve(v_);
  pull(scratch);
  detail::sweep<S>(island_.n, [=](auto at) { at.set(scratch, at(x) - at(scratch)); });
  (this->*Weigh)(scratch, x);
}

template <class S>
void DelassusMap<S>::solve(S* x) {
  solve_with<&DelassusMap::weigh>(x);
}

template <class S>
void DelassusMap<S>::solve_transposed(S* x) {
  solve_with<&DelassusMap::weigh_transposed>(x);
}

template <class S>
void DelassusMap<S>::sweep(const ContactRows<S>& rows, int count, S* z) {
  push(z);
  vectorized<S>([&](auto use) {
    for (int k = 0; k < count; ++k) {
      for (const Patch<S>& patch : part_) {
        PatchRows<S, typename decltype(use)::type> access{patch, this->q, vector(Compliance), z,
                                                          v_};
        rows.relax(access, patch.first, patch.first + patch.rows, z);
        access.first.scatter(v_, patch.tiles);
      }
    }
  });
}

template <class S>
void DelassusMap<S>::write_dense(S* M) {
  S* unit = vector(Scratch);
  fill(island_.n, S(0), unit);
  for (int j = 0; j < island_.n; ++j, M += island_.n) {
    unit[j] = 1;
    push(unit);
    pull(M);
    M[j] += vector(Compliance)[j];
    unit[j] = 0;
  }
}

template class DelassusMap<float>;
template class DelassusMap<double>;

}  // namespace abut::detail
