"""Tables over many files, and edits in place."""

from pathlib import Path

import labfmt
import pytest


@pytest.fixture
def archive(spectrum):
    Path("runs").mkdir()
    Path("runs/notes.txt").write_text("no measurement")
    for name, title in [("a", "Pump"), ("b", "Fan"), ("c", "=1+1")]:
        spectrum["common.title"] = title
        spectrum.save(f"runs/{name}.dat")
    return {path: path.read_bytes() for path in labfmt.find("runs")}


def test_a_table_is_filtered_and_sorted(archive):
    table = labfmt.table("runs", "common.title", where="common.title !~ *1", sort="common.title")
    assert [row["common.title"] for row in table] == ["Fan", "Pump"]
    assert list(table.to_pandas().columns) == table.columns == ["file", "common.title"]
    assert len(archive) == len(labfmt.table("runs")) == 3


def test_an_unreadable_file_in_a_directory_is_named(archive):
    Path("runs/d.dat").write_bytes(b"junk")
    with pytest.warns(labfmt.LossWarning, match="d.dat"):
        assert len(labfmt.table("runs")) == 3


def test_an_edited_table_is_applied_and_undone(archive):
    labfmt.table("runs", "common.title").to_csv("titles.csv")
    Path("titles.csv").write_text(
        Path("titles.csv").read_text("utf-8").replace("Fan", "Rotor"), "utf-8"
    )
    assert list(labfmt.apply_table("titles.csv", dry_run=True)) == [Path("runs/b.dat")]
    assert labfmt.read("runs/b.dat")["common.title"] == "Fan"
    labfmt.apply_table("titles.csv", journal="journal")
    assert [row["common.title"] for row in labfmt.table("runs")] == ["Pump", "Rotor", "=1+1"]
    assert labfmt.undo("journal") == [Path("runs/b.dat").resolve()]
    assert {path: path.read_bytes() for path in archive} == archive


def test_one_bad_cell_changes_no_file(archive):
    Path("titles.csv").write_text(f"file,common.title\nruns/a.dat,New\nruns/b.dat,{'x' * 99}\n")
    with pytest.raises(labfmt.Error, match="b.dat"):
        labfmt.apply_table("titles.csv")
    assert {path: path.read_bytes() for path in archive} == archive


def test_an_edit_is_written_only_if_its_block_ends_well(spectrum):
    with pytest.raises(ZeroDivisionError), labfmt.edit("run.dat") as file:
        file["common.title"] = "Lost"
        raise ZeroDivisionError
    assert labfmt.read("run.dat") == spectrum
    modified = Path("run.dat").stat().st_mtime_ns
    with labfmt.edit("run.dat", keep_mtime=True) as file:
        file["common.title"] = "Kept"
    assert labfmt.read("run.dat")["common.title"] == "Kept"
    assert Path("run.dat").stat().st_mtime_ns == modified
