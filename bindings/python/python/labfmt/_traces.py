"""Traces in order, and by id."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, SupportsIndex, overload

from . import _display, _frames, _native
from ._errors import Error, make
from ._trace import Trace

if TYPE_CHECKING:
    import pandas
    import xarray


class Traces(Sequence[Trace]):
    """A sequence of traces, which can also be indexed by id, in any letter case."""

    _file: _native.File | None = None
    _listed: list[_native.Trace] | None = None
    _unchecked: tuple[_native.File, str | None] | None = None

    def __init__(self, traces: Iterable[Trace] = ()) -> None:
        self._listed = natives(traces)

    @classmethod
    def _of(cls, traces: list[_native.Trace]) -> Traces:
        made = object.__new__(cls)
        made._listed = traces
        return made

    @property
    def _all(self) -> list[_native.Trace]:
        if self._listed is None:
            self._listed = self._file.traces() if self._file else []
        return self._listed

    @overload
    def __getitem__(self, key: SupportsIndex | str) -> Trace: ...
    @overload
    def __getitem__(self, key: slice) -> Traces: ...
    def __getitem__(self, key: SupportsIndex | str | slice) -> Trace | Traces:
        if type(key) is int:
            # The usual way to a small file's values, spelled out since each call counts.
            if self._listed is None and self._file is not None:
                self._listed = self._file.traces()
            trace = object.__new__(Trace)
            trace._inner, trace._unchecked = (self._listed or [])[key], self._unchecked
            return trace
        if isinstance(key, slice):
            part = self._of(self._all[key])
            part._unchecked = self._unchecked
            return part
        return Trace._of(
            self._find(key) if isinstance(key, str) else self._all[key], self._unchecked
        )

    def _find(self, id: str) -> _native.Trace:
        if self._file:
            return self._file.trace(id)
        found = [trace for trace in self._all if trace.id.lower() == id.lower()]
        if not found:
            known = ", ".join(trace.id for trace in self._all[:10])
            raise make("not-found", f"no trace `{id}`; the ids start with {known}", {})
        return next((trace for trace in found if trace.id == id), found[0])

    def __len__(self) -> int:
        return len(self._all)

    def __iter__(self) -> Iterator[Trace]:
        return (Trace._of(trace, self._unchecked) for trace in self._all)

    def __contains__(self, key: object) -> bool:
        """Whether there is a trace of this id, or of this trace's."""
        try:
            id = key.id if isinstance(key, Trace) else key
            return isinstance(id, str) and self._find(id) is not None
        except Error as error:
            if error.kind != "not-found":
                raise
            return False

    def _ipython_key_completions_(self) -> list[str]:
        return [trace.id for trace in self._all]

    def to_pandas(self) -> pandas.DataFrame:
        """A frame with the x that all must share as its index, and a column for each trace.

        Scans get a column each, such as `d0.v0[3]`, unless they join. Units are in `attrs`.
        """
        return _frames.frame(list(self))

    def to_xarray(self) -> xarray.Dataset:
        """A variable for each trace. Axes that differ are named as in `time`, `time_2`."""
        return _frames.dataset(list(self))

    def __repr__(self) -> str:
        ids = ", ".join(repr(trace.id) for trace in self._all[:10])
        return f"<labfmt.Traces: {ids}{f', and {len(self) - 10} more' if len(self) > 10 else ''}>"

    def _repr_html_(self) -> str:
        return _frames.overview(self, len(self)) + _display.picture(self._all[:8])


def natives(traces: Trace | Iterable[Trace]) -> list[_native.Trace]:
    """The native traces, of which those without an id get one from their place."""
    found, reported = [], None
    for number, trace in enumerate([traces] if isinstance(traces, Trace) else traces, 1):
        if not isinstance(trace, Trace):
            raise TypeError(f"expected a labfmt.Trace, found {type(trace).__name__}")
        if trace._unchecked != reported:
            trace._report_damage()
            reported = trace._unchecked
        found.append(trace._inner if trace.id else trace._inner.renamed(f"trace{number}"))
    return found
