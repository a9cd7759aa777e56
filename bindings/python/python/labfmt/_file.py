"""A file of any format."""

from __future__ import annotations

import datetime
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar, overload

from . import _arguments, _display, _native
from ._arguments import Output, Value, Words, XRange
from ._errors import Error, Note, about, refused, warn
from ._reports import Calibrated, Change, Difference, Field, Finding, Peak
from ._trace import Trace
from ._traces import Traces, natives

if TYPE_CHECKING:
    import pandas
    import xarray

_T = TypeVar("_T")
# Looking for damage reads a part of every block, so a larger file's waits for a whole trace's read.
_CHECKED_AT_ONCE_BELOW = 32 << 20


class File:
    """An instrument's file, from `read`, `parse` or `build`: its fields by path, and its traces.

    `file[path]` gives a field as an int, float, bool, str or bytes, and can be assigned to. A path
    is names joined by dots, in any letter case, such as `channels[0].coupling`. With `[*]` it
    stands for every index and gives a list. `common.date`, `common.title`, `common.instrument`
    and `common.serial` work in every format, and `common.response` and `common.reference`, such
    as `7-Y`, in those that have points and directions.

    `bytes(file)` is exactly what was read, apart from the fields that were set. Each change is
    made whole or not at all, and stays in memory until `save`.

    A large file is read as its values are needed. If it is changed meanwhile, reading raises. As a
    context manager it is closed when the block ends.
    """

    _name: str | None
    _traces: Traces | None = None
    # What it was read with, which its bytes do not say.
    _options: Mapping[str, Any]

    def __init__(self) -> None:
        raise TypeError("a File comes from labfmt.read, labfmt.parse or labfmt.build")

    @cached_property
    def _inner(self) -> _native.File:
        # An open file has an attribute of this name, which hides this.
        raise about(self._name, refused("file", "it is closed"))

    @classmethod
    def _of(cls, native: _native.File, name: str | None = None, options: Any = None) -> File:
        file = object.__new__(cls)
        file._options = options or {}
        file._inner, file._name = native, name
        return file

    @classmethod
    def _noted(cls, made: _native._Noted, options: Any = None) -> File:
        warn(made[1])
        return cls._of(made[0], None, options)

    def close(self) -> None:
        """Let go of it. Traces that were taken from it stay readable, and hold a large file open.

        Changes that were not saved are lost. Closing it again does nothing.
        """
        vars(self).pop("_inner", None)
        self._traces = None

    @property
    def closed(self) -> bool:
        """Whether `close` has been called."""
        return "_inner" not in vars(self)

    def __enter__(self) -> File:  # noqa: PYI034 (Python 3.10 has no `Self`)
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @property
    def format(self) -> str:
        """The format's name, such as `sdf` or `siglent-bin`."""
        return self._inner.format

    @property
    def variant(self) -> str:
        """Its revision or layout."""
        return self._inner.variant

    @property
    def summary(self) -> dict[str, str]:
        """A few facts for a person to read."""
        return dict(self._inner.summary())

    @property
    def traces(self) -> Traces:
        """Its traces as they are now, by position or by id, with every stored point.

        If damage has taken or moved any values, a `LossWarning` says so.
        """
        traces, native = self._traces, self._inner
        if traces is None or traces._file is not native:
            traces = object.__new__(Traces)
            traces._file = native
            if native.size >= _CHECKED_AT_ONCE_BELOW:
                traces._unchecked = (native, self._name)
            elif damage := native.damage():
                warn(damage, self._name)
            self._traces = traces
        return traces

    def __getitem__(self, path: str) -> Any:
        if not isinstance(path, str):
            raise TypeError(f"expected a field's path, found {type(path).__name__}")
        if "*" in path:
            return [field.value for field in self.fields(path)]
        return self._inner.get(path)

    def __setitem__(self, path: str, value: Value) -> None:
        self.update({path: value})

    def __contains__(self, path: object) -> bool:
        return isinstance(path, str) and self._inner.has(path)

    def __iter__(self) -> Iterator[str]:
        return iter(self.keys())

    def keys(self) -> list[str]:
        """The path of every field, in file order. So `dict(file)` has them all."""
        return self._inner.paths()

    _ipython_key_completions_ = keys

    def get(self, path: str, default: Any = None) -> Any:
        """The field at `path`, or `default` if the file lacks it."""
        if path not in self:
            return default
        return self[path]

    def fields(self, path: str = "", *, hidden: bool = False) -> list[Field]:
        """Every field under `path` in file order, with its offset. Samples come as their bytes.

        Args:
            path: A field, a record or a pattern. By default, the whole file.
            hidden: Only text that has something after its NUL.
        """
        return [Field(*row) for row in self._inner.fields(path, hidden)]

    def matches(self, *conditions: str) -> bool:
        """Whether it passes all `conditions`, such as `measurement.block_size >= 1024`.

        The signs are `=`, `!=`, `<`, `<=`, `>`, `>=`, and `~` and `!~` for a glob.
        """
        return all(self._inner.matches(condition) for condition in conditions)

    def check(self) -> list[Finding]:
        """All that is wrong or unusual in it, in order of offset."""
        return [Finding(*row) for row in self._inner.check(self._name or "")]

    def diff(self, other: File) -> list[Difference]:
        """The fields and samples that differ. There are none exactly when the bytes are equal."""
        return [Difference(*row) for row in self._inner.diff(native_of(other))]

    def _change(
        self,
        make: Callable[[_native.File], tuple[_native.File, _T]],
        losses: Callable[[_T], list[Note]] = lambda _: [],
    ) -> _T:
        # Made when first needed, in one step, since most files are only read.
        with vars(self).setdefault("_changing", threading.RLock()):
            try:
                changed, report = make(self._inner)
            except Error as error:
                raise about(self._name, error) from None
            # First, so that nothing changes where warnings are errors.
            warn(losses(report), self._name)
            self._inner = changed
        return report

    def _edit(self, make: Callable[[_native.File], _native._Edited]) -> list[Change]:
        return [Change(*row) for row in self._change(make, lambda edit: edit[1])[0]]

    def update(self, fields: Mapping[str, Value]) -> list[Change]:
        """Set several fields, all or none, and those that repeat them. Codes go by name or number.

        A value that does not fit, or that would damage the file, is refused.
        """
        return self._edit(lambda file: file.set(_arguments.edits(fields)))

    def copy_fields(self, source: File, paths: Words) -> list[Change]:
        """Give these fields or whole records the values that they have in `source`."""
        return self._edit(lambda file: file.copy_fields(native_of(source), _arguments.words(paths)))

    def shift_dates(self, shift: datetime.timedelta | str) -> list[Change]:
        """Move every date and time, by a timedelta or by text such as `-1h30m` or `+1y2mo`."""
        if isinstance(shift, datetime.timedelta):
            seconds, rest = divmod(round(abs(shift) / datetime.timedelta(milliseconds=1)), 1000)
            shift = f"{'-' if shift.days < 0 else '+'}{seconds}s{rest}ms"
        return self._edit(lambda file: file.shift_dates(shift))

    @property
    def channel_names(self) -> list[str]:
        """The channels that `calibrate` takes."""
        return self._inner.channel_names()

    def calibrate(
        self,
        *,
        channel: str | int | None = None,
        trace: str | None = None,
        sensitivity: str | float | None = None,
        probe: float | None = None,
        scale: float | None = None,
        unit: str | None = None,
    ) -> Calibrated:
        """Correct a channel's sensitivity or probe, or scale a trace.

        Only header fields change where the format has any for the purpose. Elsewhere the samples
        are rewritten, and a warning says so.

        Args:
            channel: One of `channel_names`, or its label. Every trace that uses it follows.
            trace: The id of the one trace to change. A file with one trace needs neither.
            sensitivity: The right one, such as `100mV/g`, in place of the file's.
            probe: The right probe factor, in place of the file's.
            scale: What to multiply the values by.
            unit: The unit that the values then have. Alone, it converts them.
        """
        options = {
            "channel": None if channel is None else str(channel),
            "trace": trace,
            "sensitivity": None if sensitivity is None else str(sensitivity),
            "probe": probe,
            "scale": scale,
            "unit": unit,
        }
        changes, peaks, _ = self._change(lambda file: file.calibrate(options), lambda done: done[2])
        return Calibrated([Change(*row) for row in changes], [Peak(*row) for row in peaks])

    def repair(self) -> list[str]:
        """Recompute what is derived and drop what is cut off. Returns a line for each step."""
        return self._change(_native.File.repair)

    def scrub(
        self,
        *,
        titles: bool = False,
        comments: bool = False,
        dates: bool = False,
        drop_opaque: bool = False,
    ) -> list[str]:
        """Prepare it for sharing: clear hidden text, serial numbers and names. No trace changes.

        Returns a line for each step, and one for each thing that is left. If a serial number or a
        name may remain, a `LossWarning` with the code `secret-remains` says so.

        Args:
            titles: Also clear the titles.
            comments: Also clear comments and other typed text.
            dates: Also move the dates, so that the first is the start of 2000.
            drop_opaque: Drop the records that are not understood.
        """
        asked = {"titles": titles, "comments": comments, "dates": dates, "drop_opaque": drop_opaque}
        return self._change(lambda file: file.scrub(asked), lambda report: report[1])[0]

    def add_trace(self, trace: Trace) -> None:
        """Add a trace, under headers that are made for it."""
        self._change(lambda file: file.add_trace(natives([trace])[0]), list)

    def remove_trace(self, id: str) -> None:
        """Remove a trace, and the headers that only it used."""
        self._change(lambda file: file.remove_trace(id), list)

    def replace_trace(self, id: str, trace: Trace) -> None:
        """Give a trace the values of another. Its x, unit and names stay the file's."""
        self._change(lambda file: file.replace_trace(id, natives([trace])[0]), list)

    def extract(
        self,
        ids: Words = (),
        *,
        scans: range | slice | None = None,
        x_range: XRange | None = None,
    ) -> File:
        """A new file of a part of this one, with its stored codes and every header that applies.

        Args:
            ids: The traces to keep. By default, all.
            scans: The scans to keep, such as `range(2, 5)`.
            x_range: The lowest and highest x to keep, both included. Either may be `None`.
        """
        warn(self._inner.damage(), self._name)
        options = _arguments.excerpt(ids, scans, x_range)
        return self._noted(_native.File.merged([self._inner], options), self._options)

    @overload
    def dump(self, destination: None = None) -> str: ...
    @overload
    def dump(self, destination: Output) -> None: ...
    def dump(self, destination: Output | None = None) -> str | None:
        """Write it as JSON that names every field, or return that. `from_dump` gives the bytes."""
        if destination is None:
            return _arguments.gathered(self._inner.dump).decode()
        self._inner.dump(_arguments.sink(destination))
        return None

    def save(self, destination: Output) -> None:
        """Write it to a path or a binary file object. An old file is replaced whole or not at all."""
        self._inner.write(_arguments.sink(destination))

    def __bytes__(self) -> bytes:
        return _arguments.gathered(self._inner.write)

    def __eq__(self, other: object) -> bool:
        return self._inner.equals(other._inner) if isinstance(other, File) else NotImplemented

    def __copy__(self) -> File:
        return self._of(self._inner, self._name, self._options)

    def __deepcopy__(self, memo: object) -> File:
        return self.__copy__()

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (bytes(self), {**self._options, "format": self.format}, self._name)

    def to_pandas(self) -> pandas.DataFrame:
        """Its traces, as from `Traces.to_pandas`."""
        return self.traces.to_pandas()

    def to_xarray(self) -> xarray.Dataset:
        """Its traces, as from `Traces.to_xarray`, with its summary in `attrs`."""
        return self.traces.to_xarray().assign_attrs(self.summary, format=self.format)

    def __repr__(self) -> str:
        name = f" {self._name!r}" if self._name else ""
        if self.closed:
            return f"<labfmt.File{name}: closed>"
        return f"<labfmt.File{name}: {self.format}, variant {self.variant}>"

    def _repr_html_(self) -> str:
        facts = self.summary
        heading = [self._name or "", f"{self.format}, variant {self.variant}"]
        return _display.table(heading, facts.items(), len(facts)) + self.traces._repr_html_()


def _unpickle(data: bytes, options: dict[str, Any], name: str | None) -> File:
    return File._of(_native.File.parse(data, options), name, options)


def native_of(file: File) -> _native.File:
    if not isinstance(file, File):
        raise TypeError(f"expected a labfmt.File, found {type(file).__name__}")
    return file._inner


def source_of(source: File | Trace | Iterable[Trace]) -> _native.File | list[_native.Trace]:
    return source._inner if isinstance(source, File) else natives(source)
