"""Linear and convex quadratic programs."""

from __future__ import annotations

from typing import Any

from numpy.typing import ArrayLike

from . import _core
from ._derivative import Array, Datum, Method, Solution


class ProgramResult(Solution):
    """With y, u and v the three kinds of multipliers, H x + c + A'y + G'u + v = 0."""

    __slots__ = ("objective", "x", "multipliers", "bound_multipliers", "violations")
    _unknown = "x"

    objective: Any
    x: Array
    multipliers: Array  #: Those of the equalities and then of the inequalities, for a warm start.
    bound_multipliers: Array
    violations: Array  #: How far each G x is above h, or below l; 0 where the row holds.

    @property
    def equality_multipliers(self) -> Array:
        return self.multipliers[..., : self._equalities]

    @property
    def inequality_multipliers(self) -> Array:
        return self.multipliers[..., self._equalities :]

    @property
    def _equalities(self) -> int:
        return self.multipliers.shape[-1] - self.violations.shape[-1]

    def _all_data(self) -> dict[str, Datum]:
        H, c, G, h, A, b, lo, hi, l, penalties = self._data
        n, m, p = self.x.shape[-1], self.violations.shape[-1], self._equalities
        data = {
            "H": Datum(H, n, n),
            "c": Datum(c, n),
            "G": Datum(G, m, n),
            "h": Datum(h, m),
            "A": Datum(A, p, n),
            "b": Datum(b, p),
            "lo": Datum(lo, n),
            "hi": Datum(hi, n),
            "l": Datum(l, m),
            "penalties": Datum(penalties, m),
        }
        return {name: datum for name, datum in data.items() if datum.given is not None}

    def _differentiate(self, dz: ArrayLike, grids: dict[str, Any], reverse: bool) -> Any:
        return _core.differentiate_qp(
            self._data, self._settings, self.x, self.multipliers, dz, grids, reverse
        )


def solve_qp(
    H: Any,
    c: ArrayLike,
    G: Any = None,
    h: ArrayLike | None = None,
    A: Any = None,
    b: ArrayLike | None = None,
    lo: ArrayLike | None = None,
    hi: ArrayLike | None = None,
    *,
    l: ArrayLike | None = None,
    penalties: ArrayLike | None = None,
    x0: ArrayLike | None = None,
    multipliers0: ArrayLike | None = None,
    method: Method = "default",
    tolerance: float | None = None,
    max_iterations: int | None = None,
    max_work: int | None = None,
    threads: int | None = None,
) -> ProgramResult:
    """Minimize x'H x / 2 + c'x subject to l <= G x <= h, A x = b and lo <= x <= hi.

    H is symmetric and positive semidefinite, or None for a linear program. Sparse matrices are
    made dense. A finite penalty makes its inequality soft. x0 and multipliers0 are the guess.
    Stacks, precision and errors are as for `solve`.
    """
    H = H.toarray() if hasattr(H, "tocsr") else H
    G = G.toarray() if hasattr(G, "tocsr") else G
    A = A.toarray() if hasattr(A, "tocsr") else A
    p = ProgramResult()
    p._data = data = (H, c, G, h, A, b, lo, hi, l, penalties)
    p._settings = settings = (method, tolerance, max_iterations, max_work, threads)
    (
        p.status, p.residual, p.iterations, p.work, p.certificate,
        p.objective, p.x, p.multipliers, p.bound_multipliers, p.violations,
    ) = _core.solve_qp(data, settings, x0, multipliers0)
    return p
