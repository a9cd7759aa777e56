"""One signal, as numpy arrays."""

from __future__ import annotations

import datetime
import operator
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _arguments, _display, _frames, _labelled, _native
from ._errors import note, refused, warn

if TYPE_CHECKING:
    import pandas
    import xarray

_CODE_TYPES = ("i1", "u1", "i2", "u2")
# What values can be read as, by whether they are complex. The first is the default.
_TYPES = {
    False: (np.dtype(np.float64), np.dtype(np.float32), np.dtype(np.float16)),
    True: (np.dtype(np.complex128), np.dtype(np.complex64)),
}


class Trace:
    """One signal: one or more scans of points, with an axis and units.

    A trace never changes. One from a file reads its samples only when they are asked for, so
    `trace[a:b]` is `trace.values[a:b]` without reading the rest.

    Args:
        values: Real or complex numbers, with a row for each scan if there are several. They are
            copied. A pandas Series or an xarray DataArray also gives its axis, unit and name,
            wherever the other arguments do not.
        rate: Samples in a second. Or give `x_step`, or `x`. By default points are 1 apart.
        x: The x of each point of a scan.
        x_start: The first x.
        x_step: The distance between points.
        x_unit: The unit of x. By default, the domain's usual one.
        domain: What x measures: time, frequency, order, rpm, velocity, amplitude, index or other.
            By default it follows `rate`, `x_unit` or `kind`; else it is time, or frequency for
            complex values.
        unit: The unit of the values, such as `V` or `g/N`.
        id: Its place in a file, such as `C3` or `slot5`. By default, the next free one.
        label: Its title.
        kind: What it measures, such as `power-spectrum`, `frequency-response` or `digital`.
        response: Where it was measured, such as `3Z` or `10-X`.
        reference: Where the excitation was.
        date: When it was measured.
        pre_trigger: The number of points before the trigger.
        scan_x: What sets the scans apart, such as a time or speed for each.
        scan_unit: The unit of `scan_x`.
        continuous: Whether each scan takes up where the last one ended.
        gain: Makes `values` a converter's integer codes, which stand for `code * gain + offset`.
            A format that stores codes keeps them exactly if it has room for them.
        offset: The value of code 0.
        metadata: Further facts by name. Those that name a field of the format that the trace goes
            into are stored there, such as `RESTFREQ` or `common.serial`.
    """

    _inner: _native.Trace
    # A file whose damage has not been looked for yet, and its name.
    _unchecked: tuple[_native.File, str | None] | None = None
    _values: NDArray[Any] | None = None
    _has_warned = False

    def __init__(
        self,
        values: ArrayLike,
        *,
        rate: float | None = None,
        x: ArrayLike | None = None,
        x_start: float | None = None,
        x_step: float | None = None,
        x_unit: str | None = None,
        domain: str | None = None,
        unit: str = "",
        id: str = "",
        label: str = "",
        kind: str | None = None,
        response: str | None = None,
        reference: str | None = None,
        date: datetime.date | str | None = None,
        pre_trigger: int | None = None,
        scan_x: ArrayLike | None = None,
        scan_unit: str = "",
        continuous: bool = False,
        gain: float | None = None,
        offset: float | None = None,
        metadata: Mapping[str, _arguments.Value] | None = None,
    ) -> None:
        are_codes = gain is not None or offset is not None
        array = _arguments.numbers_in(values, "values", "biufc")
        if array.ndim not in (1, 2) or array.size == 0:
            raise refused("values", f"expected points or rows of them, found shape {array.shape}")
        if x is not None and (rate, x_start, x_step) != (None, None, None):
            raise refused("x", "give this or `rate`, `x_start` and `x_step`, not both")
        if are_codes and np.ma.is_masked(values):
            # NaN has no code, so the values are worked out here.
            array = array.astype(np.float64) * (1.0 if gain is None else gain) + (offset or 0.0)
            numbers = _floats(array)
        elif not are_codes:
            numbers = _floats(array)
        elif array.dtype.kind in "iu":
            own = array.dtype.str[1:]
            numbers = _arguments.codes_in(
                array, np.dtype(own if own in _CODE_TYPES else "i4"), "values"
            )
        else:
            raise refused("values", f"with a gain they are integer codes, not {array.dtype}")
        scans = len(array) if array.ndim == 2 else 1
        options: dict[str, Any] = {
            "rate": rate,
            "x": x,
            "x_start": x_start,
            "x_step": x_step,
            "x_unit": x_unit,
            "domain": domain,
            "unit": unit,
            "id": id,
            "label": label,
            "kind": kind,
            "response": response,
            "reference": reference,
            "date": date,
            "pre_trigger": pre_trigger,
            "scan_x": scan_x,
            "scan_unit": scan_unit,
            "continuous": continuous,
            "gain": gain,
            "offset": offset,
            "metadata": _facts(metadata),
        }
        has_x = x is not None or (rate, x_start, x_step) != (None, None, None)
        labelled = _labelled.arguments(values, has_x)
        if unit and labelled.get("unit") not in (None, "", unit):
            raise refused("unit", f"the values say that they are in {labelled['unit']}, not {unit}")
        for name, value in labelled.items():
            if options[name] is None or (isinstance(options[name], str) and not options[name]):
                options[name] = value
        options["x"] = _axis(options["x"], "x", array.shape[-1])
        options["scan_x"] = _axis(options["scan_x"], "scan_x", scans)
        options["date"] = _text(options["date"])
        self._inner = _native.Trace(numbers, scans, options)

    @classmethod
    def _of(cls, native: _native.Trace, unchecked: Any = None) -> Trace:
        trace = object.__new__(cls)
        trace._inner, trace._unchecked = native, unchecked
        return trace

    @cached_property
    def _about(self) -> _native.Description:
        return self._inner.description()

    @property
    def id(self) -> str:
        """What selects it in its file, such as `d0.v3`, `slot1` or `C1`."""
        return self._inner.id

    @property
    def label(self) -> str:
        """Its title."""
        return self._about["label"]

    @property
    def kind(self) -> str:
        """What it measures, such as `time` or `power-spectrum`."""
        return self._about["kind"]

    @property
    def unit(self) -> str:
        """The unit of its values."""
        return self._about["unit"]

    @property
    def domain(self) -> str:
        """What x measures, such as `time` or `frequency`."""
        return self._about["domain"]

    @property
    def x_unit(self) -> str:
        """The unit of x."""
        return self._about["x_unit"]

    @property
    def x_start(self) -> float:
        """The first x."""
        return self._about["x_start"]

    @property
    def x_step(self) -> float | None:
        """The distance between points, if that is even."""
        return self._about["x_step"]

    @property
    def scan_unit(self) -> str | None:
        """The unit of `scan_x`."""
        return self._about["scan_unit"]

    @property
    def continuous(self) -> bool:
        """Whether each scan takes up where the last one ended, as in a time capture."""
        return self._about["continuous"]

    @property
    def response(self) -> str | None:
        """Where it was measured, such as `3Z`."""
        return self._about["response"]

    @property
    def reference(self) -> str | None:
        """Where the excitation was."""
        return self._about["reference"]

    @property
    def date(self) -> datetime.datetime | None:
        """When it was measured, by the instrument's clock, unless that gave no real date."""
        try:
            return datetime.datetime(*parts) if (parts := self._about["date"]) else None
        except ValueError:
            return None

    @property
    def pre_trigger(self) -> int | None:
        """The number of points before the trigger, for a recording with pre-history."""
        return self._about["pre_trigger"]

    @property
    def notes(self) -> list[str]:
        """What had to be assumed to give its values. The first read of them or of x warns of it."""
        return list(self._about["notes"])

    @property
    def metadata(self) -> dict[str, Any]:
        """Further facts that only some formats have."""
        return dict(self._about["metadata"])

    @property
    def missing(self) -> int:
        """The points that the headers promise and the file lacks."""
        return self._inner.missing

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of `values`: points, after scans if there are several.

        Where a point has several real numbers, as in compressed time, they come last.
        """
        return self._inner.shape

    @property
    def values(self) -> NDArray[Any]:
        """Every stored point, calibrated, as float64 or complex128.

        It is read once and is read-only. `read` gives an array of your own, or another dtype.
        """
        values = self._values
        if values is None:
            values = None if self._unchecked else self._inner.few_values()
            if values is None:
                values = self.read()
                values.setflags(write=False)
            self._values = values
        return values

    @cached_property
    def _x(self) -> NDArray[np.float64]:
        x = self._read_axis(False, self._inner.points)
        x.setflags(write=False)
        return x

    @property
    def x(self) -> NDArray[np.float64]:
        """The x of each point of a scan. For a continuous trace that is the first: see `joined`."""
        return self._x

    @property
    def scan_x(self) -> NDArray[np.float64] | None:
        """What sets the scans apart, such as a time or speed for each, where the file says."""
        return None if self.scan_unit is None else self._read_axis(True, self._inner.scans)

    def _read_axis(self, of_scans: bool, count: int) -> NDArray[np.float64]:
        self._report_assumptions()
        out = np.empty(count)
        self._inner.read_axis_into(of_scans, out)
        return out

    def read(
        self, start: int | None = None, stop: int | None = None, *, dtype: DTypeLike | None = None
    ) -> NDArray[Any]:
        """A new array of `values[start:stop]`, for which no other sample is read.

        Args:
            start: The first point, or the first scan if there are several.
            stop: The one after the last.
            dtype: float16, float32, float64, complex64 or complex128.
        """
        if start is None and stop is None:
            return self._read_points(0, self._inner.shape, dtype)
        length, *rest = self.shape
        chosen = range(length)[start:stop]
        pitch = self._inner.points if self._inner.scans > 1 else 1
        return self._read_points(chosen.start * pitch, (len(chosen), *rest), dtype)

    def _report_assumptions(self) -> None:
        if not self._has_warned:
            warn(self._inner.assumptions())
            self._has_warned = True

    def _report_damage(self) -> None:
        if self._unchecked:
            file, name = self._unchecked
            warn(file.damage(), name)

    def _read_points(
        self, first: int, shape: tuple[int, ...], dtype: DTypeLike | None = None
    ) -> NDArray[Any]:
        """Points that are counted through all scans. Those that a last scan lacks are NaN."""
        inner = self._inner
        if self._unchecked and (shape == inner.shape or inner.missing):
            self._report_damage()
        self._report_assumptions()
        types = _TYPES[inner.is_complex]
        if dtype is not None and np.dtype(dtype) not in types:
            why = f"expected {' or '.join(map(str, types))}, found {np.dtype(dtype)}"
            raise refused("dtype", why)
        out = np.empty(shape, types[0] if dtype is None else dtype)
        if lacking := inner.read_into(first, out):
            unread = out.reshape(-1, *self._point_shape)[-lacking:]
            unread.view(out.real.dtype)[:] = np.nan
            message = f"{self.id}: the file lacks the last {lacking} points, which are NaN"
            warn([note("points-missing", "lost", message, trace=self.id)])
        return out

    @property
    def _point_shape(self) -> tuple[int, ...]:
        return self.shape[1 + (self._inner.scans > 1) :]

    def __getitem__(self, key: Any) -> Any:
        """What `values[key]` is. An index or a slice reads only what it needs."""
        first, *rest = key if isinstance(key, tuple) and key else (key,)
        scans, points = self._inner.scans, self._inner.points
        if isinstance(first, slice) and all(map(_is_plain, rest)):
            chosen = range(len(self))[first]
            if scans <= 1:
                return self._read_run(0, chosen)[(slice(None), *rest)]
            if not chosen:
                return self.read(0, 0)[(slice(None), *rest)]
            if chosen.step == 1 and not rest:
                return self.read(chosen.start, chosen.stop)
            return np.stack([self[(scan, *rest)] for scan in chosen])
        if not (_is_plain(first) and all(map(_is_plain, rest))):
            return self.values[key]
        if not -len(self) <= operator.index(first) < len(self):
            raise IndexError(f"index {first} is out of bounds for a length of {len(self)}")
        index = operator.index(first) % len(self)
        if scans > 1 and rest and isinstance(rest[0], slice):
            return self._read_run(index * points, range(points)[rest[0]])[(slice(None), *rest[1:])]
        return self.read(index, index + 1)[(0, *rest)]

    def _read_run(self, base: int, chosen: range) -> NDArray[Any]:
        """Points at any step from one scan, in blocks, so that those between are never all held."""
        rising = chosen if chosen.step > 0 else chosen[::-1]
        count = max(1, len(rising) if rising.step == 1 else (1 << 16) // rising.step)
        blocks = []
        for at in range(0, max(1, len(rising)), count):
            part = rising[at : at + count]
            span = part[-1] + 1 - part[0] if part else 0
            block = self._read_points(base + max(0, part.start), (span, *self._point_shape))
            blocks.append(np.ascontiguousarray(block[:: rising.step]))
        values = blocks[0] if len(blocks) == 1 else np.concatenate(blocks)
        return values if chosen.step > 0 else values[::-1]

    def __len__(self) -> int:
        return self.shape[0]

    def __iter__(self) -> Iterator[Any]:
        return iter(self.values)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        if copy is False:
            raise ValueError("a trace's samples cannot be had without a copy")
        if dtype is None or np.dtype(dtype) in _TYPES[self._inner.is_complex]:
            return self.read(dtype=dtype)
        return self.read().astype(dtype)

    def __reduce__(self) -> tuple[Any, ...]:
        self._report_damage()
        return _unpickled, (self._inner.pack(),)

    def __copy__(self) -> Trace:
        return self

    def __deepcopy__(self, memo: object) -> Trace:
        return self

    def replace(
        self,
        values: ArrayLike | None = None,
        *,
        unit: str | None = None,
        id: str | None = None,
        label: str | None = None,
        kind: str | None = None,
        response: str | None = None,
        reference: str | None = None,
        date: datetime.date | str | None = None,
        pre_trigger: int | None = None,
        metadata: Mapping[str, _arguments.Value] | None = None,
    ) -> Trace:
        """A trace with what is given in place of its own, and all else as it is.

        `values` have its shape. One scan on an even axis can also take another length. `unit` says
        what the values are in, and converts nothing.
        """
        numbers = None
        if values is not None:
            array = _arguments.numbers_in(values, "values", "biufc")
            if array.shape != self.shape and not (
                array.ndim == len(self.shape) == 1 and array.size
            ):
                raise refused("values", f"expected the shape {self.shape}, found {array.shape}")
            numbers = _floats(array)
        options = {
            "unit": unit,
            "id": id,
            "label": label,
            "kind": kind,
            "response": response,
            "reference": reference,
            "date": _text(date),
            "pre_trigger": pre_trigger,
            "metadata": _facts(metadata),
        }
        unchecked = self._unchecked if values is None else None
        return self._of(self._inner.replaced(numbers, options), unchecked)

    def in_units(self, *units: str) -> Trace:
        """The same trace in `peak`, `rms`, `psd`, `db`, `dbm` or `raw` units, or several in turn."""
        native = self._inner
        for name in units:
            native = native.in_units(name)
        return self._of(native, self._unchecked)

    def cropped(self) -> Trace:
        """Only the points that the file marks valid, such as a spectrum's alias-free lines."""
        return self._of(self._inner.cropped(), self._unchecked)

    def joined(self) -> Trace:
        """A continuous trace as one long scan. Any other is given as it is."""
        return self._of(self._inner.joined(), self._unchecked)

    def to_pandas(self) -> pandas.DataFrame:
        """A frame with x as its index, and a column for each scan. Units are in `attrs`."""
        return _frames.frame([self])

    def to_xarray(self) -> xarray.DataArray:
        """An array with x and the scans as coordinates, and its description in `attrs`."""
        return _frames.array(self)

    def __repr__(self) -> str:
        size = " x ".join(map(str, self.shape))
        return f"<labfmt.Trace {self.id!r}: {self.kind}, {size} points, unit {self.unit!r}>"

    def _repr_html_(self) -> str:
        return _frames.overview([self], 1) + _display.picture([self._inner])


