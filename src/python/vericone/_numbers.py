"""Exact numbers and arrays, to and from the C library."""

import ctypes
import math
import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import Any, Protocol, TypeAlias, runtime_checkable

import numpy as np
from numpy.typing import NDArray

from vericone._library import VericoneError


@runtime_checkable
class Symbolic(Protocol):
    """A SymPy expression."""

    @property
    def free_symbols(self) -> Any: ...


Number: TypeAlias = int | float | Fraction | Decimal | str | Symbolic
Vector: TypeAlias = Number | Sequence[Number] | NDArray[Any]
Indices: TypeAlias = int | Sequence[int] | NDArray[Any]
Matrix: TypeAlias = Any  # nested sequences, a NumPy array or a SciPy sparse matrix
Bound: TypeAlias = Fraction | float  # a float only when infinite
Floats: TypeAlias = NDArray[np.float64]

_LARGEST_WHOLE_DOUBLE = 2**53


def split(number: object) -> tuple[float, bytes | None]:
    """Give a number as a double or, where that might round it, as a text."""
    if isinstance(number, float | np.float32 | np.float16):
        return float(number), None
    if isinstance(number, str | Decimal):
        if str(number).lower().lstrip("+-") in ("inf", "infinity"):
            return float(number), None
        if "\0" in str(number):
            raise VericoneError(f"{number!r} is not a number")
        return 0.0, str(number).replace("**", "^").encode()
    if isinstance(number, np.longdouble):
        finite = np.isfinite(number)
        return split(Fraction(*number.as_integer_ratio()) if finite else float(number))
    if isinstance(number, np.bool_):
        return float(number), None
    if not isinstance(number, Rational):
        if isinstance(number, Symbolic) and not number.free_symbols:
            return split(_formula(number))
        raise TypeError(f"{number!r} is not a real number")
    top, bottom = int(number.numerator), int(number.denominator)
    if bottom == 1 and abs(top) <= _LARGEST_WHOLE_DOUBLE:
        return float(top), None
    return 0.0, f"{Decimal(top)}/{Decimal(bottom)}".encode()


def _formula(constant: Symbolic) -> str:
    text = str(constant)
    if "." in text:
        raise TypeError(f"{text} holds a SymPy Float, which prints rounded: use a Rational")
    return {"oo": "inf", "-oo": "-inf"}.get(text) or re.sub(r"\bE\b", "exp(1)", text)


def is_formula(number: object) -> bool:
    """Whether the library evaluates the number, which may then be irrational."""
    return bool(re.search(rb"[(!^]|pi", split(number)[1] or b""))


def as_text(number: object) -> bytes:
    """Give a number as a text with its exact value."""
    value, exact = split(number)
    return exact or (str(Decimal(value)) if math.isfinite(value) else str(value)).encode()


def as_array(data: Matrix) -> NDArray[Any]:
    """Make an array without the rounding by which NumPy gives mixed entries one type."""
    return np.asarray(data) if hasattr(data, "__array__") else np.array(data, dtype=object)


def _fits_doubles(array: NDArray[Any]) -> bool:
    if array.dtype.kind in "iu" and array.size > 0:
        return max(int(array.max()), -int(array.min())) <= _LARGEST_WHOLE_DOUBLE
    return array.dtype.kind in "fbiu" and array.dtype.itemsize <= 8


def stretched(array: NDArray[Any], count: int | None) -> NDArray[Any]:
    if count is None or array.size == count:
        return array.ravel()
    if array.ndim > 0:
        raise VericoneError(f"expected {count} entries, but got {array.size}")
    return np.broadcast_to(array, count)


def numbers(data: Vector, count: int | None = None) -> tuple[Any, Any]:
    """Give the C arrays of doubles and of texts (or None). A scalar is repeated `count` times."""
    array = stretched(as_array(data), count)
    if _fits_doubles(array):
        return np.ctypeslib.as_ctypes(np.array(array, dtype=np.float64)), None
    parts = [split(entry) for entry in array]
    values = (ctypes.c_double * len(parts))(*(value for value, _ in parts))
    return values, (ctypes.c_char_p * len(parts))(*(exact for _, exact in parts))


def floats(data: Vector) -> Any:
    """Give a C array of the nearest doubles, for points that need not be exact."""
    array = as_array(data).ravel()
    if array.dtype.kind in "OU":
        array = np.array([parse_bound(e) if isinstance(e, str) else e for e in array.tolist()])
    return np.ctypeslib.as_ctypes(np.array(array, dtype=np.float64))


def indices(data: Indices, count: int | None = None) -> Any:
    """Give a C array of indices."""
    array = stretched(np.asarray(data), count)
    if array.size > 0 and array.dtype.kind not in "iu":
        raise TypeError("indices must be integers")
    if array.dtype.kind == "u" and array.size > 0 and int(array.max()) >= 2**63:
        raise VericoneError(f"{array.max()} is out of range")
    return np.ctypeslib.as_ctypes(np.array(array, dtype=np.int64))


def triplets(matrix: Matrix) -> tuple[tuple[int, ...], NDArray[Any], NDArray[Any], NDArray[Any]]:
    """Give a matrix's shape, and the rows, columns and values of its entries."""
    if hasattr(matrix, "tocoo"):
        entries = matrix.tocoo()
        return entries.shape, entries.row, entries.col, entries.data
    array = as_array(matrix)
    if array.ndim != 2:
        raise VericoneError("a matrix needs two dimensions")
    rows, columns = np.nonzero(array != 0)
    return array.shape, rows, columns, array[rows, columns]


def parse_bound(text: str) -> Bound:
    """Read a decimal or a fraction of any length, or an infinity."""
    if text.endswith("inf"):
        return float(text)
    top, _, bottom = text.partition("/")
    try:
        return Fraction(Decimal(top)) / Fraction(Decimal(bottom or 1))
    except (ArithmeticError, ValueError):
        raise VericoneError(f"{text!r} is not a number") from None


def rounded(bound: Bound, toward: float) -> float:
    """Round to a double in the direction of an infinity."""
    try:
        nearest = float(bound)
    except OverflowError:
        nearest = math.inf if bound > 0 else -math.inf
    inward = nearest > bound if toward < 0 else nearest < bound
    return math.nextafter(nearest, toward) if inward else nearest
