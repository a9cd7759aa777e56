"""Running a reader over cases, and finding why it fails."""

import os
import signal
import subprocess
import traceback
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from .. import _native
from .._arguments import AnyPath
from .._errors import refused
from ._cases import Case, Mismatch, expected_of, generator, verify

Reader = Callable[[str], object] | Sequence[str | os.PathLike[str]]
# The library's name for a way of failing, what tells it from others of that way, and the details.
_Failure = tuple[str, str, str]


def _traits(case: Case) -> list[str]:
    holds = {
        "several traces": len(case.traces) > 1,
        "several scans": any(trace.values.shape[0] != trace.x.size for trace in case.traces),
        "complex": any(trace.values.dtype.kind == "c" for trace in case.traces),
    }
    damage = [f"damage {case.damage.kind}"] if case.damage else []
    found = [trait for trait, has_it in holds.items() if has_it]
    return list(dict.fromkeys([*case.features, f"variant {case.variant}", *damage, *found]))


@dataclass(frozen=True)
class Group:
    """Cases that fail in one way for one cause.

    Attributes:
        summary: The way and the cause, as in `wrong values when data[0].y_type = double`.
        causes: The failing values of each field that matters, by its path. A key may also be
            `variant`, `damage`, `traces`, `scans`, `points` or `sample`.
        confirmed: Whether each cause was taken away, and the failure went with it.
        cases: The cases.
        smallest: The smallest file that fails so, if `compare` had a folder to keep it in.
    """

    summary: str
    causes: dict[str, list[str]]
    confirmed: bool
    cases: list[Case] = field(repr=False)
    smallest: Path | None


@dataclass(frozen=True)
class Report:
    """What `compare` found. It is true if nothing failed.

    It prints each group of failures with its cause.

    Attributes:
        passed: The cases that the reader got right.
        failed: Each of the others, with what went wrong.
        groups: The failures by cause, the largest group first.
    """

    passed: list[Case]
    failed: dict[Case, str]
    groups: list[Group] = field(default_factory=list)
    _lines: list[str] = field(default_factory=list)

    @property
    def features(self) -> dict[str, tuple[int, int]]:
        """For each feature of a failing file, how many files with it fail, and how many have it.

        Variants, kinds of damage, `complex`, `several scans` and `several traces` count as
        features. Those that fail most surely come first.
        """
        failing = Counter(trait for case in self.failed for trait in _traits(case))
        having = failing + Counter(trait for case in self.passed for trait in _traits(case))
        order = sorted(failing, key=lambda name: (-failing[name] / having[name], -failing[name]))
        return {name: (failing[name], having[name]) for name in order}

    @property
    def shared(self) -> list[str]:
        """The features that every failing file has, and that not every passing file has too."""
        total = len(self.passed) + len(self.failed)
        return [
            name
            for name, (failing, having) in self.features.items()
            if failing == len(self.failed) and (having < total or not self.passed)
        ]

    def __bool__(self) -> bool:
        return not self.failed

    def __repr__(self) -> str:
        total = len(self.passed) + len(self.failed)
        lines = [f"{len(self.failed)} of {total} files fail"]
        if self.shared:
            lines.append(f"Every failing file has: {', '.join(self.shared)}")
        return "\n".join(lines + self._lines)


@dataclass(frozen=True)
class Reduced:
    """What `reduce` made.

    Attributes:
        failure: How the reader fails on it, as it does on the original.
        size: Its size in bytes.
        remains: What of the original is still in it, a line for each kind of thing.
    """

    failure: str
    size: int
    remains: list[str]


