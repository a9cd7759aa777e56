//! What the command supplies to the library's operations.

use crate::cli::output::{self, counted};
use crate::cli::{interrupt, mapping};
use crate::operations::{Host, Mapper, Progress, Task};

/// The command as a host: it draws progress bars, maps files and tidies up after a signal.
pub struct Terminal;

impl Host for Terminal {
    fn progress(&self, task: Task<'_>) -> Box<dyn Progress> {
        Box::new(match task {
            Task::Files(count) => output::Progress::steps(counted(count, "file"), count),
            Task::Points { source, total } => output::Progress::steps(source.display(), total),
            Task::Writing(path) => output::Progress::bytes(path.display()),
            Task::Failures(count) => output::Progress::steps(format!("causes of {}", counted(count, "failure")), count),
            Task::Reducing(path) => output::Progress::runs(path.display()),
        })
    }

    fn mapper(&self) -> Option<Mapper> {
        mapping::has_room().then_some(mapping::map)
    }

    fn has_standard_input(&self) -> bool {
        true
    }

    fn before_writing(&self) {
        interrupt::watch();
    }

    fn after_writing(&self) {
        mapping::ensure_whole();
    }
}
