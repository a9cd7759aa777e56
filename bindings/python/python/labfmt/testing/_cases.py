"""Generated files, with the values that a reader must get."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _native
from .._arguments import AnyPath
from .._errors import of_os, refused
from .._file import File
from .._trace import Trace

if TYPE_CHECKING:
    import hypothesis.strategies
    import pytest


@dataclass(frozen=True)
class Damage:
    """The fault that was put into a file.

    Attributes:
        kind: Such as `truncated` or `bad-offset`.
        offset: Where the file first departs from the sound one.
        path: The field that was changed, unless the file was cut or lengthened.
        legal: Whether the format allows it, so that a reader must cope.
    """

    kind: str
    offset: int
    path: str | None
    legal: bool


@dataclass(frozen=True, eq=False)
class Expected:
    """One trace's true values, which are the generator's inputs and not what labfmt reads.

    Attributes:
        id: The trace's id.
        x: The x of each point of one scan.
        values: Every stored point, calibrated, in the shape of `Trace.values`.
        x_tolerance: How far a reader's x may be off.
        y_tolerance: How far a reader's values may be off.
    """

    id: str
    x: NDArray[np.float64] = field(repr=False)
    values: NDArray[Any] = field(repr=False)
    x_tolerance: float
    y_tolerance: float

    def verify(self, values: ArrayLike, x: ArrayLike | None = None) -> None:
        """Raise `AssertionError` unless `values`, and `x` if given, are the true ones.

        Scans may be rows, or follow one another in a flat array.
        """
        __tracebackhide__ = True
        _verify(f"{self.id}: values", values, self.values, self.y_tolerance)
        if x is not None:
            _verify(f"{self.id}: x", x, self.x, self.x_tolerance)


def _verify(what: str, given: ArrayLike, true: NDArray[Any], tolerance: float) -> None:
    __tracebackhide__ = True
    found = np.asarray(given)
    if found.dtype.kind not in "biufc":
        raise AssertionError(f"{what}: expected numbers, found {found.dtype}")
    if found.squeeze().shape not in (true.squeeze().shape, (true.size,)):
        raise AssertionError(f"{what}: expected shape {true.shape}, found {found.shape}")
    found, true = found.reshape(-1), true.reshape(-1)
    with np.errstate(all="ignore"):
        # Each part of a complex number has the tolerance, as it is stored by itself.
        is_close = np.isclose(found.real, true.real, 0, tolerance, equal_nan=True)
        is_close &= np.isclose(found.imag, true.imag, 0, tolerance, equal_nan=True)
    if not is_close.all():
        wrong = np.flatnonzero(~is_close)
        first = f"number {wrong[0]} is {found[wrong[0]]:.7g}, not {true[wrong[0]]:.7g}"
        raise AssertionError(f"{what}: {len(wrong)} of {true.size} are wrong; {first}")


@dataclass(frozen=True, eq=False)
class Case:
    """One generated file, which comes from no instrument.

    Attributes:
        name: A file name for it.
        format: Its format.
        variant: Its revision or layout.
        features: What it exercises, such as `waterfall` or `log-axis`.
        damage: Its fault, if one was asked for.
        traces: What the file holds, or held before the damage.
    """

    name: str
    format: str
    variant: str
    features: tuple[str, ...]
    damage: Damage | None
    traces: tuple[Expected, ...] = field(repr=False)
    _origin: tuple[dict[str, Any], int, bytes] = field(repr=False)

    @property
    def data(self) -> bytes:
        """Its bytes. They are made anew each time, since some formats' smallest file is large."""
        options, index, choices = self._origin
        return _native.Generator(self.format, options).generate(index, choices)["data"]

    def save(self, folder: AnyPath) -> Path:
        """Write it into `folder` under its name, and return the path."""
        path = Path(os.fsdecode(folder), self.name)
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(self.data)
        except OSError as cause:
            raise of_os(cause, str(path)) from None
        return path

    def verify(self, result: object) -> None:
        """Raise `AssertionError` unless `result`, which a reader gave, has the true values.

        Args:
            result: A list with every trace in order, or a mapping with some of them by id or
                position, or one trace, which is taken as the first. A trace is an array of
                values, a tuple `(x, values)` or a `labfmt.Trace`. A `labfmt.File` will do too.
        """
        __tracebackhide__ = True
        for expected, found in self._pairs(result.traces if isinstance(result, File) else result):
            if isinstance(found, Trace):
                expected.verify(found.values, found.x)
            elif _is_pair(found):
                expected.verify(found[1], found[0])
            else:
                expected.verify(found)

    def _pairs(self, result: object) -> list[tuple[Expected, Any]]:
        __tracebackhide__ = True
        if isinstance(result, Mapping):
            known: dict[object, Expected] = dict(enumerate(self.traces))
            known.update((trace.id, trace) for trace in self.traces)
            if strangers := [key for key in result if key not in known]:
                raise AssertionError(f"the file has no trace {strangers[0]!r}")
            if self.traces and not result:
                raise AssertionError(f"expected {len(self.traces)} traces, found none")
            return [(known[key], found) for key, found in result.items()]
        if isinstance(result, Iterable) and not hasattr(result, "shape") and not _is_pair(result):
            result = list(result)
            if not (result and np.isscalar(result[0])):
                if len(result) != len(self.traces):
                    raise AssertionError(f"expected {len(self.traces)} traces, found {len(result)}")
                return list(zip(self.traces, result, strict=True))
        if not self.traces:
            raise AssertionError("expected no trace, found one")
        return [(self.traces[0], result)]


