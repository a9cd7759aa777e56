"""Running a reader over cases, and finding what its failures share."""

import math
import re
import tempfile
import traceback
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from ._cases import Case

# A feature is named if luck would tie it to a group of failures less often than this.
_BY_LUCK = 1e-3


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
class Report:
    """What `compare` found. It is true if nothing failed.

    It prints a line for each way of failing, with the features that go with it beyond chance.

    Attributes:
        passed: The cases that the reader got right.
        failed: Each of the others, with what went wrong.
    """

    passed: list[Case]
    failed: dict[Case, str]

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
        groups: dict[str, list[Case]] = {}
        for case, failure in self.failed.items():
            groups.setdefault(_way_of_failing(failure), []).append(case)
        having = Counter(trait for case in (*self.passed, *self.failed) for trait in _traits(case))
        for group in sorted(groups.values(), key=len, reverse=True):
            lines.append(f"{len(group)} like {group[0].name}: {self.failed[group[0]]}")
            within = Counter(trait for case in group for trait in _traits(case))
            luck = {it: _luck(count, len(group), having[it], total) for it, count in within.items()}
            lines += [
                f"    {it}: {within[it]} of these, {having[it] - within[it]} of the others"
                for it in sorted(luck, key=luck.__getitem__)[:3]
                if luck[it] < _BY_LUCK
            ]
        return "\n".join(lines)


def _way_of_failing(failure: str) -> str:
    """An exception's type and place, or the kind of mismatch without its particulars."""
    kind = re.search(r"(values|x): (expected shape|expected numbers|(?=\d+ of))", failure)
    return kind[0] if kind else re.sub(r"\d+", "", failure.split(":")[0])


def _luck(found: int, drawn: int, having: int, total: int) -> float:
    """The chance that `drawn` of `total` files hold `found` or more of those `having` a feature."""
    counts = range(found, min(drawn, having) + 1)
    ways = sum(math.comb(having, n) * math.comb(total - having, drawn - n) for n in counts)
    return ways / math.comb(total, drawn)


def compare(reader: Callable[[str], object], cases: Iterable[Case]) -> Report:
    """Give each case's file to `reader`, and compare what it returns with the true values.

    A file with damage that its format does not allow passes if the reader raises, or still gives
    the true values: only a silent misreading fails.

    Args:
        reader: Takes a path, and returns what `Case.verify` takes.
        cases: The files, as from `cases`.
    """
    report = Report([], {})
    for case in cases:
        with tempfile.TemporaryDirectory(prefix="labfmt-", ignore_cleanup_errors=True) as folder:
            failure = _failure(reader, case, str(case.save(folder)))
        if failure is None:
            report.passed.append(case)
        else:
            report.failed[case] = failure
    return report


def _failure(reader: Callable[[str], object], case: Case, path: str) -> str | None:
    try:
        # A reader may be lazy, and so fail only once its values are looked at.
        result = reader(path)
        try:
            case.verify(result)
        except AssertionError as mismatch:
            return str(mismatch)
    # Some readers end the program on what they do not know.
    except (Exception, SystemExit) as error:  # noqa: BLE001
        if case.damage is None or case.damage.legal:
            place = traceback.extract_tb(error.__traceback__)[-1].name
            return f"{type(error).__name__} in {place}: {error}"
    return None
