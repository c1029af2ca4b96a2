//! Runs `prove` with only some tools on the `PATH`.

use std::{env, fs, os::unix::fs::symlink};

use crate::{
    bench::{Bench, E4M3},
    support::Run,
};

impl Bench {
    /// Runs a command of `vecgen` with only `tools`, which must be installed.
    pub fn with_only(&self, tools: &str, line: &str) -> Run {
        let folder = self.path(&format!("only {tools}"));
        if fs::create_dir(&folder).is_ok() {
            for tool in tools.split(' ') {
                let path = env::var_os("PATH").unwrap();
                let found = env::split_paths(&path).map(|it| it.join(tool)).find(|it| it.is_file());
                symlink(found.expect(tool), folder.join(tool)).unwrap();
            }
        }
        Run::of(self.command(line).env("PATH", folder))
    }

    /// The solver's word under the examples' spec, with no simulator to set it right.
    pub fn solve(&self, design: &str) -> Run {
        self.with_only("yosys", &format!("prove {design} {E4M3}"))
    }
}
