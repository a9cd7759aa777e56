//! `fields`, `table`, and the ways in which `set` changes many files.

use super::{json, sandbox};
use crate::support::Sandbox;

const COLUMNS: &str = "--field common.title common.date measurement.overlap channels.0.coupling";

/// `old/` has three SDF files.
fn archive() -> Sandbox {
    let sandbox = sandbox();
    for (name, title, date, overlap) in [
        ("a", "=Pump", "2024-03-04T09:15", "0.123456789"),
        ("b", "Prüf;stand", "2023-12-31T23:59", "1234.5"),
        ("c", "007", "2024-03-20T00:00", "0"),
    ] {
        sandbox.write(&format!("old/{name}.dat"), sandbox.read("a.dat"));
        sandbox.expect(
            0,
            &format!("set old/{name}.dat common.title={title} common.date={date} measurement.overlap={overlap} -i"),
        );
    }
    sandbox
}

fn table(sandbox: &Sandbox, options: &str) -> String {
    sandbox.expect(0, &format!("table old --csv {options}")).out.replace("old\\", "old/")
}

fn contents(sandbox: &Sandbox) -> [Vec<u8>; 3] {
    ["a", "b", "c"].map(|name| sandbox.read(&format!("old/{name}.dat")))
}

#[test]
fn fields_are_described_from_their_records() {
    let found = json(&sandbox().expect(0, "fields sdf channels.0.coupling --json").out);
    assert_eq!((&found[0]["path"], &found[0]["size"]), (&"channels[*].coupling".into(), &2.into()));
    assert!(found[0]["codes"].to_string().contains("\"ac\""));
    assert!(
        sandbox().expect(0, "fields sdf blocksize").out.starts_with("measurement.block_size  (i32, 4 bytes, vendor")
    );
    assert!(sandbox().expect(0, "fields sdf channels.0.impedance").out.contains("in ohm"));
    sandbox().expect(2, "fields sdf nothing-like-it");
}

#[test]
fn hidden_text_is_shown_on_request() {
    let mut bytes = sandbox().read("a.dat");
    let sandbox = sandbox();
    bytes[128..134].copy_from_slice(b"secret");
    sandbox.write("a.dat", bytes);
    for command in ["get a.dat common.title", "get a.dat --json", "check a.dat", "info a.dat", "info a.dat --json"] {
        let shows = |option| sandbox.expect(0, &format!("{command} {option}")).out.contains("secret");
        assert!(shows("--hidden") && !shows(""), "{command}");
    }
    assert_eq!(json(&sandbox.expect(0, "get a.dat header.year --json").out), 2000);
}

#[test]
fn a_table_has_a_sorted_row_for_each_file_and_no_formula() {
    let sandbox = archive();
    assert_eq!(
        table(&sandbox, &format!("{COLUMNS} measurement.line_count --sort common.date")),
        "file,common.title,common.date,measurement.overlap,channels.0.coupling,measurement.line_count
old/b.dat,Prüf;stand,2023-12-31 23:59:00,1234.5,dc,
old/a.dat,'=Pump,2024-03-04 09:15:00,0.12345679,dc,
old/c.dat,007,2024-03-20 00:00:00,0.0,dc,
"
    );
    assert_eq!(json(&sandbox.expect(0, "table old --field header.year --json").out)[1]["header.year"], 2023);
    assert!(sandbox.expect(2, "table old --field header.yaer").err.contains("header.year"));
}

#[test]
fn conditions_choose_rows_and_files() {
    let sandbox = archive();
    for (condition, names) in [
        ("header.year=2024", "ac"),
        ("header.year!=2024", "b"),
        ("measurement.overlap>=1234.5", "b"),
        ("measurement.overlap>0", "ab"),
        ("measurement.overlap<=0.12345679", "ac"),
        ("common.date<2024-03-20", "ab"),
        ("common.date=2024-03", "ac"),
        ("common.title~p*", "b"),
        ("common.title=*P*", "ab"),
        ("channels[*].coupling=ac", ""),
    ] {
        let rows = table(&sandbox, &format!("--field header.year --where {condition}"));
        assert_eq!(rows.lines().skip(1).map(|row| &row[4..5]).collect::<String>(), names, "{condition}");
    }
    for mistake in ["header.year=soon", "header.year", "channels.0.coupling=acdc", "common.date<yesterday"] {
        sandbox.expect(2, &format!("table old --where {mistake}"));
    }
    let run = sandbox.expect(0, "set old channels.*.coupling=ac --where header.year=2023 -i");
    assert!(run.err.ends_with("3 files: 1 ok, 2 not matching\n"), "{run:?}");
    assert_eq!(
        table(&sandbox, "--field header.year --where channels.0.coupling=ac"),
        "file,header.year\nold/b.dat,2023\n"
    );
}

