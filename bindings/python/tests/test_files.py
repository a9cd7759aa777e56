"""Opening, fields, edits and errors."""

import copy
import datetime
import gzip
import io
import pickle
from pathlib import Path

import labfmt
import numpy as np
import pytest


def test_every_kind_of_source_gives_the_same_file(spectrum):
    data = Path("run.dat").read_bytes()
    Path("run.gz").write_bytes(gzip.compress(data))
    Path("padded").write_bytes(b"junk" + data)
    with (
        open("run.dat", "rb") as plain,
        gzip.open("run.gz") as packed,
        open("padded", "rb") as late,
    ):
        late.seek(4)
        files = [labfmt.read(it) for it in (Path("run.dat"), io.BytesIO(data), plain, packed, late)]
    files += [labfmt.parse(it) for it in (data, bytearray(data), memoryview(data))]
    assert all(file == spectrum for file in files)


def test_a_parsed_buffer_may_change_afterwards(spectrum):
    buffer = bytearray(bytes(spectrum))
    file = labfmt.parse(buffer)
    buffer[:] = b""
    assert file == spectrum


def test_fields_have_pythons_types(spectrum):
    assert spectrum["data[0].points"] == spectrum["DATA.0.points"] == 4
    assert spectrum["data[0].x_step"] == 8.0
    assert spectrum["common.title"] == "Run 1"
    assert spectrum["data[*].domain"] == ["frequency"]
    assert len(spectrum["y.values"]) == 16 and type(spectrum["y.values"]) is bytes
    assert dict(spectrum)["measurement.title"] == "Run 1"
    assert "measurement.title" in spectrum and "measurement.tilte" not in spectrum
    assert spectrum.get("nothing", 5) == 5
    assert spectrum.matches("data[0].points > 3") and not spectrum.matches("common.title ~ x*")


@pytest.mark.parametrize(
    ("path", "value", "read"),
    [
        ("measurement.title", "Prüfstand ±5°", "Prüfstand ±5°"),
        ("measurement.average_count", np.int16(512), 512),
        ("measurement.average_count", 512.0, 512),
        ("channels[0].sensitivity", 0.1, 0.1),
        ("channels[0].coupling", "AC", "ac"),
        ("channels[0].coupling", 1, "ac"),
        ("common.date", datetime.datetime(2020, 2, 29, 8, 15), "2020-02-29 08:15:00"),
    ],
)
def test_a_value_that_is_set_reads_back(spectrum, path, value, read):
    spectrum[path] = value
    assert labfmt.parse(bytes(spectrum))[path] == read


def test_an_update_is_whole_or_nothing_and_leaves_copies_alone(spectrum):
    before = copy.copy(spectrum)
    with pytest.raises(labfmt.Error) as caught:
        spectrum.update({"measurement.block_size": 8, "measurement.title": "x" * 99})
    assert caught.value.path == "measurement.title" and spectrum == before
    [change] = spectrum.update({"measurement.title": "Run 2"})
    assert (change.old, change.new) == ("Run 1", "Run 2")
    assert [difference.path for difference in before.diff(spectrum)] == ["measurement.title"]
    spectrum.copy_fields(before, "measurement")
    assert spectrum.diff(before) == []


def test_traces_follow_an_edit_and_old_ones_do_not(spectrum):
    old = spectrum.traces[0]
    spectrum["data[0].x_step"] = 2
    assert (old.x[1], spectrum.traces[0].x[1]) == (8, 2)


def test_dates_shift_and_titles_are_scrubbed(spectrum):
    spectrum.shift_dates(-datetime.timedelta(hours=13))
    assert spectrum.traces[0].date == datetime.datetime(2024, 2, 29, 23, 30)
    assert spectrum.scrub(titles=True)
    assert b"Run 1" not in bytes(spectrum)


def test_fields_are_described(format):
    assert len(labfmt.describe(format)) > 10


def test_a_description_has_the_codes():
    [info] = labfmt.describe("sdf", "channels*.coupling")
    assert (info.type, info.size, info.codes["ac"]) == ("code", 2, 1)


def test_a_cut_file_warns_and_is_repaired():
    whole = bytes(
        labfmt.build("star", labfmt.Trace([1.0, 2.0, 3.0], rate=2, response="1Z", unit="g"))
    )
    file = labfmt.parse(whole[:-8])
    assert "error" in [finding.severity for finding in file.check()]
    with pytest.warns(labfmt.LossWarning) as caught:
        assert file.traces[0].missing == 1
    assert "lacks 1 of its points" in str(caught[0].message)
    assert file.repair() and file.check() == []
    assert file.traces[0].values.tolist() == [1, 2]


