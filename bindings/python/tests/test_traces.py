"""Traces as arrays, frames and displays."""

import gc
import io
import pickle
from pathlib import Path

import labfmt
import numpy as np
import pandas
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

ARRAYS = [np.arange(11.0), np.arange(11.0) * 1j, np.arange(77.0).reshape(11, 7)]


@given(
    st.sampled_from(ARRAYS), st.slices(11) | st.integers(-11, 10), st.slices(7) | st.integers(-7, 6)
)
def test_indexing_is_numpys(values, first, second):
    trace = labfmt.Trace(values)
    assert_array_equal(trace[first], values[first], strict=True)
    if values.ndim == 2:
        assert_array_equal(trace[first, second], values[first, second], strict=True)


def test_other_keys_are_numpys_too():
    trace = labfmt.Trace([5, 6, 7])
    assert trace[trace.x > 0].tolist() == trace[[1, 2]].tolist() == [6, 7]
    with pytest.raises(IndexError):
        trace[3]


@pytest.mark.parametrize("dtype", ["?", "u1", ">i2", "<u4", ">i8", "f2", ">f4", "g", ">c8", "c16"])
def test_any_array_of_numbers_makes_a_trace(dtype):
    values = np.array([0, 1, 1, 0, 100, 7]).astype(dtype)[::-2]
    assert labfmt.Trace(values).values.tolist() == values.tolist()


def test_what_an_array_loses_is_said():
    with pytest.warns(labfmt.LossWarning, match="rounded"):
        labfmt.Trace(np.array([2**53 + 1]))
    assert_array_equal(labfmt.Trace(np.ma.array([1, 2], mask=[0, 1])).values, [1, np.nan])


@pytest.mark.parametrize(
    ("values", "options", "argument"),
    [
        ([], {}, "values"),
        (["a"], {}, "values"),
        (np.zeros((2, 2, 2)), {}, "values"),
        ([1.5], {"gain": 2}, "values"),
        ([1], {"rate": 0}, "rate"),
        ([1], {"rate": np.nan}, "rate"),
        ([1], {"rate": 1, "x_step": 1}, "rate"),
        ([1], {"x": [1, 2]}, "x"),
        ([1], {"pre_trigger": -1}, "pre_trigger"),
    ],
)
def test_a_bad_argument_is_named(values, options, argument):
    with pytest.raises(labfmt.Error) as caught:
        labfmt.Trace(values, **options)
    assert caught.value.path == argument


def test_codes_are_calibrated():
    assert labfmt.Trace(np.array([-2, 4], ">i2"), gain=0.5, offset=1).values.tolist() == [0, 3]


def test_values_come_in_the_type_asked_for(recording):
    trace = recording.traces[-1]
    for dtype in (np.float16, np.float32, np.float64):
        assert_array_equal(trace.read(2, 4, dtype=dtype), np.array([-2, -3], dtype), strict=True)
    assert np.asarray(trace, dtype=int)[7] == -7
    with pytest.raises(labfmt.Error, match="complex"):
        labfmt.Trace([1j]).read(dtype=float)


def test_arrays_and_traces_share_no_memory():
    source = np.arange(4.0)
    trace = labfmt.Trace(source)
    source[:] = trace.read()[:] = 9
    values, x = trace.values, trace.x
    del trace, source
    gc.collect()
    assert values.tolist() == x.tolist() == [0, 1, 2, 3]
    assert values.flags.owndata and not values.flags.writeable


def test_units_change(spectrum):
    rms = spectrum.traces[0].in_units("rms")
    assert (rms.unit, rms.values.tolist()) == ("V rms", [0, 1, 0.5, 2])


def test_scans_are_rows_and_a_captures_join():
    capture = labfmt.Trace([[1, 2], [3, 4]], rate=2, continuous=True)
    assert (capture.shape, capture.x.tolist()) == ((2, 2), [0, 0.5])
    assert capture.joined().x.tolist() == [0, 0.5, 1, 1.5]


def test_pandas_gets_x_as_its_index(recording):
    frame = recording.to_pandas()
    assert list(frame.columns) == [trace.id for trace in recording.traces]
    assert frame.loc[0.002].tolist() == [2, -2]
    assert frame.attrs["units"]["time"] == "s"
    with pytest.raises(labfmt.Error, match="another x"):
        labfmt.Traces([labfmt.Trace([1, 2], rate=rate) for rate in (1, 2)]).to_pandas()


def test_xarray_gets_coordinates_and_units():
    waterfall = labfmt.Trace([[1, 2], [3, 4]], rate=2, unit="g", scan_x=[600, 900], scan_unit="rpm")
    array = waterfall.to_xarray()
    assert (array.sel(scan=900, time=0.5), array.units, array.scan.units) == (4, "g", "rpm")
    dataset = labfmt.Traces([waterfall, labfmt.Trace([5, 6, 7], rate=1)]).to_xarray()
    assert dict(dataset.sizes) == {"scan": 2, "time": 2, "time_2": 3}


def test_a_notebook_gets_a_table_and_a_picture_in_which_text_stays_text(spectrum):
    spectrum.update({"measurement.title": "<script>", "data[0].title": "<script>"})
    for shown in (spectrum, spectrum.traces, spectrum.traces[0]):
        page = shown._repr_html_()
        assert "<script>" not in page and "&lt;script&gt;" in page and "image/png" in page
    assert "<script>" not in labfmt.table(spectrum)._repr_html_()


def described(trace):
    names = "id label kind unit domain x_unit x_start x_step scan_unit continuous response"
    names += " reference date pre_trigger notes metadata missing shape"
    return {name: getattr(trace, name) for name in names.split()}


