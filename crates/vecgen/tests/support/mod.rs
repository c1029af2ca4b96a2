//! Runs the real binary in a scratch folder.

#![allow(dead_code, reason = "each test crate uses a part of this")]

use std::{
    env, fs,
    path::{Path, PathBuf},
    process::{Command, Output, Stdio},
};

pub const VECGEN: &str = env!("CARGO_BIN_EXE_vecgen");

pub fn in_crate(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// One run in a folder of its own.
pub fn vecgen(arguments: &str, input: impl AsRef<[u8]>) -> Run {
    Folder::new().vecgen(arguments, input)
}

/// How a command ended.
#[derive(Debug)]
#[must_use]
pub struct Run {
    /// −1 if a signal ended it.
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
    command: String,
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
        Self::new(format!("{command:?}"), &output)
    }

    fn new(command: String, output: &Output) -> Self {
        let [stdout, stderr] =
            [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it).into_owned());
        Self { code: output.status.code().unwrap_or(-1), stdout, stderr, command }
    }

    /// Asserts the exit code, and that one of the two streams has `words`.
    #[track_caller]
    pub fn gives(&self, code: i32, words: &str) {
        let Self { code: got, stdout, stderr, command } = self;
        assert!(
            *got == code && (stdout.contains(words) || stderr.contains(words)),
            "wanted exit {code} and `{words}` from {command}, got {got}\n{stdout}\n{stderr}"
        );
    }

    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}

/// A folder to run in. Arguments are split at spaces.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn names(&self) -> Vec<String> {
        names_in(self.0.path())
    }

    /// Failing simulations keep their files, so `TMPDIR` is this folder too.
    pub fn program(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.0).env("TMPDIR", self.0.path()).stdin(Stdio::null());
        command
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = self.program(VECGEN);
        command.args(arguments.split_whitespace());
        command
    }

    pub fn vecgen(&self, arguments: &str, input: impl AsRef<[u8]>) -> Run {
        let mut command = assert_cmd::Command::from_std(self.command(arguments));
        Run::new(
            format!("vecgen {arguments}"),
            &command.write_stdin(input.as_ref()).output().unwrap(),
        )
    }

    /// The standard output of a run that must succeed.
    #[track_caller]
    pub fn run(&self, arguments: &str) -> Vec<u8> {
        let output = self.command(arguments).output().unwrap();
        Run::new(arguments.to_owned(), &output).gives(0, "");
        output.stdout
    }

    /// Expects exit 2, no result, and a message with each of `words`.
    #[track_caller]
    pub fn refuses(&self, arguments: &str, words: &[&str]) {
        let run = self.vecgen(arguments, "");
        assert_eq!((run.code, &*run.stdout), (2, ""), "{run:?}");
        assert!(words.iter().all(|word| run.stderr.contains(word)), "{run:?}");
    }

    /// Runs a shell script with `vecgen` on its PATH.
    pub fn script(&self, script: &str) -> Run {
        let folder = Path::new(VECGEN).parent().unwrap().display();
        let path = format!("{folder}:{}", env::var("PATH").unwrap());
        Run::of(self.program("sh").args(["-ec", script]).env("PATH", path))
    }

    /// The standard output of a script that must succeed.
    #[track_caller]
    pub fn shell(&self, script: &str) -> String {
        let run = self.script(script);
        run.gives(0, "");
        run.stdout
    }
}

pub fn names_in(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap();
    let mut names: Vec<_> =
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}
