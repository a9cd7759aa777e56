"""Python's forms of an argument, as the plain ones that the native module takes."""

import datetime
import errno
import io
import math
import numbers
import operator
import os
import sys
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import Note, note, of_os, refused


class Readable(Protocol):
    def read(self) -> bytes | str: ...


class Writable(Protocol):
    def write(self, data: Any, /) -> object: ...


AnyPath: TypeAlias = str | os.PathLike[str] | os.PathLike[bytes]
Input: TypeAlias = AnyPath | Readable
Output: TypeAlias = AnyPath | Writable
Words: TypeAlias = str | Iterable[str]
XRange: TypeAlias = tuple[float | None, float | None]
Value: TypeAlias = int | float | str | bytes | datetime.date | np.number[Any] | np.bool_


def name_of(file: object) -> str | None:
    """The path that `file` is, or the name that it was opened by."""
    name = file if isinstance(file, (str, os.PathLike)) else getattr(file, "name", None)
    return os.fsdecode(name) if isinstance(name, (str, os.PathLike)) else None


def contents(source: Input) -> bytes:
    """All that a path or a file object has."""
    try:
        if isinstance(source, (str, os.PathLike)):
            with open(source, "rb") as file:
                return file.read()
        if not hasattr(source, "read"):
            raise TypeError(f"expected a path or a file object, found {type(source).__name__}")
        data = source.read()
    except OSError as cause:
        raise of_os(cause, name_of(source)) from cause
    return data.encode() if isinstance(data, str) else bytes(data)


def sink(destination: Output) -> str | Callable[[bytes], object]:
    """A path, or a function that writes all it is given to a binary file object."""
    if isinstance(destination, (str, os.PathLike)):
        return os.fsdecode(destination)
    if isinstance(destination, io.TextIOBase) or not hasattr(destination, "write"):
        found = type(destination).__name__
        raise TypeError(f"expected a path or a file object in binary mode, found {found}")

    def write(data: bytes) -> None:
        try:
            while data:
                count = destination.write(data)
                if count == 0 or (count is None and isinstance(destination, io.RawIOBase)):
                    raise OSError(errno.EAGAIN, "the output takes no more")
                data = data[count:] if isinstance(count, int) else b""
        except OSError as cause:
            raise of_os(cause, name_of(destination)) from cause

    return write


def gathered(write: Callable[[Callable[[bytes], object]], object]) -> bytes:
    buffer = io.BytesIO()
    write(buffer.write)
    return buffer.getvalue()


def words(given: Words) -> list[str]:
    return [given] if isinstance(given, str) else list(given)


def text_of(value: Value) -> str:
    """A field's value, as `labfmt set` would be given it."""
    if isinstance(value, str):
        return value
    if isinstance(value, (bool, np.bool_)):
        return "true" if value else "false"
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real):
        # A whole number suits an integer field too, and -0.0 keeps its sign.
        number = float(value)
        return f"{number:.0f}" if number.is_integer() and abs(number) < 2**53 else repr(number)
    if isinstance(value, (bytes, bytearray, memoryview)):
        return f"hex:{value.hex()}"
    if isinstance(value, datetime.datetime):
        if value.tzinfo is not None:
            raise refused("date", "these files have no time zone; give the clock's reading alone")
        return value.isoformat(" ", "milliseconds" if value.microsecond else "seconds")
    if isinstance(value, datetime.date):
        return value.isoformat()
    raise TypeError(f"expected a number, text, bytes or a date, found {type(value).__name__}")


def edits(fields: Mapping[str, Value]) -> list[tuple[str, str]]:
    return [(path, text_of(value)) for path, value in fields.items()]


