// Choices that only one method has. Each is the optional last argument of that method's solve.
#pragma once

namespace abut {

/// Makes Solver run its first stage alone, on a dense M that is symmetric and semidefinite, as that
/// of contact is. The other stages are then not linked. Where they would have taken over, the
/// status is Stalled.
struct ActiveSetOnly {};

/// Makes Lemke start as Lemke and Howson do, for the game M = [0 A; B' 0] with A > 0, B > 0 and
/// q < 0, on which the usual start ends on a ray at once. The guess is not used.
struct LemkeHowson {
  int dropped_label = 0;  ///< A row. Different labels may reach different equilibria.
};

/// Makes FullNewton follow Drummer's schedule, whose iterations are bounded beforehand, in place of
/// the much faster adaptive one. The guess is not used. Values are in the problem's own units.
template <class S>
struct CertifiedSchedule {
  S zeta_p = 0;   ///< Must bound the solution's z. 0 estimates it from the data.
  S zeta_d = 0;   ///< Must bound its w, q and zeta_p times the row sums of M. 0 estimates it.
  S epsilon = 0;  ///< Stop once gap and infeasibility are below this. 0 stops on the tolerance.
  S theta = 0;    ///< The share of mu that an iteration removes. 0 is the certified 1 / (12 n).
  S tau = static_cast<S>(0.25);  ///< Centre until the proximity is below this.
};

/// The equations from which SemismoothNewton takes its direction.
enum class NewtonDirection { ExactPenalty, Min, FischerBurmeister };

}  // namespace abut
