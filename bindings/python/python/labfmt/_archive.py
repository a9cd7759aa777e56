"""Many files at once: tables of their fields, and edits in place that can be undone."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, overload

from . import _arguments, _display, _native
from ._arguments import AnyPath, Input, Output, Words
from ._errors import Error, about, make, note, of_os, warn
from ._file import File
from ._making import read
from ._reports import Change, FieldInfo

if TYPE_CHECKING:
    import pandas


def describe(format: str, pattern: str | None = None) -> list[FieldInfo]:
    """The fields that a format has, and what they mean.

    Args:
        format: One of `FORMATS`.
        pattern: Only those with this in their path or vendor's name. It may have `*` and `?`.
    """
    return [FieldInfo(*row[:7], dict(row[7])) for row in _native.describe(format, pattern)]


def find(*paths: AnyPath) -> list[Path]:
    """The named files, and those in and below the named directories, as the command takes them.

    Hidden files are left out, and so are notes, pictures and the like that lie beside the others.
    """
    names = [os.fsdecode(path) for path in paths]
    for name in names:
        try:
            os.stat(name)
        except OSError as cause:
            raise of_os(cause, name) from None
    return [Path(name) for name in _native.find(names)] if names else []


class Table(Sequence[dict[str, Any]]):
    """What `table` returns: for each file, a dict of its cells. One that it lacks is `None`.

    `str` gives it in aligned columns.
    """

    _inner: _native.Table
    _headings: list[str]
    _rows: list[list[Any]]

    def __init__(self) -> None:
        raise TypeError("a Table comes from labfmt.table")

    @property
    def columns(self) -> list[str]:
        """`file`, then `scan` if there is a row for each, and then the paths."""
        return list(self._headings)

    @overload
    def __getitem__(self, index: int) -> dict[str, Any]: ...
    @overload
    def __getitem__(self, index: slice) -> list[dict[str, Any]]: ...
    def __getitem__(self, index: int | slice) -> dict[str, Any] | list[dict[str, Any]]:
        if isinstance(index, slice):
            return [self[number] for number in range(len(self))[index]]
        return dict(zip(self._headings, self._rows[index], strict=True))

    def __len__(self) -> int:
        return len(self._rows)

    def to_csv(self, destination: Output) -> None:
        """Write it for a spreadsheet, and for `apply_table`. Text cannot pass for a formula."""
        self._inner.write(_arguments.sink(destination), True)

    def to_pandas(self) -> pandas.DataFrame:
        """A frame with the same rows and columns."""
        import pandas

        return pandas.DataFrame(self._rows, columns=self._headings)

    def __str__(self) -> str:
        return _arguments.gathered(lambda out: self._inner.write(out, False)).decode().rstrip("\n")

    def __repr__(self) -> str:
        return str(self) if len(self) <= _display.MOST_ROWS else f"<labfmt.Table: {len(self)} rows>"

    def _repr_html_(self) -> str:
        return _display.table(self._headings, self._rows, len(self))


def table(
    sources: AnyPath | File | Iterable[AnyPath | File],
    fields: Words = "common.*",
    *,
    where: Words = (),
    sort: Words = (),
    per_scan: bool = False,
) -> Table:
    """A row of fields for each file.

    A file that cannot be read is an error if it was named, and a `LossWarning` if it was found in
    a directory.

    Args:
        sources: Files, paths or directories.
        fields: The columns' paths. One with `*`, or of a record, gives a column for each field.
            By default, the date, title, instrument and serial number.
        where: What a row must pass, as for `File.matches`.
        sort: The paths to sort by. `file` is one too.
        per_scan: A row for each scan that has a header of its own, as SDD's do.
    """
    lists = {"fields": fields, "where": where, "sort": sort}
    options = {name: _arguments.words(given) for name, given in lists.items()}
    query = _native.Query({**options, "per_scan": per_scan})
    for source in [sources] if isinstance(sources, (str, os.PathLike, File)) else sources:
        if isinstance(source, File):
            _add_file(query, source)
        elif os.path.isdir(source):
            _add_folder(query, os.fsdecode(source))
        else:
            _add_file(query, read(source))
    made = Table.__new__(Table)
    made._inner = query.finish()
    made._headings, made._rows = made._inner.headings(), made._inner.rows()
    return made


def _add_file(query: _native.Query, file: File) -> None:
    try:
        query.add(file._name or "", file._inner)
    except Error as error:
        raise about(file._name, error) from None


def _add_folder(query: _native.Query, folder: str) -> None:
    for name, error in query.add_folder(folder):
        # These are faults of the query, and not of a file.
        if error.kind in ("refused", "not-found"):
            raise about(name, error)
        passed_over = note("input-passed-over", "lost", f"{about(name, error)}; it has no row")
        warn([{**passed_over, "files": [name]}])


@contextmanager
def _journal(path: AnyPath | None) -> Iterator[_native.Journal | None]:
    if path is None:
        yield None
    else:
        with closing(_native.Journal(os.fsdecode(path))) as journal:
            yield journal


@contextmanager
def edit(
    path: AnyPath,
    *,
    journal: AnyPath | None = None,
    keep_mtime: bool = False,
    format: str | None = None,
    layout: str | None = None,
) -> Iterator[File]:
    """Change a file where it lies: `with labfmt.edit(path) as file: file[field] = value`.

    The file is locked for the block, at whose end only the changed bytes are written, all or
    none. If the block raises, nothing is.

    Args:
        path: The file.
        journal: A file that gets the old bytes first, for `undo`. It is added to if it exists.
        keep_mtime: Keep the modification time.
        format: As for `read`.
        layout: As for `read`.
    """
    name = os.fsdecode(path)
    options = {"format": format, "layout": layout, "keep_mtime": keep_mtime}
    locked, native = _native.InPlace.open(name, options)
    with closing(locked):
        file = File._of(native, name, options)
        yield file
        if file._inner is not native:
            with _journal(journal) as opened:
                locked.commit(file._inner, opened)


def apply_table(
    source: Input,
    *,
    journal: AnyPath | None = None,
    keep_mtime: bool = False,
    dry_run: bool = False,
) -> dict[Path, list[Change]]:
    """Set, in place, the cells that were changed in the CSV from `Table.to_csv`.

    A spreadsheet may have respelled it. The whole table is checked before any file is touched,
    and an ambiguous cell is refused by row and column. Returns the changes, by file.

    Args:
        source: The table, as a path or a file object. Its files are looked for from the working
            directory, and then from its own.
        journal: As for `edit`.
        keep_mtime: As for `edit`.
        dry_run: Only say what would change.
    """
    table_name = _arguments.name_of(source)
    try:
        sheet = _native.Sheet(_arguments.contents(source))
    except Error as error:
        raise about(table_name, error) from error.__cause__
    # A dry run gives the warnings first, so that nothing changes where warnings are errors.
    changed, failures = sheet.apply(table_name, {"dry_run": True})
    if not dry_run and not failures:
        journal_name = None if journal is None else os.fsdecode(journal)
        options = {"journal": journal_name, "keep_mtime": keep_mtime}
        changed, failures = sheet.apply(table_name, options)
    if failures:
        raise about(*failures[0])
    return {Path(name): [Change(*row) for row in rows] for name, rows in changed}


def undo(journal: AnyPath) -> list[Path]:
    """Restore exactly each file in a journal, and return those that had to change.

    A file that has changed since is refused: the others are restored, and then the error names it.
    """
    outcomes = _native.undo(os.fsdecode(journal))
    if failures := [(name, why) for name, _, why in outcomes if why is not None]:
        lines = [why if name in why else f"{name}: {why}" for name, why in failures]
        raise make("refused", "\n".join(lines), {"filename": failures[0][0]})
    return [Path(name) for name, has_changed, _ in outcomes if has_changed]
