//! What several test modules need.

use std::io::{self, Cursor, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use labfmt::{ByteOrder, Field, File, Format, Trace};

/// Real files, and made ones with their values. Tests that call this are `#[ignore]`d.
pub fn corpus(name: &str) -> PathBuf {
    let folder = std::env::var_os("LABFMT_CORPUS").expect("set LABFMT_CORPUS to the corpus folder");
    Path::new(&folder).join(name)
}

/// A number from the environment, which makes a longer or a different run.
pub fn setting(name: &str, default: u32) -> u32 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

/// Bytes laid out by hand, to test records against documented offsets.
#[derive(Default)]
pub struct Layout(pub Vec<u8>);

impl Layout {
    pub fn put(&mut self, offset: usize, bytes: impl AsRef<[u8]>) -> &mut Self {
        let bytes = bytes.as_ref();
        self.0.resize(self.0.len().max(offset + bytes.len()), 0);
        self.0[offset..offset + bytes.len()].copy_from_slice(bytes);
        self
    }

    /// Puts a value of its own at each field's documented offset, parses, and asserts that each
    /// field is there and has that value. `numbers` lists `i16`, `i32`, `f32` and `f64` fields.
    #[track_caller]
    pub fn marked(
        &mut self,
        format: Format,
        order: ByteOrder,
        numbers: &[&[(&str, usize)]; 4],
        texts: &[(&str, usize, usize)],
    ) -> File {
        let mut expected = Vec::new();
        for (kind, &(path, offset)) in
            numbers.iter().enumerate().flat_map(|(kind, fields)| fields.iter().map(move |field| (kind, field)))
        {
            let mark = 1001 + expected.len() as i16;
            let float = 1001.5 + expected.len() as f64;
            let (mut bytes, shown) = match kind {
                0 => (mark.to_le_bytes().to_vec(), mark.to_string()),
                1 => (i32::from(mark).to_le_bytes().to_vec(), mark.to_string()),
                2 => ((float as f32).to_le_bytes().to_vec(), float.to_string()),
                _ => (float.to_le_bytes().to_vec(), float.to_string()),
            };
            if order == ByteOrder::Big {
                bytes.reverse();
            }
            self.put(offset, &bytes);
            expected.push((path, offset, bytes.len(), shown));
        }
        for &(path, offset, size) in texts {
            let text = format!("{:_<size$}", expected.len());
            self.put(offset, &text);
            expected.push((path, offset, size, text));
        }
        let file = File::parse_as(self.0.clone(), format, None).unwrap();
        for (path, offset, size, shown) in expected {
            assert_fields(&file, &[(path, offset as u64, size as u64, &shown)]);
        }
        assert!(file.to_bytes().unwrap() == self.0, "the marked file does not round-trip");
        file
    }
}

/// Asserts each field's offset, size and displayed value.
#[track_caller]
pub fn assert_fields(file: &File, expected: &[(&str, u64, u64, &str)]) {
    for &(path, offset, size, value) in expected {
        let field = file.get(path).unwrap();
        assert_eq!((path, field.offset, field.size, field.value.to_string().as_str()), (path, offset, size, value));
    }
}

pub fn fields(file: &File) -> Vec<Field> {
    let mut fields = Vec::new();
    file.visit_fields("", |field| {
        fields.push(field);
        Ok(())
    })
    .unwrap();
    fields
}

/// Every number of every point.
pub fn numbers(trace: &Trace) -> Vec<f64> {
    let mut numbers = vec![0.0; trace.len() * trace.columns()];
    trace.read_columns_into(0, &mut numbers).unwrap();
    numbers
}

#[track_caller]
pub fn assert_close(found: &[f64], expected: &[f64], tolerance: f64, what: &str) {
    assert_eq!(found.len(), expected.len(), "{what}: lengths");
    for (index, (a, b)) in found.iter().zip(expected).enumerate() {
        assert!(
            a == b || (a - b).abs() <= tolerance || a.is_nan() && b.is_nan(),
            "{what}[{index}]: {a:?}, expected {b:?}"
        );
    }
}

/// The findings, as `severity[code] path`.
pub fn findings(file: impl Into<File>) -> Vec<String> {
    file.into()
        .check()
        .iter()
        .map(|finding| format!("{}[{}] {}", finding.severity, finding.code, finding.path))
        .collect()
}

/// Asserts that `outcome` is an error whose message contains `words`.
#[track_caller]
pub fn assert_refused<T>(outcome: labfmt::Result<T>, words: &str) {
    let message = outcome.err().unwrap_or_else(|| panic!("expected an error with {words:?}")).to_string();
    assert!(message.contains(words), "expected {words:?} in {message:?}");
}

pub fn dump(file: impl Into<File>) -> String {
    let mut json = Vec::new();
    file.into().dump(&mut json).unwrap();
    String::from_utf8(json).unwrap()
}

/// Compares with `snapshots/NAME.snap`.
#[track_caller]
pub fn snapshot(name: &str, text: &str) {
    let settings = &mut insta::Settings::clone_current();
    settings.set_snapshot_path(Path::new(env!("CARGO_MANIFEST_DIR")).join("snapshots"));
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(name, text));
}

