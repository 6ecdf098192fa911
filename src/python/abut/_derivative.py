"""What the results of problems and of programs share: their summary and their derivatives."""

from __future__ import annotations

from typing import Any, Iterable, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _sparse

Array = NDArray[np.floating[Any]]
Method = Literal[
    "default", "lemke", "full-newton", "pgip", "homogeneous", "semismooth-newton", "qpcomp"
]


class Derivative:
    """From `gradient`, the gradient in each datum under its name; from `change`, z or x.

    What was not worked out is None. For a stack, status, ties, redundant and regular are arrays.
    """

    status: Any  #: "solved", or "stalled" if the point is no solution or the derivative overflows.
    ties: Any  #: How many rows are at a limit with no force on them, where a derivative has sides.
    redundant: Any  #: Whether the rows that are held depend on each other.

    z: Any = None
    M: Any = None
    q: Any = None
    lo: Any = None
    hi: Any = None
    mu: Any = None
    J: Any = None
    mass: Any = None
    compliance: Any = None

    x: Any = None
    H: Any = None
    c: Any = None
    G: Any = None
    h: Any = None
    A: Any = None
    b: Any = None
    l: Any = None
    penalties: Any = None

    @property
    def regular(self) -> Any:
        """Whether the solution is a smooth function of the data here."""
        return (self.status == "solved") & (self.ties == 0) & (self.redundant == 0)

    def __repr__(self) -> str:
        return f"Derivative({', '.join(f'{k}={v!r}' for k, v in vars(self).items())})"


class Datum(NamedTuple):
    """As the caller gave it, and its shape in one problem: a column unless a dense matrix."""

    given: Any
    rows: int
    cols: int | None = None

    def grid(self, stack: tuple[int, ...]) -> tuple[int, ...]:
        return stack + (self.rows, 1 if self.cols is None else self.cols)

    def to_grid(self, name: str, change: Any, stack: tuple[int, ...]) -> NDArray[Any]:
        name = f"the change of {name}"
        if _sparse.is_sparse(self.given):
            change = _sparse.entries_at(name, self.given, change)
        elif _sparse.is_sparse(change):
            change = change.toarray()
        own = (self.rows,) if self.cols is None else (self.rows, self.cols)
        if np.shape(change) not in (own, stack + own, (), np.shape(self.given)):
            raise ValueError(f"{name} has shape {np.shape(change)}, but needs {stack + own}")
        return np.broadcast_to(change, stack + own).reshape(self.grid(stack))

    def from_grid(self, grid: Array) -> Any:
        """What several problems or rows share gets the sum of their gradients."""
        gradient = grid[..., 0] if self.cols is None else grid
        if self.given is None:
            return gradient
        sparse = _sparse.is_sparse(self.given)
        if shared := gradient.ndim - (1 if sparse else np.ndim(self.given)):
            gradient = gradient.sum(axis=tuple(range(shared)))
        return _sparse.with_entries(self.given, gradient) if sparse else gradient


class Solution:
    """For a stack, status and the numbers are arrays, and the certificate is a list."""

    __slots__ = ("status", "residual", "iterations", "work", "certificate", "_data", "_settings")

    status: Any  #: "solved", "infeasible", "unbounded", "budget-exhausted", "stalled", "diverged".
    residual: Any
    iterations: Any
    work: Any
    certificate: Any  #: The proof of "infeasible" or "unbounded"; otherwise None.
    _data: tuple[Any, ...]
    _settings: tuple[Any, ...]
    _unknown: str

    def gradient(self, in_z: ArrayLike, /, *, wrt: Iterable[str] | None = None) -> Derivative:
        """From the gradient of a loss in z, or in a program's x, its gradients in the data.

        `wrt` names the data, and is all of them by default. The solve's arrays were not copied, so
        they must still hold what they held then.
        """
        if in_z is None:
            raise ValueError("the loss's gradient is None")
        data = self._data_named([wrt] if isinstance(wrt, str) else wrt)
        z = getattr(self, self._unknown)
        if np.ndim(in_z) > z.ndim:
            raise ValueError(f"the loss's gradient has shape {np.shape(in_z)}, but needs {z.shape}")
        grids = {name: np.zeros(d.grid(z.shape[:-1]), z.dtype) for name, d in data.items()}
        found = self._derivative(in_z, grids, True)
        for name, datum in data.items():
            setattr(found, name, datum.from_grid(grids[name]))
        return found

    def change(self, **of_data: Any) -> Derivative:
        """The change of the solution, to first order, as in `r.change(q=dq, mu=dmu).z`."""
        dz = np.zeros_like(getattr(self, self._unknown))
        data = self._data_named(of_data)
        grids = {name: d.to_grid(name, of_data[name], dz.shape[:-1]) for name, d in data.items()}
        found = self._derivative(dz, grids, False)
        setattr(found, self._unknown, dz)
        return found

    def __repr__(self) -> str:
        shown = ("status", self._unknown, "residual", "iterations", "work")
        return f"{type(self).__name__}({', '.join(f'{k}={getattr(self, k)!r}' for k in shown)})"

    def _data_named(self, names: Iterable[str] | None) -> dict[str, Datum]:
        data = self._all_data()
        try:
            return data if names is None else {name: data[name] for name in names}
        except KeyError as name:
            raise ValueError(f"{name} is not among this problem's {', '.join(data)}") from None

    def _derivative(self, dz: ArrayLike, grids: dict[str, Any], reverse: bool) -> Derivative:
        found = Derivative()
        found.status, found.ties, found.redundant, misfit = self._differentiate(dz, grids, reverse)
        # A solve may leave twice the tolerance, and measuring it again may add as much.
        if np.any((self.status == "solved") & (misfit > 4)):
            raise ValueError("the data or the solution changed after the solve: solve with copies")
        return found

    def _all_data(self) -> dict[str, Datum]:
        raise NotImplementedError

    def _differentiate(self, dz: ArrayLike, grids: dict[str, Any], reverse: bool) -> Any:
        raise NotImplementedError
