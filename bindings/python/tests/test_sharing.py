"""Files that other programs, forks and later edits get at."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import labfmt
import numpy as np
import pytest

pytestmark = pytest.mark.filterwarnings("ignore::labfmt.LossWarning")

FORKING = """
import labfmt, numpy as np, os, sys

with labfmt.Writer("out", sys.argv[1], 2, rate=10) as writer:
    writer.write(np.full((1000, 2), 1.0))
    wait, go = os.pipe()
    if os.fork() == 0:
        os.read(wait, 1)
        try:
            writer.write(np.full((1000, 2), 3.0))
        except labfmt.Error:
            sys.exit(0)
        sys.exit(1)
    writer.write(np.full((1000, 2), 2.0))
os.write(go, b".")
sys.exit(os.waitstatus_to_exitcode(os.wait()[1]))
"""


def constant(value):
    return labfmt.Trace(np.full(300_000, value, "f4"), rate=1000)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork here")
@pytest.mark.parametrize("streamed", ["sdf", "xmx", "siglent-bin", "siglent-mlg"])
def test_a_fork_leaves_its_parents_recording_alone(streamed):
    subprocess.run([sys.executable, "-W", "ignore", "-c", FORKING, streamed], check=True)
    file = labfmt.read("out")
    assert file.check() == []
    for trace in file.traces:
        assert trace.joined().values.round(1).tolist() == [1] * 1000 + [2] * 1000


def overwrite():
    labfmt.build("xmx", constant(2)).save("b.xmx")
    shutil.copyfile("b.xmx", "a.xmx")


def edit():
    with labfmt.edit("a.xmx", keep_mtime=os.name == "posix") as file:
        file.replace_trace(file.traces[0].id, constant(2))
    assert set(file.traces[0].values) == {2}


@pytest.mark.parametrize("change", [overwrite, edit])
def test_an_open_file_raises_once_it_has_been_changed(change):
    labfmt.build("xmx", constant(1)).save("a.xmx")
    trace = labfmt.read("a.xmx").traces[0]
    change()
    with pytest.raises(OSError, match="changed since it was opened"):
        np.asarray(trace.values)


def test_a_recording_is_not_edited_or_replaced(recording):
    with labfmt.Writer("a.xmx", "xmx", rate=10) as writer:
        writer.write(np.ones(10))
        with pytest.raises(OSError, match="still recording"):
            recording.save("a.xmx")
        with pytest.raises(OSError, match="still recording"), labfmt.edit("a.xmx"):
            pass
    assert len(labfmt.read("a.xmx").traces[0]) == 10


def test_a_closed_file_raises_and_its_traces_stay(spectrum):
    with labfmt.read("run.dat") as file:
        trace = file.traces[0]
    assert file.closed and "closed" in repr(file) and len(trace.values) == 4
    for use in (lambda: file.traces, lambda: file["common.title"], lambda: file.save("b.dat")):
        with pytest.raises(labfmt.Error, match="closed"):
            use()
    file.close()


@pytest.mark.skipif(not Path("/proc/self/fd").is_dir(), reason="descriptors cannot be counted")
def test_closing_lets_go_of_a_large_file():
    labfmt.build("xmx", constant(1)).save("a.xmx")
    before = len(os.listdir("/proc/self/fd"))
    files = [labfmt.read("a.xmx") for _ in range(5)]
    assert len(os.listdir("/proc/self/fd")) == before + 5
    for file in files:
        assert len(file.traces) == 1
        file.close()
    assert len(os.listdir("/proc/self/fd")) == before


def test_masked_codes_keep_their_gain_and_offset():
    channels = [labfmt.Channel(codes="int16", gain=gain, offset=1) for gain in (0.001, 0.5)]
    with labfmt.Writer("a.xmx", "xmx", channels, rate=10) as writer:
        writer.write(np.ma.masked_greater(np.array([[100, 2], [9999, 4]], "int16"), 1000))
    values = [trace.values for trace in labfmt.read("a.xmx").traces]
    np.testing.assert_allclose(values, [[1.1, np.nan], [2, 3]], rtol=1e-6)


def test_a_scrub_warns_of_what_may_remain(spectrum):
    file = labfmt.parse(bytes(spectrum)[:-3])
    with pytest.warns(labfmt.LossWarning, match="could not be parsed") as caught:
        file.scrub()
    assert caught[0].message.code == "secret-remains"
