//! What the tests share.

use std::{
    fs,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

use sha2::{Digest, Sha256};
use tempfile::TempDir;

pub const VECGEN: &str = env!("CARGO_BIN_EXE_vecgen");

/// A folder in which to run `vecgen`.
pub struct Folder(TempDir);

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
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn names(&self) -> Vec<String> {
        names_in(self.0.path())
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(VECGEN);
        command.args(arguments.split_whitespace()).current_dir(self.0.path()).stdin(Stdio::null());
        command
    }

    /// Runs a shell script that must succeed, with `vecgen` on its PATH, and gives its output.
    #[track_caller]
    pub fn shell(&self, script: &str) -> String {
        let folder = Path::new(VECGEN).parent().unwrap().display();
        let mut shell = Command::new("sh");
        shell.args(["-ec", script]).current_dir(self.0.path());
        let output = shell
            .env("PATH", format!("{folder}:{}", std::env::var("PATH").unwrap()))
            .output()
            .unwrap();
        assert!(output.status.success(), "{script}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    /// The standard output of a run that must succeed.
    #[track_caller]
    pub fn run(&self, arguments: &str) -> Vec<u8> {
        let output = self.command(arguments).output().unwrap();
        assert!(
            output.status.success(),
            "{arguments}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        output.stdout
    }

    /// Expects exit 2, no result, and a message with each of `words`.
    #[track_caller]
    pub fn refuses(&self, arguments: &str, words: &[&str]) {
        let output = self.command(arguments).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!(
            (output.status.code(), output.stdout.len()),
            (Some(2), 0),
            "{arguments}: {message}"
        );
        assert!(words.iter().all(|word| message.contains(word)), "{arguments}: {message}");
    }
}

pub fn names_in(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap();
    let mut names: Vec<_> =
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

pub fn in_crate(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn sha256(bytes: impl AsRef<[u8]>) -> String {
    format!("{:x}", Sha256::digest(bytes))
}

/// Fails unless the folder's `SHA256SUMS` is right, and gives the names that it lists.
pub fn check_manifest(folder: &Path) -> Vec<String> {
    let manifest = fs::read_to_string(folder.join("SHA256SUMS")).unwrap();
    let check = |line: &str| {
        let (sum, name) = line.split_once("  ").unwrap();
        assert_eq!(
            sha256(fs::read(folder.join(name)).unwrap()),
            sum,
            "{name} differs from the manifest"
        );
        name.to_owned()
    };
    manifest.lines().map(check).collect()
}
