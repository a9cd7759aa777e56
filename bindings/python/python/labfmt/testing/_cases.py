"""Generated files, with the values that a reader must get."""

from __future__ import annotations

import functools
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _native
from .._arguments import AnyPath, Value, text_of
from .._errors import of_os, refused
from .._file import File
from .._trace import Trace

if TYPE_CHECKING:
    import hypothesis.strategies
    import pytest

Holds = Mapping[str, Value | Sequence[Value]]


class Mismatch(AssertionError):
    """A wrong answer, with the library's name for its kind."""

    def __init__(self, message: str, symptom: str = "wrong-count") -> None:
        super().__init__(message)
        self.symptom = symptom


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
        _verify(f"{self.id}: values", values, self.values, self.y_tolerance, "wrong-values")
        if x is not None:
            _verify(f"{self.id}: x", x, self.x, self.x_tolerance, "wrong-x")


def _verify(
    what: str, given: ArrayLike, true: NDArray[Any], tolerance: float, symptom: str
) -> None:
    __tracebackhide__ = True
    found = np.asarray(given)
    if found.dtype.kind not in "biufc":
        raise Mismatch(f"{what}: expected numbers, found {found.dtype}", "bad-output")
    if found.squeeze().shape not in (true.squeeze().shape, (true.size,)):
        raise Mismatch(f"{what}: expected shape {true.shape}, found {found.shape}")
    found, true = found.reshape(-1), true.reshape(-1)
    with np.errstate(all="ignore"):
        # Each part of a complex number has the tolerance, as it is stored by itself.
        is_close = np.isclose(found.real, true.real, 0, tolerance, equal_nan=True)
        is_close &= np.isclose(found.imag, true.imag, 0, tolerance, equal_nan=True)
    if not is_close.all():
        wrong = np.flatnonzero(~is_close)
        first = f"number {wrong[0]} is {found[wrong[0]]:.7g}, not {true[wrong[0]]:.7g}"
        raise Mismatch(f"{what}: {len(wrong)} of {true.size} are wrong; {first}", symptom)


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
    _origin: tuple[_Source, int, bytes] = field(repr=False)

    @property
    def data(self) -> bytes:
        """Its bytes. They are made anew each time, since some formats' smallest file is large."""
        source, index, choices = self._origin
        return generator(source).generate(index, choices)["data"]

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
        verify(self.traces, result)


def verify(traces: Sequence[Expected], result: object) -> None:
    __tracebackhide__ = True
    for expected, found in _pairs(traces, result.traces if isinstance(result, File) else result):
        if isinstance(found, Trace):
            expected.verify(found.values, found.x)
        elif _is_pair(found):
            expected.verify(found[1], found[0])
        else:
            expected.verify(found)


def _pairs(traces: Sequence[Expected], result: object) -> list[tuple[Expected, Any]]:
    __tracebackhide__ = True
    if isinstance(result, Mapping):
        known: dict[object, Expected] = dict(enumerate(traces))
        known.update((trace.id, trace) for trace in traces)
        if strangers := [key for key in result if key not in known]:
            raise Mismatch(f"the file has no trace {strangers[0]!r}")
        if any(trace.values.size for trace in traces) and not result:
            raise Mismatch(f"expected {len(traces)} traces, found none")
        return [(known[key], found) for key, found in result.items()]
    if isinstance(result, Iterable) and not hasattr(result, "shape") and not _is_pair(result):
        result = list(result)
        if not (result and np.isscalar(result[0])):
            # A trace without a point may be left out or given empty.
            if not any(trace.values.size for trace in traces) and not any(map(_size, result)):
                return []
            if len(result) != len(traces):
                raise Mismatch(f"expected {len(traces)} traces, found {len(result)}")
            return list(zip(traces, result, strict=True))
    if not traces and _size(result):
        raise Mismatch("expected no trace, found one")
    return [(trace, result) for trace in traces[:1]]


def _size(found: Any) -> int:
    return int(np.size(found.values if isinstance(found, Trace) else found))


def _is_pair(found: object) -> bool:
    return isinstance(found, tuple) and len(found) == 2 and not np.isscalar(found[0])