def _unpickled(packed: bytes) -> Trace:
    """Pickles name this function, so it must keep its name and its module."""
    return Trace._of(_native.Trace.unpack(packed))


def _floats(array: NDArray[Any]) -> NDArray[Any]:
    numbers = _arguments.flat(array, _arguments.exact_type(array))
    warn(_arguments.roundings(array, numbers))
    return numbers


def _text(value: _arguments.Value | None) -> str | None:
    return None if value is None else _arguments.text_of(value)


def _facts(metadata: Mapping[str, _arguments.Value] | None) -> list[tuple[str, Any]] | None:
    if metadata is None:
        return None
    return [
        (name, _text(value) if isinstance(value, datetime.date) else value)
        for name, value in metadata.items()
    ]


def _is_plain(key: object) -> bool:
    is_index = isinstance(key, SupportsIndex) and not isinstance(key, (bool, np.bool_, np.ndarray))
    return is_index or isinstance(key, slice)


def _axis(given: ArrayLike | None, argument: str, count: int) -> NDArray[Any] | None:
    if given is None:
        return None
    array = _arguments.numbers_in(given, argument, "iuf")
    if array.shape != (count,):
        raise refused(argument, f"expected {count} numbers, found shape {array.shape}")
    return _arguments.flat(array, np.float64)
