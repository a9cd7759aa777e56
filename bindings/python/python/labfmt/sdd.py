"""Utilities for UniPOPS files. Each gives a new file, and warns of what `check` finds in it."""

from collections.abc import Iterable
from typing import Any, Literal

from . import _native
from ._file import File, native_of

__all__ = ["expand", "index", "merge", "reformat", "reindex"]


def index(file: File) -> list[dict[str, Any]]:
    """A dict for each scan in the index, with the keys of `labfmt sdd list --json`."""
    return [dict(facts) for facts in _native.sdd_index(native_of(file))]


def reindex(file: File) -> File:
    """The file with its index rebuilt from the scans, even where it is zeroed."""
    return File._of(_native.sdd_reindex(native_of(file)))


def expand(file: File, slots: int) -> File:
    """The file with room in its index for at least `slots` scans."""
    return File._of(_native.sdd_expand(native_of(file), {"slots": slots}))


def merge(files: Iterable[File]) -> File:
    """One file with the scans of all, in slots from 1, in the layout and byte order of the first."""
    return File._of(_native.sdd_merge([native_of(file) for file in files]))


def reformat(
    file: File,
    *,
    layout: Literal["old", "new"] | None = None,
    byte_order: Literal["big", "little"] | None = None,
) -> File:
    """The file in another layout or byte order. By default each stays as it is."""
    options = {"layout": layout, "byte_order": byte_order}
    return File._of(_native.sdd_reformat(native_of(file), options))
