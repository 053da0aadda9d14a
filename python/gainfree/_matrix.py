"""Hands NumPy arrays and SciPy's sparse matrices to the native side, as compressed sparse rows."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy
from numpy.typing import NDArray

# The name of a type with the bytes of an array, or any other name with a list of numbers.
Items = tuple[str, object]


class Matrix(NamedTuple):
    starts: Items
    columns: Items
    coefficients: Items
    bounds: Items
    strict: bool


def _items(items: NDArray[Any]) -> Items:
    if items.dtype.kind == "f" and items.itemsize < 8:
        # Widening would change the decimal that it prints as.
        items = items.astype(str).astype(numpy.float64)
    if items.dtype.name in ("int32", "int64", "float64") and items.dtype.isnative:
        return items.dtype.name, items.tobytes()
    if items.dtype.kind in "biu" and numpy.can_cast(items.dtype, numpy.int64):
        return "int64", items.astype(numpy.int64).tobytes()
    return "exact", list(items)


def _array(items: object) -> NDArray[Any]:
    """NumPy would round a list's large integers, if it has a float too."""
    return numpy.array(items, dtype=object) if isinstance(items, (list, tuple)) else numpy.asarray(items)


def compress(matrix: Any, bounds: object, strict: bool) -> tuple[Matrix, tuple[int, int]]:
    """The matrix with its bounds, and its shape."""
    is_sparse = hasattr(matrix, "tocsr")
    if not is_sparse:
        matrix = _array(matrix)
    if len(matrix.shape) != 2:
        raise ValueError(f"expected a matrix, not an array of shape {matrix.shape}")
    if is_sparse:
        matrix = matrix.tocsr()
        starts, columns, coefficients = matrix.indptr, matrix.indices, matrix.data
    else:
        # Comparing keeps what is no number, so that it is refused.
        rows, columns = numpy.nonzero(matrix != 0)
        starts, coefficients = numpy.searchsorted(rows, numpy.arange(len(matrix) + 1)), matrix[rows, columns]
    height, width = matrix.shape
    column = _array(bounds)
    if column.shape not in ((), (height,), (height, 1)):
        raise ValueError(f"the matrix has {height} rows, and the bounds have the shape {column.shape}")
    column = numpy.broadcast_to(column.reshape(-1), (height,))
    return Matrix(_items(starts), _items(columns), _items(coefficients), _items(column), bool(strict)), (height, width)
