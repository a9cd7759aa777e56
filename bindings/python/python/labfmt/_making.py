"""The ways to get a file."""

import io
import os
import stat
from collections.abc import Iterable, Mapping
from typing import Any, Literal

from . import _arguments, _native
from ._arguments import AnyPath, Input, Value, Words, XRange
from ._errors import Error, about, refused, warn
from ._file import File, native_of
from ._trace import Trace
from ._traces import natives

_DEFAULTS = {
    "format": None,
    "layout": None,
    "axis": None,
    "digital": (),
    "digital_bits": None,
    "codes_per_div": None,
    "grid": None,
    "offset_sign": None,
}
_NOTHING_GIVEN = tuple(_DEFAULTS.values())
_open = _native.File.open


def read(
    source: Input,
    *,
    format: str | None = None,
    layout: str | None = None,
    axis: Literal["frequency", "velocity", "channel"] | None = None,
    digital: Words = (),
    digital_bits: Literal[16, 32] | None = None,
    codes_per_div: float | None = None,
    grid: int | None = None,
    offset_sign: Literal["plus", "minus"] | None = None,
) -> File:
    """Open an instrument's file, whose format is told by its content.

    Of a large file only the headers are read, and it stays open until the `File` is closed or
    gone, and its traces are gone. A file object may be closed afterwards: unless it is a whole
    file from `open`, it is read to its end at once.

    Args:
        source: A path, or a file object in binary mode.
        format: Read it as this format, without detection.
        layout: Read a Siglent waveform as this layout.
        axis: SDD: the x axis of a spectrum. By default, frequency.
        digital: XMX: the channels that hold digital words, such as `g1.m2.c3`.
        digital_bits: XMX: the valid bits of those words.
        codes_per_div: Siglent: the codes in one vertical division.
        grid: Siglent: the horizontal divisions on the screen.
        offset_sign: Siglent: whether the vertical offset is added or subtracted.
    """
    given = (format, layout, axis, digital, digital_bits, codes_per_div, grid, offset_sign)
    options: dict[str, Any] = {}
    if given != _NOTHING_GIVEN:
        options = dict(zip(_DEFAULTS, given, strict=True), digital=_arguments.words(digital))
    if isinstance(source, (str, os.PathLike)):
        path = os.fsdecode(source) if type(source) is not str else source
        # For a small file each call in Python counts, here and on the way to its values.
        file = object.__new__(File)
        file._inner, file._name, file._options = _open(path, options), path, options
        return file
    if isinstance(source, (bytes, bytearray, memoryview)):
        raise TypeError("expected a path or a file object; labfmt.parse takes bytes")
    if isinstance(source, io.TextIOBase):
        raise TypeError("expected a file object in binary mode")
    name = _arguments.name_of(source)
    if name and _is_all_of(source, name):
        return File._of(_open(name, options), name, options)
    try:
        return File._of(_native.File.parse(_arguments.contents(source), options), name, options)
    except Error as error:
        raise about(name, error) from error.__cause__


def _is_all_of(source: object, path: str) -> bool:
    """Whether reading `source` would give just what the regular file at `path` has."""
    if not isinstance(source, io.BufferedReader) or type(source.raw) is not io.FileIO:
        return False
    try:
        opened = os.fstat(source.fileno())
        is_same = stat.S_ISREG(opened.st_mode) and os.path.samestat(opened, os.stat(path))
        return is_same and source.tell() == 0
    except OSError:
        return False


def parse(data: bytes | bytearray | memoryview, **options: Any) -> File:
    """Like `read`, with the same options, for a file's bytes."""
    return read(
        io.BytesIO(data if isinstance(data, bytes) else memoryview(data).tobytes()), **options
    )


def build(
    format: str,
    traces: Trace | Iterable[Trace],
    *,
    variant: str | None = None,
    like: File | None = None,
    settings: Mapping[str, Value] | None = None,
    fields: Mapping[str, Value] | None = None,
    clip: bool = False,
) -> File:
    """Make a valid file of any format. What it cannot hold of the traces is a `LossWarning`.

    Args:
        format: One of `FORMATS`.
        traces: Your own, or those of any file.
        variant: The revision, layout or data type. By default, the one that suits best.
        like: A file of that format whose headers are kept, with its calibration inverted so that
            the values read back as given. Traces are paired by id, or else in order.
        settings: Values by path, which hold before the samples are stored. The values read
            back as given, whatever these say of sample type, order, scale or sensitivity.
        fields: Values by path, which are set last. One that changes what the traces read as warns.
        clip: Store the nearest code for a value that no scale holds, instead of failing.
    """
    options = {
        "variant": variant,
        "clip": clip,
        "settings": _arguments.edits(settings or {}),
        "fields": _arguments.edits(fields or {}),
    }
    if like is None:
        file = File._noted(_native.build(format, natives(traces), options))
    elif native_of(like).format != format.lower():
        raise refused("like", f"its format is {like.format}, not {format}")
    elif variant is not None and variant.lower() != like.variant.lower():
        raise refused("like", f"its variant is {like.variant}, not {variant}")
    else:
        file = File._noted(like._inner.with_values(natives(traces), options), like._options)
    return file


def merge(
    files: Iterable[File],
    ids: Words = (),
    *,
    scans: range | slice | None = None,
    x_range: XRange | None = None,
) -> File:
    """One file with the traces of several of one format, each under the headers that it has.

    The other arguments choose a part of each, as in `File.extract`.
    """
    files = list(files)
    for file in files:
        warn(native_of(file).damage(), file._name)
    options = _arguments.excerpt(ids, scans, x_range)
    merged = _native.File.merged([file._inner for file in files], options)
    return File._noted(merged, files[0]._options)


def from_dump(dump: str | bytes) -> File:
    """The file that the JSON text from `File.dump` describes, byte for byte."""
    return File._of(_native.File.from_dump(_encoded(dump, "dump")))


def from_recipe(recipe: str | bytes, *, folder: AnyPath = ".") -> File:
    """The file that the TOML text of a recipe describes. Data files are looked for in `folder`."""
    files = recipe_files(recipe, folder)
    if len(files) != 1:
        why = f"it makes a project of {len(files)} files, which `labfmt.star.from_recipe` gives"
        raise refused("recipe", why)
    return files.popitem()[1]


def recipe_template(format: str) -> str:
    """A commented recipe for a format, which builds as it stands."""
    return _native.template(format)


def recipe_files(recipe: str | bytes, folder: AnyPath) -> dict[str, File]:
    files, notes = _native.recipe(_encoded(recipe, "recipe"), os.fsdecode(folder))
    warn(notes)
    return {name: File._of(file) for name, file in files}


def _encoded(text: str | bytes, argument: str) -> bytes:
    if not isinstance(text, (str, bytes, bytearray, memoryview)):
        raise TypeError(f"{argument}: expected its text, found {type(text).__name__}")
    return text.encode() if isinstance(text, str) else bytes(text)
