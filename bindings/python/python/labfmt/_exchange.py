"""Traces from and for other tools."""

import os
from collections.abc import Iterable, Mapping
from typing import Literal

import numpy as np
from numpy.typing import DTypeLike

from . import _arguments, _native
from ._arguments import Input, Output, Value, Words, XRange
from ._errors import Error, about, warn
from ._file import File, source_of
from ._trace import Trace
from ._traces import Traces


def load(
    source: Input,
    *,
    rate: float | None = None,
    x_start: float | None = None,
    x_step: float | None = None,
    x_column: str | int | None = None,
    no_x: bool = False,
    resample: Literal["hold", "linear"] | None = None,
    complex: bool = False,
    domain: str | None = None,
    kind: str | None = None,
    unit: str | None = None,
    decimal: Literal[".", ","] | None = None,
    rows: Literal["scans", "traces", "points"] | None = None,
    threads: int | None = None,
) -> Traces:
    """The traces in another tool's file, which is told by its content.

    It reads tables of text as instruments and spreadsheets save them, .npy, .npz, MAT, WAV, UFF,
    SDFITS, sigrok sessions and VCD. What had to be assumed is a `LossWarning`.

    Args:
        source: A path or a file object.
        rate: Samples in a second, in place of any x in the file unless it is resampled.
        x_start: The first x.
        x_step: The distance between points, in place of `rate`.
        x_column: The column or array that holds x, by its name or its position from 0.
        no_x: The first column holds values, not x.
        resample: Work out the values at `rate` or `x_step`: hold each until the next, as for a
            list of edges, or join them by lines.
        complex: Pair the columns or channels, as real and imaginary parts.
        domain: What x measures, such as `time` or `frequency`.
        kind: What the values are, such as `power-spectrum`.
        unit: The unit of the values.
        decimal: The decimal mark, where numbers such as 1,234 leave it open.
        rows: What the rows of a matrix are.
        threads: How many threads read. By default, one for each core.
    """
    options = {
        "rate": rate,
        "x_start": x_start,
        "x_step": x_step,
        **_arguments.x_column(x_column, no_x),
        "resample": resample,
        "complex": complex,
        "domain": domain,
        "kind": kind,
        "unit": unit,
        "decimal": decimal,
        "rows": rows,
        "threads": threads,
    }
    name = _arguments.name_of(source)
    try:
        traces, notes = _native.load(_arguments.contents(source), options)
    except Error as error:
        raise about(name, error) from error.__cause__
    warn(notes, name)
    return Traces._of(traces)


def select(
    source: File | Trace | Iterable[Trace],
    ids: Words = (),
    *,
    scan: int | None = None,
    scans: range | slice | None = None,
    x_range: XRange | None = None,
    all_points: bool = False,
    units: Words = (),
    db_ref: float | None = None,
    impedance: float | None = None,
    parts: Words = (),
    threshold: float | None = None,
    decimate: int | None = None,
    extremes: bool = False,
    response: Words = (),
    reference: Words = (),
) -> Traces:
    """Choose traces, and work out what is wanted from them, as `labfmt convert` does.

    The results are computed as they are read, so that a trace of any length takes no memory.

    Args:
        source: A file, a trace or traces.
        ids: The traces to take, in this order. By default, all that suit the rest.
        scan: The one scan to take, from 0.
        scans: The scans to take, such as `range(2, 5)`.
        x_range: The lowest and highest x to take, both included. Either may be `None`.
        all_points: Keep the points that the file does not mark valid.
        units: `peak`, `rms`, `psd`, `db`, `dbm` or `raw`, or several to apply in turn.
        db_ref: Give decibels relative to this amplitude, such as 20e-6 for pascals.
        impedance: The ohms for `dbm`, in place of the file's.
        parts: Make real traces of complex ones: `mag`, `phase` (in degrees), `unwrapped`, `real`
            or `imag`. Their ids are as in `d0.v0.phase`.
        threshold: Make logic lines: 1 above this value, and otherwise 0.
        decimate: Keep one point in so many, without filtering.
        extremes: With `decimate`, keep each group's least and greatest.
        response: Where the responses were measured, such as `3Z`: one for all, or one each.
        reference: Where the excitations were, in the same way.
    """
    options = {
        **_arguments.selection(ids, scan, scans, x_range, decimate, extremes),
        "all_points": all_points,
        "units": _arguments.words(units),
        "db_ref": db_ref,
        "impedance": impedance,
        "parts": _arguments.words(parts),
        "threshold": threshold,
        "response": _arguments.words(response),
        "reference": _arguments.words(reference),
    }
    traces, notes = _native.select(source_of(source), options)
    warn(notes)
    return Traces._of(traces)


def export(
    source: File | Trace | Iterable[Trace],
    destination: Output,
    *,
    format: str | None = None,
    dtype: DTypeLike | None = None,
    normalize: bool = False,
    si: bool = False,
    variant: str | None = None,
    settings: Mapping[str, Value] | None = None,
    clip: bool = False,
    threads: int | None = None,
) -> None:
    """Write traces as one file of any kind, in constant memory. Each loss is a `LossWarning`.

    Args:
        source: Traces, which are written as they are. Or a file, which is converted as by the
            command: its valid points, of as many traces as the output can hold.
        destination: A path, which is replaced whole or not at all, or a binary file object.
        format: What `labfmt convert --to` takes, such as `csv`, `npz`, `mat`, `wav`, `uff`,
            `fits`, `vcd` or one of `FORMATS`. By default the extension says.
        dtype: The floats of a binary output. By default, the narrowest that lose nothing.
        normalize: WAV: scale the samples so that they peak at 1.
        si: UFF: convert g, lbf and the like to SI units.
        variant: An instrument's format: the revision, layout or data type.
        settings: An instrument's format: fields that hold before the samples are stored.
        clip: An instrument's format: store the nearest code for a value that no scale holds.
        threads: How many threads make the output. By default, one for each core.
    """
    options = {
        "to": format,
        "dtype": None if dtype is None else np.dtype(dtype).name,
        "normalize": normalize,
        "si": si,
        "variant": variant,
        "settings": _arguments.edits(settings or {}),
        "clip": clip,
        "threads": threads,
        "all_points": not isinstance(source, File),
    }
    name = _arguments.name_of(destination) or ""
    warn(_native.export(source_of(source), _arguments.sink(destination), name, options))


def plot(
    source: File | Trace | Iterable[Trace],
    destination: Output,
    *,
    format: Literal["svg", "png"] | None = None,
    title: str = "",
    size: tuple[int, int] = (1000, 600),
    log_x: bool = False,
) -> None:
    """Draw the first trace, and those that share its view. It needs no plotting package.

    Args:
        source: Traces, or a file, of which the valid points are drawn. A radio spectrum is drawn
            against velocity, unless it was read with another `axis`.
        destination: A path or a binary file object.
        format: The kind of image. By default the extension says, and without one it is SVG.
        title: The heading.
        size: The width and height in pixels.
        log_x: Give x a logarithmic scale.
    """
    extension = os.path.splitext(_arguments.name_of(destination) or "")[1]
    options = {
        "format": format or extension[1:] or None,
        "title": title,
        "size": tuple(size),
        "log_x": log_x,
        "axis": source._options.get("axis") if isinstance(source, File) else None,
        "all_points": not isinstance(source, File),
    }
    warn(_native.plot(source_of(source), _arguments.sink(destination), options))
