"""Complementarity problems and quadratic programs, and the derivatives of their solutions."""

from ._core import version as __version__
from ._derivative import Derivative
from ._problem import Result, solve
from ._program import ProgramResult, solve_qp
from ._sparse import Delassus

__all__ = ["Delassus", "Derivative", "ProgramResult", "Result", "__version__", "solve", "solve_qp"]
