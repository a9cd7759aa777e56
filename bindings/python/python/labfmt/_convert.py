"""The command's `convert`."""

import errno
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import DTypeLike

from . import _arguments, _native
from ._arguments import AnyPath, Input, Output, Value, Words, XRange
from ._errors import Error, about, make, refused, warn
from ._file import File, source_of
from ._trace import Trace

_COMMAND_DTYPES = {"f16": "float16", "f32": "float32", "f64": "float64"}
_COMMAND_MARKS = {"point": ".", "comma": ","}


def convert(
    source: Input | Iterable[AnyPath] | File | Trace | Iterable[Trace],
    output: Output,
    *,
    to: str | None = None,
    like: AnyPath | None = None,
    strict: bool = False,
    force: bool = True,
    trace: Words = (),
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
    dtype: DTypeLike | None = None,
    normalize: bool = False,
    si: bool = False,
    variant: str | None = None,
    settings: Mapping[str, Value] | None = None,
    clip: bool = False,
    threads: int | None = None,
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
    decimal: Literal[".", ",", "point", "comma"] | None = None,
    rows: Literal["scans", "traces", "points"] | None = None,
    format: str | None = None,
    layout: str | None = None,
    axis: Literal["frequency", "velocity", "channel"] | None = None,
    digital: Words = (),
    digital_bits: Literal[16, 32] | None = None,
    codes_per_div: float | None = None,
    grid: int | None = None,
    offset_sign: Literal["plus", "minus"] | None = None,
) -> list[Path]:
    """Write any input as any output, with the same bytes as `labfmt convert`.

    Each keyword is the command's option of that name. Those from `trace` to `reference` are as in
    `select`, from `dtype` to `threads` as in `export`, from `rate` to `rows` as in `load`, and from
    `format` on as in `read`. Each loss is a `LossWarning`.

    Args:
        source: The path of a file or a folder, or several. Or a file object, a `File` or traces,
            which go into one file.
        output: The path of a file or of a folder (end a new one with `/`), or a binary file object.
        to: What to write, such as `csv` or one of `FORMATS`. By default the extension says.
        like: An instrument's file, under whose headers the samples go.
        strict: Write nothing, and raise, if anything would be lost or rounded.
        force: Replace outputs that exist. Unlike for the command, that is the default.

    Returns:
        The files that were written.

    Raises:
        Error: The first input that could not be converted, once all the others have been.
    """
    options = {
        **_arguments.selection(trace, scan, scans, x_range, decimate, extremes),
        "to": to,
        "like": None if like is None else os.fsdecode(like),
        "strict": strict,
        "force": force,
        "all_points": all_points,
        "units": _arguments.words(units),
        "db_ref": db_ref,
        "impedance": impedance,
        "parts": _arguments.words(parts),
        "threshold": threshold,
        "response": _arguments.words(response),
        "reference": _arguments.words(reference),
        "dtype": _dtype_name(dtype),
        "normalize": normalize,
        "si": si,
        "variant": variant,
        "settings": _arguments.edits(settings or {}),
        "clip": clip,
        "threads": threads,
        "rate": rate,
        "x_start": x_start,
        "x_step": x_step,
        **_arguments.x_column(x_column, no_x),
        "resample": resample,
        "complex": complex,
        "domain": domain,
        "kind": kind,
        "unit": unit,
        "decimal": _COMMAND_MARKS.get(decimal or "", decimal),
        "rows": rows,
        "format": format,
        "layout": layout,
        "axis": axis,
        "digital": _arguments.words(digital),
        "digital_bits": digital_bits,
        "codes_per_div": codes_per_div,
        "grid": grid,
        "offset_sign": offset_sign,
    }
    if like is not None and variant is not None:
        raise refused("variant", "give this or `like`, not both")
    is_one = isinstance(source, (str, os.PathLike, File, Trace)) or hasattr(source, "read")
    sources: list[Any] = [source] if is_one else list(source)  # type: ignore[arg-type]
    if all(map(_is_path, sources)) and _is_path(output):
        return _convert_files([os.fsdecode(path) for path in sources], output, options)
    return _convert_one(sources, output, options)


def _is_path(given: object) -> bool:
    return isinstance(given, (str, os.PathLike))


def _dtype_name(dtype: DTypeLike | None) -> str | None:
    if isinstance(dtype, str) and dtype in _COMMAND_DTYPES:
        return _COMMAND_DTYPES[dtype]
    return None if dtype is None else np.dtype(dtype).name


def _convert_files(paths: list[str], output: Any, options: dict[str, Any]) -> list[Path]:
    try:
        outputs, notes, failures = _native.convert_files(paths, os.fsdecode(output), options)
    except Error as error:
        raise about(paths[0] if len(paths) == 1 else None, error) from error.__cause__
    warn(notes)
    if failures:
        raise about(*failures[0])
    return [Path(path) for path in outputs]


def _convert_one(sources: list[Any], output: Output, options: dict[str, Any]) -> list[Path]:
    """Convert what is in memory, or write to a file object."""
    inner: Any
    input_name = None
    if all(isinstance(source, Trace) for source in sources):
        inner = source_of(sources)
    elif len(sources) > 1:
        raise refused("source", "several files must be given as paths, and go to a path")
    elif isinstance(sources[0], File):
        inner = source_of(sources[0])
    else:
        inner = _arguments.contents(sources[0])
        input_name = _arguments.name_of(sources[0])
    name = _arguments.name_of(output) or ""
    if _is_path(output) and not options["force"] and os.path.exists(name):
        raise about(name, make("io", "it exists", {}, errno.EEXIST))
    warn(_native.export(inner, _arguments.sink(output), name, options), input_name)
    return [Path(name)] if _is_path(output) else []
