"""Traces as arrays, frames and displays."""

import gc

import labfmt
import numpy as np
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