def _is_pair(found: object) -> bool:
    return isinstance(found, tuple) and len(found) == 2 and not np.isscalar(found[0])


def _expected(
    id: str, x: NDArray[np.float64], numbers: NDArray[Any], columns: int, *tolerances: float
) -> Expected:
    scans = numbers.size // max(1, x.size * columns)
    shape = (scans, x.size) if scans > 1 else (x.size,)
    if columns == 2:
        numbers = numbers.view(np.complex128)
    return Expected(
        id, x, numbers.reshape((*shape, columns) if columns > 2 else shape), *tolerances
    )


def _case(format: str, options: dict[str, Any], index: int, choices: bytes = b"") -> Case:
    made = _native.Generator(format, options).generate(index, choices)
    return Case(
        name=made["name"],
        format=format.lower(),
        variant=made["variant"],
        features=tuple(dict.fromkeys(made["features"])),
        damage=Damage(*made["fault"]) if made["fault"] else None,
        traces=tuple(_expected(*trace) for trace in made["traces"]),
        _origin=(options, index, choices),
    )


def cases(
    format: str,
    *,
    seed: int = 0,
    count: int = 10,
    variant: str | None = None,
    damage: str | None = None,
    varied: bool = False,
) -> list[Case]:
    """Random files with their true values: those of `labfmt gen`, the same on every platform.

    Args:
        format: One of `labfmt.FORMATS`.
        seed: What chooses the files.
        count: How many.
        variant: Only this revision or layout. By default, each in turn.
        damage: One fault in each: `truncated`, `bad-offset`, `bad-count`, `stale-derived`,
            `unknown-code`, `junk-padding`, `trailing-bytes` or `any`.
        varied: Also vary the counts that are otherwise fixed, such as an SDF file's channels.
    """
    if count < 1:
        raise refused("count", f"expected 1 or more, found {count}")
    options = {"seed": seed, "variant": variant, "damage": damage, "varied": varied}
    return [_case(format, options, index) for index in range(count)]


def parametrize(format: str, **options: Any) -> pytest.MarkDecorator:
    """A pytest mark that runs a test once for each of `cases(format, **options)`, as `case`."""
    import pytest

    chosen = cases(format, **options)
    return pytest.mark.parametrize("case", chosen, ids=[case.name for case in chosen])


def strategy(
    format: str, *, variant: str | None = None, damage: str | None = None
) -> hypothesis.strategies.SearchStrategy[Case]:
    """A hypothesis strategy for cases, with varied counts. A failure shrinks to a small, plain file.

    The arguments are those of `cases`.
    """
    from hypothesis import strategies

    options = {"variant": variant, "damage": damage, "varied": True}
    # A mistake in the arguments is reported now, not on each draw.
    _case(format, options, 0)

    def draw(choices: bytes, index: int) -> Case:
        return _case(format, options, index, choices)

    # Low bytes are the small and plain choices, and hypothesis shrinks towards zeros.
    choices = strategies.binary(min_size=96, max_size=96)
    return strategies.builds(draw, choices, strategies.integers(0, 9999))