def excerpt(ids: Words, scans: range | slice | None, x_range: XRange | None) -> dict[str, Any]:
    """The options that choose traces, scans and points. The library's ranges include both ends."""
    options: dict[str, Any] = {"ids": words(ids)}
    if scans is not None:
        if not isinstance(scans, (range, slice)):
            raise TypeError(f"scans: expected a range or a slice, found {type(scans).__name__}")
        start = operator.index(scans.start or 0)
        stop = sys.maxsize if scans.stop is None else operator.index(scans.stop)
        if scans.step not in (None, 1) or not 0 <= start < stop:
            raise refused("scans", f"expected one or more in a row, counted from 0, found {scans}")
        options["scans"] = (start, stop - 1)
    if x_range is not None:
        low, high = x_range
        options["x_range"] = (-math.inf if low is None else low, math.inf if high is None else high)
    return options


def selection(
    ids: Words,
    scan: int | None,
    scans: range | slice | None,
    x_range: XRange | None,
    decimate: int | None,
    extremes: bool,
) -> dict[str, Any]:
    """Those options of `select` that depend on each other."""
    if scan is not None and scans is not None:
        raise refused("scan", "give this or `scans`, not both")
    if extremes and decimate is None:
        raise refused("extremes", "it needs `decimate`")
    return {
        **excerpt(ids, scans, x_range),
        "scan": scan,
        "decimate": decimate,
        "extremes": extremes,
    }


def x_column(column: str | int | None, no_x: bool) -> dict[str, Any]:
    """The options that say where x is. The library counts columns from 1."""
    if no_x and column is not None:
        raise refused("x_column", "give this or `no_x`, not both")
    return {"x_column": str(column + 1) if isinstance(column, int) else column, "no_x": no_x}


def numbers_in(given: ArrayLike, argument: str, kinds: str) -> NDArray[Any]:
    """An array of one of these kinds of dtype, with NaN for whatever is masked."""
    array = np.asanyarray(given)
    if array.dtype.kind not in kinds:
        raise refused(argument, f"an array of {array.dtype} will not do")
    if type(array) is not np.ndarray and np.ma.is_masked(array):
        return np.ma.filled(array.astype(np.result_type(array, np.float32)), np.nan)
    return np.asarray(array)


def exact_type(array: NDArray[Any]) -> np.dtype[Any]:
    """The narrowest of the library's float and complex types that holds such numbers."""
    if array.dtype.kind == "c":
        return np.dtype(np.complex64 if array.itemsize == 8 else np.complex128)
    is_narrow = array.itemsize <= (4 if array.dtype.kind == "f" else 2)
    return np.dtype(np.float32 if is_narrow else np.float64)


def roundings(array: NDArray[Any], converted: NDArray[Any]) -> list[Note]:
    """A note if `array`, of 64-bit integers or long doubles, was rounded to give `converted`."""
    if array.itemsize > converted.itemsize or (array.dtype.kind in "iu" and array.itemsize == 8):
        with np.errstate(invalid="ignore"):
            back = converted.astype(array.dtype).reshape(array.shape)
        if not np.array_equal(back, array, equal_nan=array.dtype.kind in "fc"):
            message = f"values of {array.dtype} are rounded to 64-bit floats"
            parts = np.abs(converted.view(converted.real.dtype))
            largest = parts.max(initial=0, where=np.isfinite(parts))
            return [
                note("values-rounded", "rounded", message, bound=float(np.spacing(largest)) / 2)
            ]
    return []


def flat(array: NDArray[Any], dtype: np.dtype[Any] | type) -> NDArray[Any]:
    """The numbers in one aligned run, in this machine's byte order. It copies only if it must."""
    return np.require(array, dtype, ["C", "A"]).reshape(-1)


def codes_in(array: NDArray[Any], dtype: np.dtype[Any], argument: str) -> NDArray[Any]:
    """Integers as `dtype`, which each must fit."""
    if array.size and not np.can_cast(array.dtype, dtype):
        limits = np.iinfo(dtype)
        for code in (int(array.min()), int(array.max())):
            if not limits.min <= code <= limits.max:
                raise refused(argument, f"the code {code} is no {dtype}")
    return flat(array, dtype)
