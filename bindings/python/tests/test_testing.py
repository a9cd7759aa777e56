"""The helpers for testing other readers must catch a wrong one."""

import json
import pickle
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


def test_compare_names_the_cause_and_keeps_a_small_file():
    def refuses_meters(path):
        file = labfmt.read(path)
        if file["header.origins[0]"] == "meter":
            raise KeyError(1)
        return file

    cover = testing.cases("siglent-mlg", cover=True)
    assert testing.compare(labfmt.read, cover)
    report = testing.compare(refuses_meters, cover, keep="kept")
    [group] = report.groups
    assert group.causes == {"header.origins[0]": ["meter"]} and group.confirmed
    assert group.cases == list(report.failed)
    assert labfmt.read(group.smallest).traces[0].values.size == 1
    assert "refused (KeyError in refuses_meters) when header.origins[0] = meter" in str(report)


def test_cases_hold_fields_and_can_be_pickled():
    cases = testing.cases("sdf", count=4, with_={"header.revision": [1, 2]})
    assert {case.variant for case in cases} == {"rev1", "rev2"}
    assert pickle.loads(pickle.dumps(cases[0])).data == cases[0].data


@pytest.mark.parametrize(
    "error",
    [
        subprocess.CalledProcessError(-11, "reader"),
        subprocess.CalledProcessError(139, "reader"),
        subprocess.TimeoutExpired("reader", 1),
    ],
)
def test_a_crash_or_a_hang_fails_even_on_a_damaged_file(error):
    def reader(path):
        raise ValueError("it did not work") from error

    assert not testing.compare(reader, testing.cases("star", count=2, damage="truncated")).passed


def test_a_command_is_a_reader_too():
    command = [sys.executable, "-S", "-c", "import os; os.abort()", "{}"]
    report = testing.compare(command, testing.cases("siglent-mlg", count=1), crashes_only=True)
    assert report.groups[0].summary.startswith("crashed")


def test_ctrl_c_in_a_reader_ends_the_comparison():
    def reader(path):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        testing.compare(reader, testing.cases("star", count=2))


def test_reduce_keeps_only_what_the_failure_needs():
    def reader(path):
        if len(labfmt.read(path)["measurement.title"]) > 5:
            raise OverflowError

    file = labfmt.build("sdf", [labfmt.Trace(np.arange(5000.0), rate=100)])
    file["measurement.title"] = "Secret gearbox"
    file.save("big.dat")
    reduced = testing.reduce(reader, "big.dat", "small.dat")
    assert labfmt.read("small.dat")["measurement.title"] == "xxxxxx"
    assert reduced.size < 1000 and "OverflowError" in reduced.failure
