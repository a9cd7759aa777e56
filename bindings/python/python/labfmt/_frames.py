"""Traces as tables: for pandas and xarray, which are imported only when used, and for display."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _display
from ._errors import refused

if TYPE_CHECKING:
    import pandas
    import xarray

    from ._trace import Trace


def overview(traces: Iterable[Trace], count: int) -> str:
    headings = ["id", "label", "kind", "shape", "unit", "x", "from", "step", "x unit"]
    rows = (
        (t.id, t.label, t.kind, t.shape, t.unit, t.domain, t.x_start, t.x_step, t.x_unit)
        for t in traces
    )
    return _display.table(headings, rows, count)


def _names(traces: Sequence[Trace]) -> list[str]:
    names = [trace.id or f"trace{number}" for number, trace in enumerate(traces, 1)]
    if len(set(names)) < len(names):
        twice = next(name for name in names if names.count(name) > 1)
        raise refused("traces", f"more than one has the id {twice}")
    return names


def _share_x(one: Trace, other: Trace) -> bool:
    is_alike = (one.domain, one.x_unit) == (other.domain, other.x_unit)
    return is_alike and np.array_equal(one.x, other.x, equal_nan=True)


def frame(traces: Sequence[Trace]) -> pandas.DataFrame:
    import pandas

    traces, columns, units = [trace.joined() for trace in traces], {}, {}
    for name, trace in zip(_names(traces), traces, strict=True):
        if not _share_x(traces[0], trace):
            why = f"{name} has another x than the first; choose some, or use `to_xarray`"
            raise refused("traces", why)
        values = trace.read()
        by_point = np.moveaxis(values, 1 if trace._inner.scans > 1 else 0, -1)
        for index in np.ndindex(by_point.shape[:-1]):
            heading = name + "".join(f"[{number}]" for number in index)
            columns[heading], units[heading] = by_point[index], trace.unit
    if not traces:
        return pandas.DataFrame()
    table = pandas.DataFrame(columns, pandas.Index(traces[0].x.copy(), name=traces[0].domain))
    table.attrs["units"] = {traces[0].domain: traces[0].x_unit, **units}
    return table


def array(trace: Trace) -> xarray.DataArray:
    import xarray

    trace = trace.joined()
    dims = [trace.domain]
    coords: dict[str, Any] = {trace.domain: (trace.domain, trace.x, {"units": trace.x_unit})}
    if trace._inner.scans > 1:
        dims.insert(0, "scan")
        if trace.scan_unit is not None:
            coords["scan"] = ("scan", trace.scan_x, {"units": trace.scan_unit})
    if len(dims) < len(trace.shape):
        dims.append("column")
    attrs = {
        "units": trace.unit,
        "long_name": trace.label,
        "kind": trace.kind,
        "response": trace.response,
        "reference": trace.reference,
        "date": trace.date and trace.date.isoformat(),
    }
    known = {name: value for name, value in attrs.items() if value}
    return xarray.DataArray(trace.read(), coords, dims, trace.id or None, known)


def dataset(traces: Sequence[Trace]) -> xarray.Dataset:
    """Axes of one name that differ are numbered, so that no value is moved or padded."""
    import xarray

    axes: dict[str, list[xarray.Variable]] = {}
    arrays = {}
    for name, trace in zip(_names(traces), traces, strict=True):
        data, renamed = array(trace), {}
        for dim in map(str, data.dims):
            axis, known = data[dim].variable, axes.setdefault(dim, [])
            number = next((n for n, old in enumerate(known) if old.identical(axis)), len(known))
            known[number : number + 1] = [axis]
            if number:
                renamed[dim] = f"{dim}_{number + 1}"
        arrays[name] = data.rename(renamed)
    return xarray.Dataset(arrays)
