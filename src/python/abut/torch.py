"""`solve` and `solve_qp` as functions that PyTorch can differentiate. They run on the CPU."""

from __future__ import annotations

import warnings
from typing import Any, Callable

import numpy as np
import torch
from torch.autograd.function import once_differentiable

from . import _problem, _program
from ._derivative import Solution

__all__ = ["solve", "solve_qp"]


def _array(value: Any) -> Any:
    return value.detach().cpu().numpy() if isinstance(value, torch.Tensor) else value


class _Solve(torch.autograd.Function):
    @staticmethod
    def forward(ctx: Any, *arguments: Any, **_: Any) -> torch.Tensor:
        ctx.result, ctx.names, *tensors = arguments
        z = torch.from_numpy(getattr(ctx.result, ctx.result._unknown).copy())
        ctx.save_for_backward(*tensors)
        return z.to(tensors[0].device) if tensors else z

    @staticmethod
    @once_differentiable  # type: ignore[misc]
    def backward(ctx: Any, dz: torch.Tensor) -> tuple[torch.Tensor | None, ...]:
        # The result views the tensors' memory. Reading them raises if one was changed in place.
        tensors = dict(zip(ctx.names, ctx.saved_tensors))
        wanted = [name for name, need in zip(tensors, ctx.needs_input_grad[2:]) if need]
        found = ctx.result.gradient(_array(dz), wrt=wanted)
        gradients = {k: torch.as_tensor(getattr(found, k)).to(tensors[k]) for k in wanted}
        return (None, None, *map(gradients.get, tensors))


def _apply(solver: Callable[..., Solution], arguments: dict[str, Any]) -> torch.Tensor:
    result = solver(**{name: _array(value) for name, value in arguments.items()})
    statuses = np.atleast_1d(result.status)
    if (failed := np.flatnonzero(statuses != "solved")).size:
        warnings.warn(
            f"{failed.size} of {statuses.size} problems are not solved; "
            f"problem {failed[0]} is {statuses[failed[0]]}",
            RuntimeWarning,
            stacklevel=3,
        )
    tensors = {k: arguments[k] for k in result._all_data() if torch.is_tensor(arguments.get(k))}
    solution: torch.Tensor = _Solve.apply(result, list(tensors), *tensors.values())
    return solution


def solve(
    M: Any,
    q: Any,
    lo: Any = None,
    hi: Any = None,
    findex: Any = None,
    mu: Any = None,
    z0: Any = None,
    **options: Any,
) -> torch.Tensor:
    """z of `abut.solve`, differentiable in those of M, q, lo, hi and mu that are tensors.

    A problem that is not solved gives its best z, and a RuntimeWarning.
    """
    data = {"M": M, "q": q, "lo": lo, "hi": hi, "findex": findex, "mu": mu, "z0": z0}
    return _apply(_problem.solve, {**data, **options})


def solve_qp(
    H: Any,
    c: Any,
    G: Any = None,
    h: Any = None,
    A: Any = None,
    b: Any = None,
    lo: Any = None,
    hi: Any = None,
    **options: Any,
) -> torch.Tensor:
    """x of `abut.solve_qp`, differentiable in each datum that is a tensor, l and penalties too.

    A tensor H stands for its symmetric part, so that it can be learned entry by entry.
    """
    if isinstance(H, torch.Tensor) and H.ndim >= 2 and H.shape[-1] == H.shape[-2]:
        H = (H + H.transpose(-1, -2)) / 2
    data = {"H": H, "c": c, "G": G, "h": h, "A": A, "b": b, "lo": lo, "hi": hi}
    return _apply(_program.solve_qp, {**data, **options})