def test_files_are_cut_joined_and_refilled(recording):
    first, second = recording.traces
    part = recording.extract(second.id, x_range=(None, 0.002))
    assert [trace.values.tolist() for trace in part.traces] == [[0, -1, -2]]
    joined = labfmt.merge([recording.extract(first.id), recording.extract(second.id)])
    assert [trace[5] for trace in joined.traces] == [5, -5]
    recording.replace_trace(first.id, labfmt.Trace(np.ones(100), rate=1000, unit="V"))
    recording.remove_trace(second.id)
    with pytest.warns(labfmt.LossWarning, match="stored as"):
        recording.add_trace(labfmt.Trace(np.zeros(100), rate=1000, unit="V"))
    assert [trace[5] for trace in recording.traces] == [1, 0]


def test_like_keeps_the_headers(spectrum):
    trace = labfmt.Trace([4.0, 3.0, 2.0, 1.0], x_step=8, kind="power-spectrum", unit="V^2")
    file = labfmt.build("sdf", trace, like=spectrum)
    assert (file["common.title"], file.traces[0].values.tolist()) == ("Run 1", [4, 3, 2, 1])
    with pytest.raises(labfmt.Error, match="like"):
        labfmt.build("xmx", trace, like=spectrum)


@pytest.mark.filterwarnings("ignore::labfmt.LossWarning")
def test_each_template_builds(format):
    make = labfmt.star.from_recipe if format == "star" else lambda it: {"": labfmt.from_recipe(it)}
    files = make(labfmt.recipe_template(format)).values()
    assert {(file.format, len(file.check())) for file in files} == {(format, 0)}


def test_star_files_get_their_names():
    trace = labfmt.Trace([1j, 2], x_step=1, response="3Z", reference="55X", unit="g/N")
    assert list(labfmt.star.project([trace])) == ["055X003Z.FRF"]


@pytest.mark.filterwarnings("ignore::labfmt.LossWarning")
def test_the_sdd_utilities_keep_the_values():
    file = labfmt.build("sdd", labfmt.Trace([1.0, 2.0], kind="spectral-line", x_start=1e9))
    both = labfmt.sdd.merge([file, file])
    assert [entry["slot"] for entry in labfmt.sdd.index(both)] == [1, 2]
    roomy, swapped = labfmt.sdd.expand(both, 5000), labfmt.sdd.reformat(both, byte_order="little")
    assert len(bytes(roomy)) > len(bytes(both)) and bytes(swapped) != bytes(both)
    for made in (roomy, swapped, labfmt.sdd.reindex(both)):
        assert [trace.values.tolist() for trace in made.traces] == [[1, 2], [1, 2]]


def test_an_error_says_where(spectrum):
    Path("cut.dat").write_bytes(bytes(spectrum)[:100])
    with pytest.raises(labfmt.Error, match="cut.dat") as caught:
        labfmt.read("cut.dat")
    for error in (caught.value, pickle.loads(pickle.dumps(caught.value))):
        assert (error.kind, error.path, error.offset) == ("truncated", "measurement", 82)
        assert isinstance(error, ValueError) and error.filename == "cut.dat"


def test_errors_are_also_the_built_in_ones(spectrum):
    for kind, words, call in [
        (FileNotFoundError, "absent", lambda: labfmt.read("absent")),
        (FileNotFoundError, "absent", lambda: labfmt.load("absent")),
        (FileNotFoundError, "absent", lambda: spectrum.save("absent/run.dat")),
        (OSError, "directory|denied", lambda: labfmt.read(".")),
        (KeyError, "did you mean `measurement.title`", lambda: spectrum["measurement.titel"]),
        (KeyError, "did you mean `d0.v0`", lambda: spectrum.traces["d0.v1"]),
        (ValueError, "empty", lambda: labfmt.parse(b"")),
    ]:
        with pytest.raises(kind, match=words) as caught:
            call()
        assert isinstance(caught.value, labfmt.Error)


def test_a_failing_file_object_gives_an_os_error(spectrum):
    class Full:
        def write(self, data):
            raise OSError(28, "No space left on device")

    with pytest.raises(labfmt.Error) as caught:
        spectrum.save(Full())
    assert isinstance(caught.value, OSError) and caught.value.errno == 28
