"""SciPy's sparse matrices. SciPy is imported only if a dense matrix must become one."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray


@dataclass(frozen=True, eq=False)
class Delassus:
    """Stands for M = J mass^-1 J' + diag(compliance), which is never multiplied out.

    J and the mass are sparse, or are made so. The mass is symmetric, positive definite and
    block-diagonal. The compliance is not negative.
    """

    J: Any
    mass: Any
    compliance: ArrayLike | None = None


def is_sparse(matrix: object) -> bool:
    return hasattr(matrix, "tocsr")


def compressed(name: str, matrix: Any) -> Any:
    """The matrix by rows or columns with its indices in order: itself, if it is so already."""
    if np.ndim(matrix) != 2:
        raise ValueError(f"{name} has shape {np.shape(matrix)}, but must be a matrix")
    if not is_sparse(matrix):
        from scipy.sparse import csr_matrix

        return csr_matrix(matrix)
    if matrix.format not in ("csr", "csc"):
        matrix = matrix.tocsr()
    if not matrix.has_canonical_format:
        matrix = matrix.copy()
        matrix.sum_duplicates()
    return matrix


def with_entries(pattern: Any, values: NDArray[Any]) -> Any:
    """A matrix with these values where the pattern has its entries."""
    arrays = (values, pattern.indices[: values.size].copy(), pattern.indptr.copy())
    return type(pattern)(arrays, shape=pattern.shape)


def entries_at(name: str, pattern: Any, matrix: Any) -> NDArray[Any]:
    """The values of the matrix where the pattern has its entries. It may have no others."""
    matrix = compressed(name, matrix)
    if matrix.shape != pattern.shape:
        raise ValueError(f"{name} has shape {matrix.shape}, but needs {pattern.shape}")
    places = pattern.tocoo()
    values = np.asarray(matrix[places.row, places.col]).ravel() if places.nnz else np.zeros(0)
    if np.count_nonzero(values) != matrix.count_nonzero():
        raise ValueError(f"{name} has an entry where the problem's sparse matrix stores none")
    return values
