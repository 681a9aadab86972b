"""The library's arrays as NumPy's and SciPy's."""

import ctypes
import weakref
from typing import Any, Optional

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike, NDArray

from ._native import Matrix, check, library

Vector = NDArray[np.float64]


class Hold:
    """Keeps a system's present arrays alive while it is referred to."""

    def __init__(self, system: ctypes.c_void_p) -> None:
        handle = ctypes.c_void_p()
        check(library.sb_stokes_hold(system, ctypes.byref(handle)))
        release = weakref.finalize(self, library.sb_stokes_release, handle)
        release.atexit = False


def view(address: int, count: int, kind: Any,
         hold: Optional[Hold]) -> NDArray[Any]:
    """A read-only view under a hold, or else a copy."""
    memory = (kind * count).from_address(address)
    memory.hold = hold
    array = np.frombuffer(memoryview(memory).toreadonly(), dtype=kind)
    return array if hold else array.copy()


def sparse(matrix: Matrix, hold: Optional[Hold]) -> scipy.sparse.csr_matrix:
    start = view(matrix.start, matrix.rows + 1, ctypes.c_int, hold)
    entries = int(start[-1])
    result = scipy.sparse.csr_matrix(
        (view(matrix.value, entries, ctypes.c_double, hold),
         view(matrix.column, entries, ctypes.c_int, hold), start),
        shape=(matrix.rows, matrix.columns))
    result.has_canonical_format = True
    return result


def vector_of(values: ArrayLike, count: int, what: str) -> Vector:
    """Refuses what NumPy would broadcast, or cut to its real part."""
    array = np.asarray(values)
    if array.shape != (count,) or array.dtype.kind not in "fiu":
        raise ValueError(
            f"{what} must be real and have the shape ({count},), "
            f"not {array.dtype} with {array.shape}")
    return np.ascontiguousarray(array, dtype=np.float64)
