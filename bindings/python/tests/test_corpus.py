"""Real files, and made ones whose values come from other programs."""

import itertools
import json

import labfmt
import numpy as np
import pytest

pytestmark = pytest.mark.filterwarnings("ignore::labfmt.LossWarning")


def entries(folder):
    listed = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    assert listed
    return listed


def test_each_file_is_detected_checked_and_written_back(corpus):
    for entry in entries(corpus):
        path = corpus / entry["file"]
        if entry["format"] is None:
            with pytest.raises(labfmt.Error, match=path.name):
                labfmt.read(path)
            continue
        file = labfmt.read(path)
        has_error = any(finding.severity == "error" for finding in file.check())
        assert (file.format, has_error) == (entry["format"], entry.get("damaged", False)), path
        assert bytes(file) == bytes(labfmt.from_dump(file.dump())) == path.read_bytes(), path


def test_each_trace_has_its_known_values(corpus):
    for entry in entries(corpus):
        for known in entry.get("traces", []):
            args, where = known["args"], f"{entry['file']} {known['id']} {known['args']}"
            given = dict(itertools.pairwise(args))
            [trace] = labfmt.select(
                labfmt.read(corpus / entry["file"]),
                known["id"],
                scan=int(given["--scan"]) if "--scan" in given else None,
                all_points="--all-points" in args,
                units=given.get("--units", ()),
            )
            trace = trace.joined()
            assert len(trace) == known["points"], where
            for row, (x, *cells) in known["rows"].items():
                point = np.atleast_1d(trace.values[int(row)]).view(float)
                assert trace.x[int(row)] == pytest.approx(x, abs=known["x_tolerance"]), where
                assert point == pytest.approx(cells, abs=known["y_tolerance"]), where


def test_a_real_spectrum_as_a_user_meets_it(corpus):
    file = labfmt.read(corpus / "sdf/SDF3KHZ.DAT")
    trace = file.traces["d0.v0"]
    assert (file.format, file["measurement.block_size"]) == ("sdf", 4096)
    assert trace.x.shape == trace.values.shape == (2049,)
    assert trace.x[trace.values.argmax()] == 3000


@pytest.mark.parametrize("folder", ["import", "exchange"])
def test_other_tools_files_load(corpus, folder):
    for entry in entries(corpus / folder):
        path = corpus / folder / entry["file"]
        if not entry["traces"]:
            with pytest.raises(labfmt.Error, match=path.name):
                labfmt.load(path)
            continue
        for trace, known in zip(labfmt.load(path), entry["traces"], strict=True):
            assert len(trace.x) == known["points"], path
            assert known["unit"] in (None, trace.unit), path
            assert (known["name"] or "") in f"{trace.id} {trace.label}", path
            first = [complex(*v) if isinstance(v, list) else v for v in known["first"]]
            first = [np.nan if value is None else value for value in first]
            np.testing.assert_allclose(trace.values.flat[:3], first, 1e-5, err_msg=str(path))
