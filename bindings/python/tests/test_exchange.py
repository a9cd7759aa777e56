"""Other tools' files, and the options for them."""

import inspect
import io
import re
import subprocess
import sys
import wave
from pathlib import Path

import labfmt
import numpy as np
import pytest
from numpy.testing import assert_allclose

pytestmark = pytest.mark.filterwarnings("ignore::labfmt.LossWarning")


def load(text, **options):
    return labfmt.load(io.StringIO(text), **options)


@pytest.mark.parametrize("extension", ["csv", "npz", "mat", "wav", "uff", "sr"])
def test_an_export_loads_again(recording, extension):
    labfmt.export(recording, f"out.{extension}")
    for loaded, own in zip(labfmt.load(f"out.{extension}"), recording.traces, strict=True):
        assert_allclose(loaded.values, own.values)
        assert_allclose(loaded.x, own.x, rtol=1e-5)


def test_export_options_take_effect(recording):
    labfmt.export(recording.traces[0], sink := io.BytesIO(), format="npy", dtype=np.float16)
    assert np.load(io.BytesIO(sink.getvalue())).dtype == np.float16
    labfmt.export(recording, "out.wav", normalize=True)
    assert labfmt.load("out.wav")[0].values.max() == 1
    labfmt.export(labfmt.Trace([1.0, 1.0], rate=1, unit="g"), "out.uff", si=True, threads=1)
    assert_allclose(labfmt.load("out.uff")[0].values, 9.80665, rtol=1e-5)
    labfmt.export(recording, "out.bin", format="siglent-bin", variant="v2")
    assert labfmt.read("out.bin").variant == "v2"


def test_a_failed_export_keeps_the_old_file(recording):
    Path("out.fits").write_text("old")
    with pytest.raises(labfmt.Error):
        labfmt.export([], "out.fits")
    with pytest.raises(labfmt.Error, match="csv"):
        labfmt.export(recording, "out.what")
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("out.fits", "old")]


def test_import_options_take_effect():
    for column in (1, "b"):
        [trace] = load("a,b\n5,0\n4,2\n9,4\n", x_column=column, unit="N")
        assert (trace.x.tolist(), trace.values.tolist(), trace.unit) == ([0, 2, 4], [5, 4, 9], "N")
    [trace] = load("1,2\n3,4\n", no_x=True, complex=True, x_start=5, x_step=2, decimal=".")
    assert (trace.x.tolist(), trace.values.tolist()) == ([5, 7], [1 + 2j, 3 + 4j])
    for how, values in [("hold", [0, 0, 4, 8]), ("linear", [0, 2, 4, 8])]:
        assert load("t,v\n0,0\n2,4\n3,8\n", rate=1, resample=how)[0].values.tolist() == values
    np.save("rows.npy", np.ones((2, 5)))
    assert [len(labfmt.load("rows.npy", rows=rows)) for rows in ("scans", "traces")] == [1, 2]


def test_a_wav_file_from_python_loads():
    with wave.open("in.wav", "wb") as file:
        file.setparams((1, 2, 8000, 0, "NONE", ""))
        file.writeframes(np.array([16384, -16384], "<i2").tobytes())
    [trace] = labfmt.load("in.wav")
    assert (trace.values.tolist(), trace.x_step) == ([0.5, -0.5], 1 / 8000)


def test_select_works_out_what_people_look_at():
    def values(trace, **options):
        return [each.values.tolist() for each in labfmt.select(trace, **options)]

    assert values(labfmt.Trace([2j, -3]), parts=["mag", "phase"]) == [[2, 3], [90, 180]]
    signal = labfmt.Trace([1, 10, 100, 1], rate=1, unit="V")
    assert values(signal, db_ref=10) == [[-20, 0, 20, -20]]
    assert values(signal, threshold=5) == [[0, 1, 1, 0]]
    assert values(signal, decimate=2) == [[1, 100]]
    assert sorted(values(signal, decimate=4, extremes=True)[0]) == [1, 100]
    assert values(signal, x_range=(None, 1)) == [[1, 10]]
    assert values(labfmt.Trace([[1], [2], [3]]), scans=slice(1, None)) == [[[2], [3]]]


def test_plots_are_drawn(spectrum):
    decades = labfmt.Trace(range(1, 101), x_start=1, kind="power-spectrum")
    labfmt.plot(spectrum, "out.png", size=(640, 480))
    assert Path("out.png").read_bytes()[16:24] == (640).to_bytes(4, "big") + (480).to_bytes(
        4, "big"
    )
    for name, log_x in [("linear.svg", False), ("log.svg", True)]:
        labfmt.plot(decades, name, title="Gearbox", log_x=log_x)
    assert "Gearbox" in Path("log.svg").read_text("utf-8") != Path("linear.svg").read_text("utf-8")


@pytest.mark.parametrize("command", ["convert", "plot"])
def test_python_has_every_option_of_the_command(command):
    text = subprocess.check_output([sys.executable, "-m", "labfmt", command, "-h"], text=True)
    flags = set(re.findall(r"^ +(?:-\w, )?--([a-z-]+)", text, re.MULTILINE))
    renamed = {"trace": "ids", "to": "format", "output": "destination", "setting": "settings"}
    wanted = {
        renamed.get(flag, flag.replace("-", "_")) for flag in flags - {"help", "force", "json"}
    }
    functions = [labfmt.read, labfmt.load, labfmt.select, labfmt.export, labfmt.build]
    functions.append(getattr(labfmt, command))
    offered = {name for function in functions for name in inspect.signature(function).parameters}
    assert "decimate" in wanted and wanted - offered == set()
