"""The helpers for testing other readers must catch a wrong one."""

import json
import subprocess
import sys
from pathlib import Path

import labfmt
import numpy as np
import pytest
from hypothesis import find
from labfmt import testing


@testing.parametrize("star", seed=1, count=3)
def test_parametrize_gives_each_case(case, tmp_path):
    case.verify(labfmt.read(case.save(tmp_path)))


def test_cases_are_those_of_the_command():
    arguments = ["gen", "sdf", "--seed", "3", "--count", "4", "--damage", "any", "-o", "made"]
    subprocess.run([sys.executable, "-m", "labfmt", *arguments], check=True)
    listed = json.loads(Path("made/manifest.json").read_text("utf-8"))["files"]
    for case, entry in zip(
        testing.cases("sdf", seed=3, count=4, damage="any"), listed, strict=True
    ):
        assert case.data == Path("made", entry["file"]).read_bytes()
        assert vars(case.damage) == entry["damage"]


def test_verify_refuses_what_is_wrong():
    [case] = testing.cases("star", seed=1, count=1)
    [true] = case.traces
    for right in (true.values, [true.values], (true.x, true.values), {"data": list(true.values)}):
        case.verify(right)
    nan = np.full_like(true.values, np.nan)
    for wrong in (
        None,
        [],
        {},
        nan,
        true.values * 1.01,
        true.values[1:],
        (true.x + 1, true.values),
    ):
        with pytest.raises(AssertionError):
            case.verify(wrong)


def test_compare_finds_what_the_failures_share():
    def drops_imaginary_parts(path):
        return [trace.values.real for trace in labfmt.read(path).traces]

    cases = testing.cases("star", seed=1, count=40)
    assert testing.compare(labfmt.read, cases)
    report = testing.compare(drops_imaginary_parts, cases)
    assert not report and report.passed and "complex" in report.shared
    assert "Every failing file has: complex" in str(report)


def test_a_damaged_file_may_be_refused_and_must_not_be_misread():
    cut = testing.cases("star", count=5, damage="truncated")
    assert testing.compare(sys.exit, cut)
    assert len(testing.compare(lambda path: [np.zeros(3)], cut).failed) == 5
    assert len(testing.compare(sys.exit, testing.cases("star", count=5)).failed) == 5


def test_the_strategy_shrinks_to_a_small_file():
    def is_complex(case):
        return any(np.iscomplexobj(trace.values) for trace in case.traces)

    smallest = find(testing.strategy("sdf"), is_complex)
    assert len(smallest.data) < 1500 and max(len(trace.x) for trace in smallest.traces) <= 2
