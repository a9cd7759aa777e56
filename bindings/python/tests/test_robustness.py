"""Large files, threads, Ctrl-C, and input that must not crash the interpreter."""

import contextlib
import io
import os
import signal
import subprocess
import sys
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import labfmt
import numpy as np
import pytest

pytestmark = pytest.mark.filterwarnings("ignore::labfmt.LossWarning")
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it needs /proc, fork or signals")


def bytes_read():
    return int(Path("/proc/self/io").read_text().split()[1])


@on_linux
def test_a_slice_of_a_large_file_reads_little(large):
    before = bytes_read()
    tracemalloc.start()
    with open(large, "rb") as opened:
        files = [labfmt.read(large), labfmt.read(opened)]
    for file in files:
        assert file.traces[0][7_000_005:7_000_008].tolist() == [5, 6, 7]
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert bytes_read() - before < large.stat().st_size / 10 and peak < 1 << 20


def test_a_large_trace_is_read_whole_by_several_threads(large):
    values = labfmt.read(large).traces[0].read(dtype="f4")
    assert (values.reshape(12, -1) == np.arange(1_000_000)).all()


def test_a_file_that_is_shortened_while_open_gives_errors(large):
    file, untouched = labfmt.read(large), labfmt.read(large)
    trace = file.traces[0]
    early = trace[:3]
    os.truncate(large, 5000)
    for call in [
        lambda: trace[6_000_000:6_100_000],
        lambda: trace.values,
        lambda: bytes(file),
        lambda: file.save("copy"),
        lambda: file.dump(),
        lambda: dict(file),
        lambda: labfmt.export(trace, "copy.npy"),
        lambda: untouched.traces[0].values,
    ]:
        with pytest.raises(OSError, match="shortened"):
            call()
    assert early.tolist() == [0, 1, 2] and os.listdir() == [large.name]


def test_a_large_file_can_be_saved_over_itself(large):
    file = labfmt.read(large)
    file["common.title"] = "New"
    file.save(large)
    assert labfmt.read(large)["common.title"] == "New" and file.traces[0][-1] == 999_999


@on_linux
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_forked_processes_share_an_open_file(large):
    trace = labfmt.read(large).traces[0]

    def reads_right(starts):
        return all(trace[at : at + 5000][0] == at % 1_000_000 for at in starts)

    if (child := os.fork()) == 0:
        try:
            os._exit(0 if reads_right(range(0, 6_000_000, 3001)) else 1)
        finally:
            os._exit(2)
    is_right = reads_right(range(6_000_000, 11_000_000, 3001))
    assert os.waitpid(child, 0)[1] == 0 and is_right


def test_threads_may_edit_one_file(recording):
    def edit(number):
        for count in range(20):
            recording[f"channels[{number}].title"] = f"{number} {count}"

    with ThreadPoolExecutor() as pool:
        list(pool.map(edit, range(2)))
    assert recording["channels[*].title"] == ["0 19", "1 19"]


def test_long_work_lets_other_threads_run(large):
    file, order, may_go = labfmt.read(large), [], threading.Event()
    trace = file.traces[0]
    other = threading.Thread(target=lambda: may_go.wait() and order.append("other"))
    other.start()
    interval = sys.getswitchinterval()
    # So that the other thread runs only if the GIL is given up.
    sys.setswitchinterval(1000)
    try:
        may_go.set()
        trace.read(1, None)
        order.append("read")
    finally:
        sys.setswitchinterval(interval)
    other.join()
    assert order == ["other", "read"]


def recipe(points, signals):
    sines = ", ".join(['{ type = "sine", frequency = 1e3 }'] * signals)
    axis = f"{{ rate = 1e6, points = {points} }}"
    return f'version = 1\nformat = "xmx"\n[[trace]]\naxis = {axis}\nsignal = [{sines}]\n'


@on_linux
@pytest.mark.parametrize(
    "work",
    [
        f"labfmt.from_recipe({recipe(200_000_000, 500)!r})",
        "os.mkfifo('pipe'); labfmt.read('pipe')",
        "labfmt.export(list(labfmt.read('large.xmx').traces) * 50, 'out.csv')",
    ],
    ids=["building", "waiting", "exporting"],
)
def test_ctrl_c_ends_long_work_and_leaves_no_output(large, work):
    code = f"""
import labfmt, os, signal, threading
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
{work}
"""
    ended = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, timeout=60, check=False
    )
    assert ended.returncode == -signal.SIGINT, ended.stderr
    assert set(os.listdir()) <= {large.name, "pipe"}


def test_what_cannot_fit_is_refused():
    with pytest.raises(labfmt.Error, match="free"):
        labfmt.from_recipe(recipe(10**12, 1) + "repeat = 100")
    with pytest.raises(MemoryError):
        labfmt.Trace(np.broadcast_to(1.0, 1 << 55))


def exercise(file):
    yield file.check
    yield file.dump
    yield lambda: [(trace.values, trace.x, trace.scan_x, trace.date) for trace in file.traces]
    yield lambda: labfmt.export(file, io.BytesIO(), format="npz")
    yield file.repair


def mutations(data, count):
    random = np.random.default_rng(1)
    for _ in range(count):
        changed = np.frombuffer(data, np.uint8).copy()
        changed[random.integers(0, min(len(data), 1500), 4)] = random.choice(
            [0, 1, 127, 128, 255], 4
        )
        yield changed[: random.choice([len(data), random.integers(len(data))])].tobytes()


@contextlib.contextmanager
def at_worst_refused():
    try:
        yield
    except labfmt.Error as error:
        assert error.kind != "internal"


def test_mutated_files_give_only_our_errors(format):
    opened = 0
    for case in labfmt.testing.cases(format, count=1 if format == "siglent-slg" else 3):
        for data in mutations(case.data, 4):
            with at_worst_refused():
                file = labfmt.parse(data, format=format)
                opened += 1
                for call in exercise(file):
                    with at_worst_refused():
                        call()
    assert opened
