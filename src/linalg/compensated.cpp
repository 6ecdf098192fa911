// The product in twice the precision. Few solves need it, so firmware optimizes it for size.
#include "linalg/columns.hpp"
#include "linalg/vector.hpp"

namespace abut::detail {

template <class S>
void multiply_closely(const Columns<S>& M, const S* x, const S* offset, S* y, S* low) {
  for (int i = 0; i < M.n; ++i) {
    y[i] = offset[i];
    low[i] = 0;
  }
  vectorized<S>([=](auto /*the compiler vectorizes the inner loop*/) {
    for (int j = 0; j < M.n; ++j) {
      const S factor = x[j];
      const S* column = M.column(j);
      const int end = factor == 0 ? 0 : M.end(j);
      for (int i = M.first(j); i < end; ++i) {
        add_product_closely(column[i], factor, y[i], low[i]);
      }
    }
  });
  add_scaled(M.n, S(1), low, y);
}

template void multiply_closely(const Columns<float>&, const float*, const float*, float*, float*);
template void multiply_closely(const Columns<double>&, const double*, const double*, double*,
                               double*);

}  // namespace abut::detail
