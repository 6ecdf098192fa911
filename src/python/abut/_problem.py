"""Complementarity problems."""

from __future__ import annotations

from typing import Any

from numpy import ndarray, shape
from numpy.typing import ArrayLike

from . import _core
from ._derivative import Array, Datum, Method, Solution
from ._sparse import Delassus, compressed, is_sparse


class Result(Solution):
    """z is within its bounds or cones whatever the status, and w = M z + q."""

    __slots__ = ("z", "w")
    _unknown = "z"

    z: Array
    w: Array

    def _all_data(self) -> dict[str, Datum]:
        M, q, lo, hi, _, mu, mass, compliance = self._data
        n = self.z.shape[-1]
        if mass is not None:
            data = {"J": Datum(M, M.nnz), "mass": Datum(mass, mass.nnz)}
            data["compliance"] = Datum(compliance, n)
        else:
            data = {"M": Datum(M, M.nnz) if is_sparse(M) else Datum(M, n, n)}
        data["q"] = Datum(q, n)
        if mu is not None:
            return {**data, "mu": Datum(mu, shape(mu)[-1])}
        return {**data, "lo": Datum(lo, n), "hi": Datum(hi, n)}

    def _differentiate(self, dz: ArrayLike, grids: dict[str, Any], reverse: bool) -> Any:
        return _core.differentiate(self._data, self._settings, self.z, None, dz, grids, reverse)


def solve(
    M: Any,
    q: ArrayLike,
    lo: ArrayLike | None = None,
    hi: ArrayLike | None = None,
    findex: ArrayLike | None = None,
    mu: ArrayLike | None = None,
    z0: ArrayLike | None = None,
    *,
    method: Method = "default",
    tolerance: float | None = None,
    max_iterations: int | None = None,
    max_work: int | None = None,
    threads: int | None = None,
) -> Result:
    """Find z in [lo, hi] where w = M z + q is >= 0 at lo, <= 0 at hi, and 0 between.

    M is an array, a SciPy sparse matrix or a Delassus. lo and hi default to 0 and infinity. A row
    with findex[i] >= 0 has the bounds +-|hi[i] z[findex[i]]|. With mu, one for each contact of 2 or
    3 rows, z lies in Coulomb's cones instead. z0 is the guess.

    Any array may have one more axis in front: that is a stack of problems, solved on `threads`.
    The solve is in float32 if M is and no other datum is a float64 array.

    Invalid input raises ValueError. A failure to solve is the result's status.
    """
    mass = compliance = None
    if type(M) is not ndarray:
        if isinstance(M, Delassus):
            M, mass, compliance = compressed("J", M.J), compressed("mass", M.mass), M.compliance
        elif is_sparse(M):
            M = compressed("M", M)
    r = Result()
    r._data = data = (M, q, lo, hi, findex, mu, mass, compliance)
    r._settings = settings = (method, tolerance, max_iterations, max_work, threads)
    r.status, r.residual, r.iterations, r.work, r.certificate, r.z, r.w = _core.solve(
        data, settings, z0
    )
    return r
