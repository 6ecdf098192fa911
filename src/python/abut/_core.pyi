# data: M or J, q, lo, hi, findex, mu, mass, compliance; or H, c, G, h, A, b, lo, hi, l, penalties.
# settings: method, tolerance, max_iterations, max_work, threads.
# A solve returns status, residual, iterations, work and certificate, and then z and w; or objective,
# x, multipliers, bound multipliers and violations.
# A derivative returns status, ties, redundant, and the residual over the tolerance. In reverse it
# reads dz and writes of_data, whose vectors are columns; otherwise it does the opposite.
from typing import Any

version: str

def solve(data: tuple[Any, ...], settings: tuple[Any, ...], z0: Any, /) -> tuple[Any, ...]: ...
def solve_qp(
    data: tuple[Any, ...], settings: tuple[Any, ...], x0: Any, multipliers0: Any, /
) -> tuple[Any, ...]: ...
def differentiate(
    data: tuple[Any, ...], settings: tuple[Any, ...], z: Any, multipliers: Any, dz: Any,
    of_data: dict[str, Any], reverse: bool, /
) -> tuple[Any, ...]: ...
def differentiate_qp(
    data: tuple[Any, ...], settings: tuple[Any, ...], z: Any, multipliers: Any, dz: Any,
    of_data: dict[str, Any], reverse: bool, /
) -> tuple[Any, ...]: ...
