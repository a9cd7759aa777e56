"""STAR projects, which have a file for each trace, named for where it was measured."""

from collections.abc import Iterable

from . import _native
from ._arguments import AnyPath
from ._errors import warn
from ._file import File, source_of
from ._making import recipe_files
from ._trace import Trace

__all__ = ["from_recipe", "project"]


def project(
    source: File | Trace | Iterable[Trace], *, variant: str | None = None
) -> dict[str, File]:
    """A STAR file for each trace, by the name to save it as, such as `055X003Z.FRF`."""
    files, notes = _native.project("star", source_of(source), {"variant": variant})
    warn(notes)
    return {name: File._of(file) for name, file in files}


def from_recipe(recipe: str | bytes, *, folder: AnyPath = ".") -> dict[str, File]:
    """Like `labfmt.from_recipe`, for a recipe of several traces: the files, by their names."""
    return recipe_files(recipe, folder)
