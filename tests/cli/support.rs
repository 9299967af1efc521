//! Runs the binary in a scratch folder.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

/// What a run printed, and its exit status.
#[derive(Debug)]
pub struct Run {
    pub out: String,
    pub err: String,
    pub status: i32,
}

impl Run {
    fn of(output: Output) -> Run {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        let status = output.status.code().expect("killed by a signal");
        Run { out: text(output.stdout), err: text(output.stderr), status }
    }
}

/// A scratch folder, which is the working directory of the runs made in it.
pub struct Folder(tempfile::TempDir);

impl Folder {
    /// A folder with these files, each a name and a text.
    pub fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        for (name, text) in files {
            std::fs::write(folder.path().join(name), text).unwrap();
        }
        folder
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn run(&self, arguments: &[&str]) -> Run {
        self.pipe(arguments, "")
    }

    /// Runs it in an address space of this size. A shell reads `arguments`.
    #[cfg(target_os = "linux")]
    pub fn run_within(&self, kilobytes: usize, arguments: &str) -> Run {
        let script = format!("ulimit -v {kilobytes}; exec \"$0\" {arguments}");
        let mut shell = Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_kakari")]).current_dir(self.path());
        Run::of(shell.output().unwrap())
    }

    pub fn pipe(&self, arguments: &[&str], input: impl AsRef<[u8]>) -> Run {
        let mut child = Command::new(env!("CARGO_BIN_EXE_kakari"))
            .args(arguments)
            .current_dir(self.path())
            .env("HOME", self.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref().to_vec());
        std::thread::spawn(move || stdin.write_all(&input));
        Run::of(child.wait_with_output().unwrap())
    }
}

/// The path of a file in `examples/`.
pub fn example(name: &str) -> String {
    format!("{}/examples/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// The path of a file in `tests/cases/`, such as `exact/once.pl`.
pub fn case(name: &str) -> String {
    format!("{}/tests/cases/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// The path of a file in `../shared/data`. Tests that use it are `#[ignore]`d; `.ci/run` runs them.
pub fn shared(name: &str) -> String {
    let path: PathBuf = [env!("CARGO_MANIFEST_DIR"), "../shared/data", name].iter().collect();
    assert!(path.exists(), "{} is missing", path.display());
    path.display().to_string()
}
