"""`labfmt.convert` is the command's `convert`."""

import io
import json
import subprocess
import sys
import warnings
from pathlib import Path

import labfmt
import numpy as np
import pytest

# The input, the output, the command's options and Python's.
JOBS = [
    ("sdf", "out.csv", "", {}),
    ("sdf", "out.npz", "--scans 1:2 --dtype f64", {"scans": range(1, 3), "dtype": "f64"}),
    ("sdf", "out.dat", "--trace d0.v0 --scan 2", {"trace": "d0.v0", "scan": 2}),
    ("sdf", "out.uff", "--units rms,db --scan 0", {"units": ["rms", "db"], "scan": 0}),
    ("sdf", "out/", "--to csv", {"to": "csv"}),
    ("sdf", "out/", "--to star --scan 1", {"to": "star", "scan": 1}),
    ("star", "out.mat", "--parts mag,phase", {"parts": ["mag", "phase"]}),
    ("star", "007X001Z.FRF", "", {}),
    ("star", "out.dat", "--response 7-Y --reference 1X", {"response": "7-Y", "reference": "1X"}),
    ("sdd", "out.fits", "--axis velocity", {"axis": "velocity"}),
    ("xmx", "out.wav", "--normalize", {"normalize": True}),
    ("xmx", "out.uff", "--to uff58b --si", {"to": "uff58b", "si": True}),
    ("xmx", "out.npy", "--decimate 4 --extremes", {"decimate": 4, "extremes": True}),
    ("siglent-bin", "out.bin", "--x-range 0:", {"x_range": (0, None)}),
    ("siglent-bin", "out.sr", "--threshold 0.5", {"threshold": 0.5}),
    ("siglent-bin", "out.xmx", "--dtype f32", {"dtype": np.float32}),
    ("table.csv", "out.bin", "--variant v4 --unit V", {"variant": "v4", "unit": "V"}),
    ("table.csv", "out.xmx", "--no-x --rate 100", {"no_x": True, "rate": 100}),
    ("table.csv", "out.npz", "--resample hold --rate 8", {"resample": "hold", "rate": 8}),
    ("table.csv", "out.dat", "--decimal point", {"decimal": "point"}),
    ("table.csv", "out.xmx", "--like model.xmx", {"like": "model.xmx"}),
    ("star table.csv", "out.npz", "", {}),
    ("star table.csv xmx", "out", "--to mat", {"to": "mat"}),
]


@pytest.fixture(autouse=True)
def inputs(in_an_empty_folder):
    Path("table.csv").write_text("time (s),load (N)\n0,0.1\n0.5,-2\n1,3\n")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for format in labfmt.FORMATS:
            labfmt.from_recipe(labfmt.recipe_template(format)).save(format)
        labfmt.build("xmx", labfmt.Trace([1.0, 2.0, 3.0], rate=2, unit="N")).save("model.xmx")


def taken(paths):
    contents = {str(path): Path(path).read_bytes() for path in paths}
    for path in paths:
        Path(path).unlink()
    return contents


@pytest.mark.parametrize(("sources", "output", "flags", "options"), JOBS)
def test_it_gives_the_bytes_and_the_codes_of_the_command(sources, output, flags, options):
    command = [sys.executable, "-m", "labfmt", "convert", *sources.split(), "-o", output, "--json"]
    report = json.loads(
        subprocess.run(command + flags.split(), check=True, capture_output=True).stdout
    )
    expected = taken(report["outputs"])
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        outputs = labfmt.convert(sources.split(), output, **options)
    assert expected
    assert taken(outputs) == expected
    codes = [note["code"] for note in report["notes"] if note["class"] != "information"]
    losses = [w.message for w in caught if w.category is not labfmt.InformationWarning]
    assert [loss.code for loss in losses] == codes


@pytest.mark.filterwarnings("ignore::labfmt.LossWarning")
def test_files_in_memory_give_the_same_bytes_as_paths():
    [path] = labfmt.convert("xmx", "out.npz")
    for source in [labfmt.read("xmx"), io.BytesIO(Path("xmx").read_bytes()), "xmx"]:
        buffer = io.BytesIO()
        assert labfmt.convert(source, buffer, to="npz") == []
        assert buffer.getvalue() == path.read_bytes()
    labfmt.convert(io.StringIO("t,y\n0,1\n1,2\n"), "text.npy")
    assert np.load("text.npy").tolist() == [1, 2]


def test_strict_raises_and_writes_nothing():
    with pytest.raises(labfmt.Error, match="values-rounded"):
        labfmt.convert("table.csv", "out.npz", dtype="float16", strict=True)
    assert not Path("out.npz").exists()
    assert labfmt.convert("table.csv", "out.npz", strict=True) == [Path("out.npz")]


def test_an_input_is_never_replaced_and_an_output_only_by_force():
    Path("link.csv").hardlink_to("table.csv")
    with pytest.raises(labfmt.Error, match="would replace the input"):
        labfmt.convert("table.csv", "link.csv")
    for source in ["table.csv", labfmt.read("xmx")]:
        with pytest.raises(FileExistsError):
            labfmt.convert(source, "model.xmx", force=False)


@pytest.mark.filterwarnings("ignore::labfmt.LossWarning")
def test_a_bad_input_raises_once_the_others_are_converted():
    Path("bad.dat").write_bytes(b"\0\1\2")
    with pytest.raises(labfmt.Error, match="bad.dat"):
        labfmt.convert(["bad.dat", "table.csv"], "out/", to="npz")
    assert Path("out/table.npz").exists()


@pytest.mark.filterwarnings("ignore::labfmt.LossWarning")
@pytest.mark.parametrize("axis", [None, "frequency"])
def test_a_plot_has_the_axis_of_the_command(axis):
    flags = ["--axis", axis] if axis else []
    command = [sys.executable, "-m", "labfmt", "plot", "sdd", "--title", "", "-o", "-", *flags]
    labfmt.plot(labfmt.read("sdd", axis=axis), "sdd.svg")
    drawn = Path("sdd.svg").read_bytes()
    assert drawn == subprocess.run(command, check=True, capture_output=True).stdout
    assert (b"km/s" in drawn) == (axis is None)
