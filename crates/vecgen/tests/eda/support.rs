//! A scratch folder that holds the examples, and commands that run in it.

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

/// The spec of the examples.
pub const E4M3: &str = "--to e4m3 --bits 16 --overflow saturate";

/// The ports of a converter for that spec.
pub const PORTS: &str = "input [31:0] x, input [15:0] r, output [7:0] y, output [4:0] flags";

pub struct Bench(tempfile::TempDir);

impl Bench {
    pub fn new() -> Self {
        let bench = Self(tempfile::tempdir().unwrap());
        let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("../sr-eda/examples");
        for file in examples.read_dir().unwrap().map(Result::unwrap) {
            fs::copy(file.path(), bench.0.path().join(file.file_name())).unwrap();
        }
        bench
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, text: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    /// Plants a fault.
    pub fn replace(&self, name: &str, right: &str, wrong: &str) {
        let text = self.read(name);
        assert!(text.contains(right), "{name} lacks `{right}`");
        self.write(name, text.replacen(right, wrong, 1));
    }

    /// Writes `top.sv`: the module `top` with `ports`, in which `body` can use the right results,
    /// `good_y` and `good_flags`.
    pub fn wrap(&self, ports: &str, body: &str) {
        let right =
            "wire [7:0] good_y; wire [4:0] good_flags; e4m3_sr good(x, r, good_y, good_flags);";
        let example = self.read("e4m3_sr.sv");
        self.write(
            "top.sv",
            format!("module top({ports});\n{right}\n{body}\nendmodule\n{example}"),
        );
    }

    /// Failing runs keep their files, so `TMPDIR` is the scratch folder too.
    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env("TMPDIR", self.0.path());
        command
    }

    /// Runs a line whose words have no spaces in them.
    pub fn run(&self, line: &str) -> Outcome {
        let mut words = line.split_whitespace();
        let program = words.next().unwrap();
        let program = if program == "vecgen" { env!("CARGO_BIN_EXE_vecgen") } else { program };
        Outcome::of(self.command(program).args(words))
    }

    /// Runs a command of `vecgen` with nothing on the `PATH`.
    pub fn without_tools(&self, line: &str) -> Outcome {
        let mut vecgen = self.command(env!("CARGO_BIN_EXE_vecgen"));
        Outcome::of(vecgen.env("PATH", self.path("nothing")).args(line.split_whitespace()))
    }

    /// Runs a command of `vecgen` under the examples' spec.
    pub fn e4m3(&self, line: &str) -> Outcome {
        self.run(&format!("vecgen {line} {E4M3}"))
    }
}

#[derive(Debug)]
#[must_use]
pub struct Outcome {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
    command: String,
}

impl Outcome {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
        Self {
            code: output.status.code(),
            stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
            command: format!("{command:?}"),
        }
    }

    /// Asserts the exit code, and words on either stream.
    #[track_caller]
    pub fn is(&self, code: i32, words: &str) {
        let Self { stdout, stderr, command, .. } = self;
        assert!(
            self.code == Some(code) && (stdout.contains(words) || stderr.contains(words)),
            "wanted exit {code} and `{words}` from {command}, got {:?}\n{stdout}\n{stderr}",
            self.code
        );
    }

    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}

/// The specs in `vectors/`, as flags.
pub fn published_specs() -> impl Iterator<Item = String> {
    let targets = ["fp16", "bf16", "e5m2", "e4m3", "e3m2", "e2m3", "e2m1"];
    targets
        .into_iter()
        .flat_map(|to| ["16", "exact"].map(|bits| format!("--to {to} --bits {bits}")))
}
