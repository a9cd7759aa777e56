"""Read, write, edit and generate instrument files, with round-trip guarantees.

`read` opens a `File` of any format in `FORMATS`, and `build` makes one from `Trace`s. `convert`
turns any file into any other, `load` and `export` exchange traces with other tools, `Writer`
streams them, and `table` and `edit` work on an archive. `labfmt.testing` makes files for testing other readers.

Whatever is lost or assumed arrives as a `LossWarning`, and every failure is an `Error`.
"""

from collections.abc import Mapping as _Mapping
from types import MappingProxyType as _MappingProxyType

from . import _native, sdd, star, testing
from ._archive import Table, apply_table, describe, edit, find, table, undo
from ._convert import convert
from ._errors import (
    AssumedWarning,
    Error,
    InformationWarning,
    LossWarning,
    LostWarning,
    RoundedWarning,
)
from ._exchange import export, load, plot, select
from ._file import File
from ._making import build, from_dump, from_recipe, merge, parse, read, recipe_template
from ._reports import Calibrated, Change, Difference, Field, FieldInfo, Finding, Peak
from ._trace import Trace
from ._traces import Traces
from ._writer import Channel, Writer

__all__ = [
    "FORMATS",
    "AssumedWarning",
    "Calibrated",
    "Change",
    "Channel",
    "Difference",
    "Error",
    "Field",
    "FieldInfo",
    "File",
    "Finding",
    "InformationWarning",
    "LossWarning",
    "LostWarning",
    "Peak",
    "RoundedWarning",
    "Table",
    "Trace",
    "Traces",
    "Writer",
    "apply_table",
    "build",
    "convert",
    "describe",
    "edit",
    "export",
    "find",
    "from_dump",
    "from_recipe",
    "load",
    "merge",
    "parse",
    "plot",
    "read",
    "recipe_template",
    "sdd",
    "select",
    "star",
    "table",
    "testing",
    "undo",
]

__version__: str = _native.VERSION

FORMATS: _Mapping[str, tuple[str, ...]] = _MappingProxyType(
    {name: tuple(variants) for name, variants in _native.formats()}
)
"""Each format's name, with the revisions or layouts that can be built."""

# Tracebacks and pickles then use the names that stay.
for _name in __all__:
    if callable(globals()[_name]):
        globals()[_name].__module__ = __name__
