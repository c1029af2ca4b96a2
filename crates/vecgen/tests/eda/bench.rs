//! A scratch folder that holds the examples, and commands that run in it.

use std::{fs, ops::Deref};

use crate::support::{Folder, Run, VECGEN, in_crate};

/// The spec of the examples.
pub const E4M3: &str = "--to e4m3 --bits 16 --overflow saturate";

/// The ports of a converter for that spec.
pub const PORTS: &str = "input [31:0] x, input [15:0] r, output [7:0] y, output [4:0] flags";

pub struct Bench(Folder);

impl Deref for Bench {
    type Target = Folder;

    fn deref(&self) -> &Folder {
        &self.0
    }
}

impl Bench {
    pub fn new() -> Self {
        let bench = Self(Folder::new());
        for file in in_crate("../sr-eda/examples").read_dir().unwrap().map(Result::unwrap) {
            fs::copy(file.path(), bench.path("").join(file.file_name())).unwrap();
        }
        bench
    }

    pub fn read(&self, name: &str) -> String {
        String::from_utf8(self.0.read(name)).unwrap()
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

    /// Runs a line whose words have no spaces in them.
    pub fn run(&self, line: &str) -> Run {
        let mut words = line.split_whitespace();
        let program = words.next().unwrap();
        let program = if program == "vecgen" { VECGEN } else { program };
        Run::of(self.program(program).args(words))
    }

    /// Runs a command of `vecgen` with nothing on the `PATH`.
    pub fn without_tools(&self, line: &str) -> Run {
        let mut vecgen = self.program(VECGEN);
        Run::of(vecgen.env("PATH", self.path("nothing")).args(line.split_whitespace()))
    }

    /// Runs a command of `vecgen` under the examples' spec.
    pub fn e4m3(&self, line: &str) -> Run {
        self.run(&format!("vecgen {line} {E4M3}"))
    }
}

/// The specs in `vectors/`, as flags.
pub fn published_specs() -> impl Iterator<Item = String> {
    let targets = ["fp16", "bf16", "e5m2", "e4m3", "e3m2", "e2m3", "e2m1"];
    targets
        .into_iter()
        .flat_map(|to| ["16", "exact"].map(|bits| format!("--to {to} --bits {bits}")))
}
