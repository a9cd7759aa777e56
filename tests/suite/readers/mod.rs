//! Testing other readers: covering sets, planted flaws, and reducing a file.

pub mod cover;
#[cfg(unix)]
mod manual;
mod planted;
#[cfg(unix)]
mod programs;
mod reducing;

use std::error::Error;
use std::path::Path;
use std::sync::OnceLock;

use labfmt::generate::{Cover, Generator};
use labfmt::operations::testing::Answer;
use labfmt::{File, Format};

use crate::support::numbers;

/// Each format's covering set is planned once for all the tests.
fn cover_of(format: Format) -> &'static Cover {
    static COVERS: [OnceLock<Cover>; Format::ALL.len()] = [const { OnceLock::new() }; Format::ALL.len()];
    COVERS[format as usize].get_or_init(|| Generator::new(format, 0).cover().unwrap())
}

fn answers(file: &File) -> Vec<Answer> {
    let answer = |trace: labfmt::Trace| {
        let mut answer = Answer::new(numbers(&trace));
        answer.x = Some((0..trace.points()).map(|point| trace.x(point)).collect());
        answer.id = Some(trace.id);
        answer
    };
    file.traces().map(answer).collect()
}

/// A reader that is right, and refuses a file with any finding.
fn sound(path: &Path) -> Result<(File, Vec<Answer>), Box<dyn Error>> {
    let file = File::open(path)?;
    if let Some(finding) = file.check().first() {
        return Err(finding.to_string().into());
    }
    let answers = answers(&file);
    Ok((file, answers))
}

/// What the fields that match `pattern` show.
fn shown(file: &File, pattern: &str) -> Vec<String> {
    file.fields(pattern).unwrap_or_default().iter().map(|field| field.value.to_string()).collect()
}

/// A crash, without the message that a panic prints.
fn crash() -> ! {
    std::panic::resume_unwind(Box::new("overflow"))
}
