import os
from pathlib import Path

import labfmt
import numpy as np
import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, database=None, deadline=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(params=labfmt.FORMATS)
def format(request):
    return request.param


@pytest.fixture
def corpus():
    folder = Path(os.environ.get("LABFMT_CORPUS", "absent"))
    if not (folder / "expected.json").is_file():
        pytest.skip("LABFMT_CORPUS does not name the corpus by its full path")
    return folder


@pytest.fixture
def spectrum():
    """An SDF file of one power spectrum, also saved as run.dat."""
    trace = labfmt.Trace([0.0, 2.0, 0.5, 8.0], x_step=8, kind="power-spectrum", unit="V^2")
    fields = {"measurement.title": "Run 1", "common.date": "2024-03-01 12:30"}
    labfmt.build("sdf", trace, fields=fields).save("run.dat")
    return labfmt.read("run.dat")


@pytest.fixture
def recording():
    """An XMX file of two channels."""
    ramp = np.arange(100, dtype=np.float32)
    return labfmt.build("xmx", [labfmt.Trace(y, rate=1000, unit="V") for y in (ramp, -ramp)])


@pytest.fixture
def large():
    """The path of a 48 MB recording, whose values count up in runs of a million."""
    with labfmt.Writer("large.xmx", "xmx", rate=1e6) as writer:
        for _ in range(12):
            writer.write(np.arange(1_000_000, dtype=np.float32))
    yield Path("large.xmx")
    Path("large.xmx").unlink()