def expected_of(
    id: str, x: NDArray[np.float64], numbers: NDArray[Any], columns: int, *tolerances: float
) -> Expected:
    scans = numbers.size // max(1, x.size * columns)
    shape = (scans, x.size) if scans > 1 else (x.size,)
    if columns == 2:
        numbers = numbers.view(np.complex128)
    return Expected(
        id, x, numbers.reshape((*shape, columns) if columns > 2 else shape), *tolerances
    )


@dataclass(frozen=True)
class _Source:
    """What chooses the files. A case keeps this and not a generator, so that it can be pickled."""

    format: str
    seed: int = 0
    variant: str | None = None
    damage: str | None = None
    varied: bool = False
    cover: bool = False
    holds: tuple[tuple[str, tuple[str, ...]], ...] = ()


@functools.lru_cache(maxsize=32)
def generator(source: _Source) -> _native.Generator:
    return _native.Generator(source.format, {**vars(source), "with": source.holds})


def _holds(given: Holds | None) -> tuple[tuple[str, tuple[str, ...]], ...]:
    def texts(values: Value | Sequence[Value]) -> tuple[str, ...]:
        if isinstance(values, str | bytes) or not isinstance(values, Sequence):
            return (text_of(values),)
        return tuple(text_of(value) for value in values)

    return tuple((path, texts(values)) for path, values in (given or {}).items())


def _case(source: _Source, index: int, choices: bytes = b"") -> Case:
    made = generator(source).generate(index, choices)
    return Case(
        name=made["name"],
        format=source.format.lower(),
        variant=made["variant"],
        features=tuple(dict.fromkeys(made["features"])),
        damage=Damage(*made["fault"]) if made["fault"] else None,
        traces=tuple(expected_of(*trace) for trace in made["traces"]),
        _origin=(source, index, choices),
    )


def cases(
    format: str,
    *,
    seed: int = 0,
    count: int = 10,
    variant: str | None = None,
    damage: str | None = None,
    varied: bool = False,
    cover: bool = False,
    with_: Holds | None = None,
) -> list[Case]:
    """Generated files with their true values: those of `labfmt gen`, the same on every platform.

    Args:
        format: One of `labfmt.FORMATS`.
        seed: What chooses the files.
        count: How many random files.
        variant: Only this revision or layout. By default, each in turn.
        damage: One fault in each: `truncated`, `bad-offset`, `bad-count`, `stale-derived`,
            `unknown-code`, `junk-padding`, `trailing-bytes` or `any`.
        varied: Also vary the counts that are otherwise fixed, such as an SDF file's channels.
        cover: The covering set, in place of `count` random files.
        with_: Fields to hold to a value or to one of a list, as in `{"header.revision": 2}`.
    """
    if count < 1:
        raise refused("count", f"expected 1 or more, found {count}")
    source = _Source(format, seed, variant, damage, varied, cover, _holds(with_))
    return [_case(source, index) for index in range(generator(source).count() or count)]


def parametrize(format: str, **options: Any) -> pytest.MarkDecorator:
    """A pytest mark that runs a test once for each of `cases(format, **options)`, as `case`."""
    import pytest

    chosen = cases(format, **options)
    return pytest.mark.parametrize("case", chosen, ids=[case.name for case in chosen])


def strategy(
    format: str,
    *,
    variant: str | None = None,
    damage: str | None = None,
    with_: Holds | None = None,
) -> hypothesis.strategies.SearchStrategy[Case]:
    """A hypothesis strategy for cases, with varied counts. A failure shrinks to a small, plain file.

    The arguments are those of `cases`.
    """
    from hypothesis import strategies

    source = _Source(format, variant=variant, damage=damage, varied=True, holds=_holds(with_))
    # A mistake in the arguments is reported now, not on each draw.
    _case(source, 0)

    def draw(choices: bytes, index: int) -> Case:
        return _case(source, index, choices)

    # Low bytes are the small and plain choices, and hypothesis shrinks towards zeros.
    choices = strategies.binary(min_size=96, max_size=96)
    return strategies.builds(draw, choices, strategies.integers(0, 9999))