def compare(
    reader: Reader,
    cases: Iterable[Case],
    *,
    keep: AnyPath | None = None,
    crashes_only: bool = False,
    partial: bool = False,
    timeout: float = 10,
) -> Report:
    """Give each case's file to `reader`, and find the cause of each group of failures.

    A file with damage that its format does not allow passes if the reader raises, or still gives
    the true values. A crash or a timeout of a process always fails. To find causes, the reader is
    also given smaller and plainer files than those that it failed on.

    Args:
        reader: A function that takes a path, and returns what `Case.verify` takes. Or a command
            line with `{}` for the path, as for `labfmt test`.
        cases: The files, as from `cases`.
        keep: A folder in which to save the smallest file of each group.
        crashes_only: Only a crash or a timeout is a failure.
        partial: A command may leave out some traces of a file.
        timeout: The seconds that a command may take over a file.
    """
    chosen = list(cases)
    origins = [
        (generator(source), index, choices)
        for source, index, choices in (case._origin for case in chosen)
    ]
    folder = None if keep is None else os.fsdecode(keep)
    options = {"keep": folder, "crashes_only": crashes_only, "partial": partial, "timeout": timeout}
    files, groups, remarks = _native.compare(_for_library(reader), origins, options)

    tested = [(case, file) for case, file in zip(chosen, files, strict=True) if not file["skipped"]]
    return Report(
        passed=[case for case, file in tested if file["failure"] is None],
        failed={case: file["failure"] for case, file in tested if file["failure"] is not None},
        groups=[
            Group(
                summary=group["summary"],
                causes=dict(group["causes"]),
                confirmed=group["confirmed"],
                cases=[case for case, file in tested if file["group"] == number],
                smallest=group["smallest"],
            )
            for number, group in enumerate(groups)
        ],
        _lines=[group["text"] for group in groups] + remarks,
    )


def reduce(
    reader: Reader, source: AnyPath, destination: AnyPath, *, timeout: float = 10
) -> Reduced:
    """Write the smallest, barest file on which `reader` fails as it does on `source`.

    A function fails in the same way if it raises the same type of exception in the same place.

    Args:
        reader: A function that takes a path, or a command line with `{}` for the path.
        source: The file that it fails on.
        destination: The file to write.
        timeout: The seconds that a command may take over a file.
    """
    paths = os.fsdecode(source), os.fsdecode(destination)
    return Reduced(*_native.reduce(_for_library(reader), *paths, {"timeout": timeout}))


def _for_library(reader: Reader) -> object:
    if isinstance(reader, str):
        raise refused("reader", 'expected a function, or a list such as ["./reader", "{}"]')
    if not callable(reader):
        return [os.fsdecode(word) for word in reader]

    def attempt(path: str, key: list[Any] | None) -> _Failure | None:
        try:
            # A reader may be lazy, and so fail only once its values are looked at.
            result = reader(path)
            if key is not None:
                verify([expected_of(*trace) for trace in key], result)
        except Mismatch as mismatch:
            return mismatch.symptom, "", str(mismatch)
        # Some readers end the program on what they do not know.
        except (Exception, SystemExit) as error:  # noqa: BLE001
            return _failure(error)
        return None

    return attempt


def _failure(error: BaseException) -> _Failure:
    """An exception is a refusal, unless it or one behind it tells of a process that died or hung."""
    causes: list[BaseException] = [error]
    while (cause := causes[-1].__cause__ or causes[-1].__context__) and cause not in causes:
        causes.append(cause)
    for cause in causes:
        if isinstance(cause, subprocess.TimeoutExpired):
            return "timed-out", "", f"no end in {cause.timeout:g} s"
        if isinstance(cause, subprocess.CalledProcessError) and (name := _crash(cause.returncode)):
            return "crashed", name, ""
    place = traceback.extract_tb(error.__traceback__)[-1].name
    return "refused", f"{type(error).__name__} in {place}", str(error)


def _crash(code: int) -> str | None:
    """The signal or the Windows exception that an exit code stands for. A shell adds 128 to a signal."""
    if code >> 28 == 0xC:
        return f"exception {code:#x}"
    names = {number.value: number.name for number in signal.Signals}
    if code < 0:
        return names.get(-code, f"signal {-code}")
    fatal = ("SIGABRT", "SIGBUS", "SIGFPE", "SIGILL", "SIGKILL", "SIGSEGV")
    return name if (name := names.get(code - 128)) in fatal else None