@pytest.mark.filterwarnings("ignore::labfmt.LossWarning")
def test_a_pickled_trace_has_all_of_the_trace(format):
    for case in labfmt.testing.cases(format, seed=2, count=6):
        for trace in labfmt.parse(case.data).traces[:3]:
            copy = pickle.loads(pickle.dumps(trace))
            assert described(copy) == described(trace)
            for own, copied in [(trace, copy), (trace.cropped(), copy.cropped())]:
                np.testing.assert_array_equal(copied.values, own.values)
                np.testing.assert_array_equal(copied.x, own.x)
                np.testing.assert_array_equal(copied.scan_x, own.scan_x)
            exports = [io.BytesIO(), io.BytesIO()]
            for each, sink in zip((trace, copy), exports, strict=True):
                labfmt.export(each, sink, format="npz")
            assert exports[0].getvalue() == exports[1].getvalue()


def test_replacing_the_values_keeps_all_else(spectrum):
    trace = spectrum.traces[0].replace(response="3Z")
    doubled = trace.replace(values=trace.values * 2)
    assert described(doubled) == described(trace) and doubled.response == "3Z"
    assert doubled.in_units("rms").values.tolist() == pytest.approx([0, 2**0.5, 0.5**0.5, 8**0.5])
    assert labfmt.build("sdf", doubled)["measurement.title"] == "Run 1"
    assert labfmt.build("sdf", trace.replace(unit="g^2")).traces[0].unit == "g^2"
    assert trace.replace([1, 2]).x.tolist() == [0, 8]
    with pytest.raises(labfmt.Error, match=r"expected the shape \(2, 1\)"):
        labfmt.Trace([[1], [2]]).replace([1, 2])
    with pytest.raises(labfmt.Error, match="3 values will not do"):
        labfmt.Trace([1, 2], x=[0, 5]).replace([1, 2, 3])


def test_a_data_array_and_a_series_bring_their_axis_unit_and_name():
    waterfall = labfmt.Trace(
        [[1, 2, 3], [4, 5, 6]],
        x_start=115271.2,
        x_step=0.5,
        x_unit="MHz",
        unit="K",
        id="w",
        scan_x=[600, 700],
        scan_unit="rpm",
    )
    back = labfmt.Trace(waterfall.to_xarray())
    assert described(back) == described(waterfall) and back.domain == "frequency"
    assert back.scan_x.tolist() == [600, 700]

    line = labfmt.Trace([1, 2, 3], rate=1e9, unit="V", id="C2")
    back = labfmt.Trace(line.to_pandas()["C2"])
    assert (back.id, back.unit, back.x_step, back.x_unit) == ("C2", "V", 1e-9, "s")

    uneven = pandas.Series([1.0, 2.0, 3.0], pandas.Index([0, 1, 5], name="time (ms)"), name="F (N)")
    back = labfmt.Trace(uneven)
    assert (back.label, back.unit, back.x.tolist(), back.x_unit) == ("F", "N", [0, 1, 5], "ms")
    assert labfmt.Trace(uneven, rate=10).x_step == 0.1
    with pytest.raises(labfmt.Error, match="in N, not V"):
        labfmt.Trace(uneven, unit="V")

    dated = pandas.Series([1, 2], pandas.date_range("2024-03-01 12:30", periods=2, freq="250ms"))
    back = labfmt.Trace(dated)
    assert (back.x_step, str(back.date)) == (0.25, "2024-03-01 12:30:00")
    with pytest.raises(labfmt.Error, match="not of numbers"):
        labfmt.Trace(pandas.Series([1, 2], ["a", "b"]))


def test_x_in_another_unit_is_converted_for_a_format_that_has_none():
    line = labfmt.Trace([1, 2], x_start=115271.2, x_unit="MHz", kind="spectral-line", unit="K")
    assert labfmt.build("sdd", line).traces[0].x.tolist() == pytest.approx([115.2712e9, 115.2722e9])
    with pytest.raises(labfmt.Error, match="per second"):
        labfmt.Trace([1], rate=10, x_unit="ms")


def test_masked_codes_keep_their_gain():
    codes = np.ma.masked_greater(np.array([100, 200, 9999], "int16"), 1000)
    np.testing.assert_allclose(labfmt.Trace(codes, gain=0.001, offset=1).values, [1.1, 1.2, np.nan])


def test_metadata_reaches_the_fields_of_the_format():
    words = {"RESTFREQ": 115271, "TELESCOP": "NRAO 12M", "DEWPT": 2.5, "TCAL": 4.5}
    lines = [
        labfmt.Trace([1, 2], x_start=1e9, x_unit="Hz", unit="K", metadata={**words, "OBJECT": name})
        for name in ("W51", "ORION")
    ]
    file = labfmt.build("sdd", [line.replace(kind="spectral-line") for line in lines])
    assert file["slot*.OBJECT"] == ["W51", "ORION"]
    assert {name: file[f"slot2.{name}"] for name in words} == words

    facts = {"common.serial": "US4711", "channels[0].coupling": "ac"}
    file = labfmt.build("sdf", labfmt.Trace([1, 2], rate=1, unit="V", metadata=facts))
    assert {name: file[name] for name in facts} == facts
    with pytest.warns(labfmt.LostWarning, match="operator"):
        labfmt.build("sdd", lines[0].replace(kind="spectral-line", metadata={"operator": "x"}))


def test_a_pickle_of_version_1_still_loads():
    stored = Path(__file__).parents[3] / "tests/stored/v1/trace.pickle"
    trace = pickle.loads(stored.read_bytes())
    assert (trace.values.tolist(), trace.x.tolist()) == ([[0.5, 1], [1.5, 2]], [0, 5])
    assert (trace.label, trace.response, trace.metadata) == ("Run", "3Z", {"SCAN": 1.01})