#[test]
fn a_table_comes_back_from_a_spreadsheet_with_only_its_real_changes() {
    let german = "measurement.overlap;file;common.date;common.title\r\n0;old/c.dat;20.03.2024 00:00;7\r\n\
        1.234,5;old/b.dat;31.12.2023 23:59;\"Prüf;stand 2\"\r\n0,123457;old/a.dat;04.03.2024 09:15;'=Pump\r\n;;;\r\n";
    let american = "\u{feff}file\tcommon.date\tcommon.title\tmeasurement.overlap\nold/a.dat\t3/4/24 9:15 AM\t=Pump\t1.23E-01\n\
        old/b.dat\t12/31/23 11:59 PM\tPrüf;stand 2\t1234.5\nold/c.dat\t45371\t007\t0\n";
    let windows_1252: Vec<u8> = german.chars().map(|c| c as u8).collect();
    let typed = "file, common.title\nold/b.dat, Prüf;stand 2\nold/c.dat, 007\n";
    for sheet in [windows_1252, typed.into(), american.encode_utf16().flat_map(u16::to_le_bytes).collect()] {
        let sandbox = archive();
        sandbox.write("sheet.csv", sheet);
        let before = contents(&sandbox);
        sandbox.expect(0, "set --from sheet.csv -o new");
        sandbox.expect(0, "set --from sheet.csv --in-place");
        assert!([0, 2].iter().all(|&at| contents(&sandbox)[at] == before[at]));
        sandbox.write("b.dat", &before[1]);
        assert_eq!(sandbox.expect(1, "diff b.dat old/b.dat").out, "measurement.title: Prüf;stand -> Prüf;stand 2\n");
        sandbox.expect(0, "diff new/b.dat old/b.dat");
    }
}

#[test]
fn one_bad_cell_stops_the_whole_table_and_is_named() {
    let sandbox = archive();
    let before = contents(&sandbox);
    for (column, cell, words) in [
        ("common.date", "05/06/2024", "may be 2024-06-05"),
        ("measurement.overlap", "1235", "rounded"),
        ("measurement.overlap", "", "the cell is empty"),
        ("common.title", "#NAME?", "a spreadsheet's error"),
        ("channels.0.coupling", "acdc", "acdc"),
        ("measurement.line_count", "3", "no such field"),
    ] {
        sandbox.write("sheet.csv", format!("file,header.year,{column}\nold/a.dat,1999\nold/b.dat,2023,{cell}\n"));
        let message = sandbox.expect(2, "set --from sheet.csv --in-place").err;
        assert!(message.contains(&format!("row 3, column {column}")) && message.contains(words), "{message}");
        assert!(contents(&sandbox) == before, "{cell}");
    }
}

#[test]
fn fields_and_records_are_copied_and_clocks_shifted() {
    let sandbox = archive();
    sandbox.expect(0, "set old/a.dat channels.0.coupling=ac channels.0.window.kind=hanning -i");
    sandbox.expect(0, "set old/b.dat --copy-from old/a.dat --field channels.0 common.title -i");
    sandbox.expect(0, "set old/b.dat --shift-dates=1h30m -i");
    let rows = table(&sandbox, &format!("{COLUMNS} channels.0.window.kind"));
    assert!(rows.contains("old/b.dat,'=Pump,2024-01-01 01:29:00,1234.5,ac,hanning\n"), "{rows}");
}

#[test]
fn scrub_clears_a_serial_number_wherever_it_stands() {
    let sandbox = archive();
    sandbox.expect(0, "set old/a.dat common.serial=US4711 common.title=Rig_us4711 -i");
    sandbox.expect(0, "scrub old -o shared");
    assert_eq!(sandbox.expect(0, "get shared/a.dat common.title").out, "Rig_xxxxxx\n");
    sandbox.expect(0, "scrub old --titles --dates -i");
    assert!(table(&sandbox, "--field common.title common.serial common.date").contains("a.dat,,,2000-01-01 00:00:00"));
}

#[test]
fn a_change_of_the_last_digit_is_no_rounding() {
    let sandbox = sandbox();
    for (path, old, new) in [
        ("common.serial", "31204567", "31204568"),
        ("common.serial", "31204567", "31204566"),
        ("common.title", "20240301", "20240302"),
        ("common.title", "123456789012345678", "123456789012345679"),
        ("measurement.center_frequency", "1420405751.0", "1420405752.0"),
        ("measurement.center_frequency", "1420405751.0", "1420405750"),
        ("measurement.center_frequency", "1234.5678", "1234.5679"),
    ] {
        sandbox.expect(0, &format!("set a.dat {path}={old} -i"));
        sandbox.write("sheet.csv", format!("file,{path}\na.dat,{new}\n"));
        sandbox.expect(0, "set --from sheet.csv -i");
        assert!(sandbox.expect(0, &format!("get a.dat {path}")).out.starts_with(new), "{new}");
    }
}

#[test]
fn a_table_may_have_decomposed_accents_and_the_users_own_columns() {
    let sandbox = sandbox();
    sandbox.write("pr\u{fc}f.dat", sandbox.read("a.dat"));
    let headings = "Checked by,file,Comments,common.title,No.";
    sandbox.write("sheet.csv", format!("{headings}\nJo,pru\u{308}f.dat,was wrong,Pru\u{308}fstand,1\n"));
    let message = sandbox.expect(0, "set --from sheet.csv -i").err;
    assert!(
        message.contains("name no field: Checked by, No.") && message.contains("name no field: Comments"),
        "{message}"
    );
    let file = labfmt::File::read(sandbox.path("pr\u{fc}f.dat")).unwrap();
    assert_eq!(file.get("common.title").unwrap().value.to_string(), "Pr\u{fc}fstand");

    sandbox.write("sheet.csv", "file,header.year,common.titel\na.dat,1999,Pump\n");
    assert!(sandbox.expect(2, "set --from sheet.csv -i").err.contains("common.title"));
}
