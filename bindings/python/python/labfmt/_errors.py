"""What goes wrong, and what is lost."""

import os
import sys
import warnings
from collections.abc import Iterable
from types import FrameType
from typing import Any, TypedDict

_PACKAGE = os.path.dirname(__file__) + os.sep


class Error(Exception):
    """Something could not be read, changed, built or written.

    Each is also the built-in exception that one would expect: an `OSError` such as
    `FileNotFoundError`, a `KeyError` for a name that names nothing, and otherwise a `ValueError`.

    Attributes:
        kind: `truncated`, `invalid`, `unsupported`, `refused`, `not-found`, `io` or `internal`.
        offset: The byte at which the fault is, if it has one.
        path: The record, field or argument that it concerns, or for an I/O error the file.
        filename: The file, if it is known.
    """

    kind: str = "refused"
    offset: int | None = None
    path: str | None = None
    filename: Any = None

    def __str__(self) -> str:
        # Not KeyError's quotes, nor OSError's repetition of the file's name.
        return str(self.args[0]) if self.args else ""

    def __reduce__(self) -> tuple[Any, ...]:
        place = {"path": self.path, "offset": self.offset, "filename": self.filename}
        return make, (self.kind, str(self), place, getattr(self, "errno", None))


class LossWarning(UserWarning):
    """Something was dropped, rounded, assumed, or is missing from a damaged file.

    Each is of one of the four subclasses. Programs go by `code`, since the wording may change.

    Attributes:
        code: A stable name for its kind, such as `values-rounded`.
        files: The files that it is about, if they have names.
        traces: The ids of the traces that it is about. With none, it is about a whole file.
        field: The field or option that it is about.
        bound: The most by which any value or x has changed, in its own unit.
    """

    code: str = ""
    files: tuple[str, ...] = ()
    traces: tuple[str, ...] = ()
    field: str | None = None
    bound: float | None = None

    @property
    def trace(self) -> str | None:
        """The first of `traces`."""
        return self.traces[0] if self.traces else None


class LostWarning(LossWarning):
    """Something of the input is not in the output."""


class RoundedWarning(LossWarning):
    """Numbers have changed, by no more than `bound`."""


class AssumedWarning(LossWarning):
    """The input does not say, so a choice was made."""


class InformationWarning(LossWarning):
    """Nothing was lost, but the result may not be what was expected."""


_WARNINGS: dict[str, type[LossWarning]] = {
    "lost": LostWarning,
    "rounded": RoundedWarning,
    "assumed": AssumedWarning,
    "information": InformationWarning,
}


class Note(TypedDict):
    """One of the library's notes. `kind` is its class."""

    code: str
    kind: str
    message: str
    files: list[str]
    traces: list[str]
    field: str | None
    bound: float | None


def note(
    code: str, kind: str, message: str, *, trace: str | None = None, bound: float | None = None
) -> Note:
    """A note on something that happens in this package, and not in the library."""
    traces = [] if trace is None else [trace]
    return Note(
        code=code, kind=kind, message=message, files=[], traces=traces, field=None, bound=bound
    )


_COMBINED: dict[type[Exception], type[Error]] = {}


def _also(builtin: type[Exception]) -> type[Error]:
    """The one class that is both our error and `builtin`."""
    if builtin not in _COMBINED:
        members = {"__module__": "labfmt", "__doc__": Error.__doc__}
        _COMBINED.setdefault(builtin, type("Error", (Error, builtin), members))
    return _COMBINED[builtin]


def make(kind: str, message: str, place: dict[str, Any], errno: int | None = None) -> Error:
    """The exception for one of the library's errors."""
    error: Any
    if kind == "io":
        cause = OSError(errno, os.strerror(errno)) if errno else OSError()
        error = _also(type(cause))(message)
        error.errno, error.strerror = cause.errno, cause.strerror
    else:
        error = _also({"not-found": KeyError, "internal": RuntimeError}.get(kind, ValueError))(
            message
        )
    error.kind, error.offset, error.filename = kind, place.get("offset"), place.get("filename")
    error.path = error.filename if kind == "io" else place.get("path")
    return error  # type: ignore[no-any-return]


def refused(argument: str, reason: str) -> Error:
    return make("refused", f"{argument}: {reason}", {"path": argument})


def of_os(cause: OSError, filename: str | None) -> Error:
    return about(filename, make("io", cause.strerror or str(cause), {}, cause.errno))


def about(filename: str | None, error: Error) -> Error:
    """Name the file in an error that does not yet."""
    if filename is not None and error.filename is None:
        error.filename, error.args = filename, (f"{filename}: {error}",)
        error.path = filename if error.kind == "io" else error.path
    return error


def _warning(note: Note, filename: str | None) -> LossWarning:
    if filename and not note["files"]:
        note = {**note, "message": f"{filename}: {note['message']}", "files": [filename]}
    warning = _WARNINGS[note["kind"]](note["message"])
    warning.code = note["code"]
    warning.files = tuple(note["files"])
    warning.traces = tuple(note["traces"])
    warning.field = note["field"]
    warning.bound = note["bound"]
    return warning


def warn(notes: Iterable[Note], filename: str | None = None) -> None:
    """Give each note as a warning, at the line that called into this package."""
    for note in notes:
        frame: FrameType | None = sys._getframe()
        level = 1
        while frame and frame.f_code.co_filename.startswith(_PACKAGE):
            frame = frame.f_back
            level += 1
        warnings.warn(_warning(note, filename), stacklevel=level)