/// A disk that dies at write number `budget`, after taking `torn` bytes of it.
pub struct FailingSink {
    pub disk: Cursor<Vec<u8>>,
    pub budget: usize,
    pub torn: usize,
    pub has_failed: bool,
}

impl FailingSink {
    /// With `tear`, the fatal write lands in part if it grows the file, as on a full disk.
    pub fn new(bytes: Vec<u8>, budget: usize, tear: bool) -> Self {
        Self { disk: Cursor::new(bytes), budget, torn: if tear { 37 } else { 0 }, has_failed: false }
    }
}

impl Write for FailingSink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.budget > 0 {
            self.budget -= 1;
            return self.disk.write(bytes);
        }
        if !self.has_failed && self.disk.position() as usize + bytes.len() > self.disk.get_ref().len() {
            self.disk.write_all(&bytes[..self.torn.min(bytes.len() / 2)])?;
        }
        self.has_failed = true;
        Err(io::ErrorKind::StorageFull.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for FailingSink {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.disk.seek(to)
    }
}

impl io::Read for FailingSink {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.disk.read(buffer)
    }
}

/// Starts a program that was built with these tests, through the emulator if they run under one.
pub fn program(path: impl AsRef<Path>) -> Command {
    let runner = std::env::var("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER").ok();
    let runner = runner.filter(|_| cfg!(target_arch = "aarch64")).unwrap_or_default();
    let mut words = runner.split_whitespace().map(Path::new).chain([path.as_ref()]);
    let mut command = Command::new(words.next().unwrap());
    command.args(words);
    command
}

/// A temporary folder to run the command in.
pub struct Sandbox(tempfile::TempDir);

#[derive(Debug)]
pub struct Run {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = program(env!("CARGO_BIN_EXE_labfmt"));
        command.args(args).current_dir(self.0.path());
        command
    }

    pub fn run(&self, args: &[&str]) -> Run {
        let output = self.command(args).output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Run { code: output.status.code().expect("it ended without a signal"), out, err }
    }

    /// Runs a command line whose arguments have no blanks, and asserts its exit code.
    #[track_caller]
    pub fn expect(&self, code: i32, line: &str) -> Run {
        let run = self.run(&line.split_whitespace().collect::<Vec<_>>());
        assert_eq!(run.code, code, "labfmt {line}: {run:#?}");
        run
    }
}

/// Runs a reader from `tests/peers` and returns the JSON that it prints. Tests that call this are `#[ignore]`d.
#[track_caller]
pub fn peer(script: &str, args: &[&std::ffi::OsStr]) -> serde_json::Value {
    let python =
        std::env::var_os("LABFMT_PYTHON").expect("set LABFMT_PYTHON to a Python with tests/peers/requirements.txt");
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/peers").join(script);
    let output = Command::new(python).arg(script).args(args).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

/// A disk of any size that keeps only the first bytes of each write, by offset.
#[derive(Default)]
pub struct Sparse {
    pub position: u64,
    pub heads: std::collections::BTreeMap<u64, Vec<u8>>,
}

impl Write for Sparse {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.heads.insert(self.position, bytes[..bytes.len().min(64)].to_vec());
        self.position += bytes.len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for Sparse {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = if let SeekFrom::Start(offset) = to { offset } else { self.position };
        Ok(self.position)
    }
}
