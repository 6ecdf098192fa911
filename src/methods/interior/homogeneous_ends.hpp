// What Lesaja's paper leaves open at both ends of the homogeneous method: the scale of its start,
// and how an iterate becomes an exact answer or certificate.
#pragma once

#include "methods/interior/equations.hpp"

namespace abut::detail {

template <class S>
struct Guess {
  S slope = 1;      ///< The size of the Jacobian's entries.
  S violation = 0;  ///< In the units of x. 0 if the budget is out.
};

/// Settles the scaling, and gives the guess as its distance x from the lower bounds and f there.
template <class S>
Guess<S> survey_guess(Equations<S>& equations, Scaling<S>& scaling, S* x, S* f);

/// (x, tau) and (s, kappa).
template <class S>
struct HomogeneousPoint {
  S* x;
  S* s;
};

/// Rounds a linear problem's iterate to the partition of lemma 5.2, and verifies the result: an
/// answer if tau outlasts kappa, otherwise a certificate. Rounding in x'f can stop the iteration
/// itself short of both. `before`, the previous iterate, is overwritten.
template <class S>
void round_to_partition(Equations<S>& equations, const Scaling<S>& scaling, HomogeneousPoint<S> now,
                        HomogeneousPoint<S> before, S* scratch);

}  // namespace abut::detail
