//! Any unit by its signature, from C and from C++.

use std::process::Command;

use tempfile::TempDir;

use crate::tools::{in_crate, library_folder, run};

#[test]
#[ignore = "needs gcc, g++ and valgrind"]
fn every_call_holds_and_is_clean_under_valgrind() {
    let folder = TempDir::new().unwrap();
    let compiler = |name| {
        let mut command = Command::new(name);
        command.args(["-g", "-Wall", "-Wextra", "-pedantic", "-Werror", "-I"]);
        command.arg(in_crate("include")).current_dir(&folder);
        command
    };
    let source = in_crate("tests/capi/units.c");
    run(compiler("g++").args(["-std=c++11", "-fsyntax-only", "-x", "c++"]).arg(&source));
    run(compiler("gcc").args([source, library_folder().join("libsr_capi.a")]).args([
        "-std=c99",
        "-lpthread",
        "-ldl",
        "-lm",
        "-o",
        "units",
    ]));
    let printed = run(Command::new("valgrind")
        .args(["--quiet", "--error-exitcode=1", "--leak-check=full", "./units"])
        .current_dir(&folder));
    assert_eq!(printed, "every check held\n");
}
