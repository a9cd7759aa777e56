"""The guarantees, through Python, for every format."""

import copy
import io
import pickle
import warnings

import labfmt
import numpy as np
import pytest
from labfmt.testing import cases


def some(format, **options):
    # The smallest sample log has 16 MiB.
    return cases(format, seed=1, count=2 if format == "siglent-slg" else 12, **options)


def test_bytes_survive(format):
    for case in some(format):
        data = case.data
        file = labfmt.parse(data)
        assert (file.format, file.variant) == (format, case.variant)
        file.save("copy")
        file.save(sink := io.BytesIO())
        assert bytes(file) == sink.getvalue() == bytes(labfmt.read("copy")) == data


def test_damaged_bytes_survive_and_the_damage_is_found(format):
    for case in some(format, damage="trailing-bytes") + some(format, damage="unknown-code"):
        file = labfmt.parse(case.data, format=format)
        assert bytes(file) == case.data
        assert file.check() or case.damage.legal


@pytest.mark.filterwarnings("ignore::labfmt.AssumedWarning")
def test_values_survive_and_generated_files_are_valid(format):
    for case in some(format, varied=True):
        file = labfmt.parse(case.data)
        assert file.check() == []
        case.verify(file)


def test_text_is_lossless(format):
    for case in some(format)[:4]:
        assert bytes(labfmt.from_dump(labfmt.parse(case.data).dump())) == case.data


def test_copies_and_pickles_are_equal(format):
    file = labfmt.parse(some(format)[0].data)
    assert pickle.loads(pickle.dumps(file)) == copy.deepcopy(file) == file


def test_edits_are_local(spectrum):
    before, [field] = bytes(spectrum), spectrum.fields("measurement.title")
    spectrum["measurement.title"] = "Gearbox"
    changed = np.flatnonzero(np.frombuffer(before, "u1") != np.frombuffer(bytes(spectrum), "u1"))
    assert field.offset == changed.min() and changed.max() < field.offset + field.size


@pytest.mark.filterwarnings("ignore::labfmt.LossWarning")
def test_built_files_are_valid(format):
    values = np.sin(np.arange(64) / 5)
    file = labfmt.build(format, [labfmt.Trace(values, rate=100, unit="V")])
    assert file.check() == []
    np.testing.assert_allclose(labfmt.parse(bytes(file)).traces[0].values, values, atol=0.02)


def test_losses_are_named_at_the_callers_line():
    with pytest.warns(labfmt.LossWarning, match="not written to siglent-bin: unit") as caught:
        labfmt.build("siglent-bin", labfmt.Trace([1.0, 2.0], rate=10, unit="furlong"))
    assert {warning.filename for warning in caught} == {__file__}


def test_damage_is_never_hidden(format):
    for case in some(format, damage="truncated"):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                values = [trace.values for trace in labfmt.parse(case.data).traces]
            except labfmt.Error:
                continue
        if not caught:
            case.verify(values)
