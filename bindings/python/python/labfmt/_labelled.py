"""What a pandas Series or an xarray DataArray says of its values, as arguments of `Trace`."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import refused

_DOMAINS = ("time", "frequency", "order", "rpm", "velocity", "amplitude", "index", "other")
_HEADING = re.compile(r"(.*?)\s*[(\[]([^\[\]]*)[)\]]")


def arguments(values: Any, has_x: bool) -> dict[str, Any]:
    """Nothing for a plain array. If the caller `has_x` of its own, the axis is not looked at."""
    package = type(values).__module__.partition(".")[0]
    if package == "xarray" and hasattr(values, "dims"):
        return _of_array(values, has_x)
    if package == "pandas" and hasattr(values, "columns"):
        raise refused("values", "a DataFrame has a trace in each column; give one of them")
    if package == "pandas" and hasattr(values, "index"):
        return _of_series(values, has_x)
    return {}


def _of_series(series: Any, has_x: bool) -> dict[str, Any]:
    index = series.index
    # `to_pandas` keeps a unit for each heading.
    units = series.attrs.get("units", series.attrs.get("unit"))
    by_heading = units if isinstance(units, dict) else {series.name: units}
    found = _names(series.name, by_heading.get(series.name), None)
    if not has_x:
        if getattr(index, "tz", None) is not None:
            index = index.tz_localize(None)
        x_unit = None if index.name is None else by_heading.get(index.name)
        found.update(_axis(np.asarray(index), index.name, x_unit))
    return found


def _of_array(array: Any, has_x: bool) -> dict[str, Any]:
    attrs = array.attrs
    found = _names(array.name, attrs.get("units"), attrs.get("long_name"))
    if "kind" in attrs:
        # It is from `to_xarray`, whose name is an id and no label.
        found["label"] = attrs.get("long_name")
        found.update({key: attrs.get(key) for key in ("kind", "response", "reference", "date")})
    if array.ndim not in (1, 2):
        return found
    if not has_x and array.dims[-1] in array.coords:
        x = array.coords[array.dims[-1]]
        found.update(_axis(x.values, x.name, x.attrs.get("units")))
    if array.ndim == 2 and array.dims[0] in array.coords:
        scans = array.coords[array.dims[0]]
        positions, unit = _numbers(scans.values, scans.attrs.get("units"))
        found.update(scan_x=positions, scan_unit=unit)
    return found


def _split(heading: object, unit: object) -> tuple[str, str | None]:
    """The name and the unit in `force (N)`, unless there is a `unit` already."""
    name = "" if heading is None else str(heading)
    if unit is None and (match := _HEADING.fullmatch(name)):
        return match[1], match[2]
    return name, None if unit is None else str(unit)


def _names(heading: object, unit: object, label: str | None) -> dict[str, Any]:
    name, own_unit = _split(heading, unit)
    return {"id": name, "label": label or name, "unit": own_unit}


def _numbers(x: NDArray[Any], unit: str | None) -> tuple[NDArray[np.float64], str | None]:
    """Dates become seconds from the first."""
    if x.dtype.kind in "mM":
        elapsed = x - x[0] if x.dtype.kind == "M" else x
        return elapsed / np.timedelta64(1, "s"), "s"
    if x.dtype.kind not in "iuf":
        raise refused("values", f"its axis is of {x.dtype}, not of numbers; give `x` or `rate`")
    return x.astype(np.float64), unit


def _axis(labels: NDArray[Any], heading: object, unit: object) -> dict[str, Any]:
    if labels.size == 0:
        return {}
    name, x_unit = _split(heading, unit)
    x, x_unit = _numbers(labels, x_unit)
    # `to_xarray` numbers the axes of one name that differ.
    domain = re.sub(r"_\d+$", "", name.lower())
    domain = {"t": "time", "f": "frequency", "freq": "frequency"}.get(domain, domain)
    found: dict[str, Any] = {"x_unit": x_unit, "domain": domain if domain in _DOMAINS else None}
    if labels.dtype.kind == "M":
        found["date"] = labels[0].astype("datetime64[ms]").item()
    step = (x[-1] - x[0]) / (x.size - 1) if x.size > 1 else 1.0
    slack = 4 * np.spacing(np.abs(x).max())
    if step and np.all(np.abs(x[0] + step * np.arange(x.size) - x) <= slack):
        return {**found, "x_start": float(x[0]), "x_step": float(step)}
    return {**found, "x": x}
