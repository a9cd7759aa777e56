//! A test's report as JUnit XML, which CI servers show.

use std::io::{self, Write};

use crate::operations::testing::TestReport;

/// One test case for each file. A failure's message is its group's cause.
pub fn write(out: &mut dyn Write, format: &str, report: &TestReport) -> io::Result<()> {
    let tests = report.files.len();
    let failures = report.files.iter().filter(|file| file.failure.is_some()).count();
    let skipped = report.files.iter().filter(|file| file.skipped).count();
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<testsuites tests="{tests}" failures="{failures}">"#)?;
    writeln!(
        out,
        r#"<testsuite name="labfmt {format}" tests="{tests}" failures="{failures}" errors="0" skipped="{skipped}">"#
    )?;
    for file in &report.files {
        write!(out, r#"<testcase classname="{format}" name="{}">"#, text(&file.name))?;
        if let Some((failure, group)) = file.failure.as_ref().zip(file.group) {
            let group = &report.groups[group];
            write!(out, r#"<failure type="{}" message="{}">"#, failure.symptom, text(&group.summary))?;
            writeln!(out, "{}", text(&failure.to_string()))?;
            group.to_string().lines().try_for_each(|line| writeln!(out, "{}", text(line)))?;
            write!(out, "</failure>")?;
        } else if file.skipped {
            write!(out, "<skipped/>")?;
        }
        writeln!(out, "</testcase>")?;
    }
    writeln!(out, "</testsuite>\n</testsuites>")
}

/// XML has no place for control characters, even as entities, or for two code points that are no characters.
fn text(raw: &str) -> String {
    let plain = crate::escaped(raw).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    plain.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
