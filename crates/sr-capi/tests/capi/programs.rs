//! boundary.c, built against each library.

use std::{fs, process::Command};

use tempfile::TempDir;

use crate::tools::{in_crate, library_folder, run};

/// A folder with the program, `boundary`, and the spec file that it opens.
fn build(compiler: &str, language: &[&str], library: &str) -> TempDir {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("spec.yaml"), "to: e5m2\nbits: 9\n").unwrap();
    run(Command::new(compiler)
        .args(["-g", "-Wall", "-Wextra", "-pedantic", "-Werror", "-I"])
        .arg(in_crate("include"))
        .args(language)
        .arg(in_crate("tests/capi/boundary.c"))
        .args(["-x", "none"])
        .arg(library_folder().join(library))
        .args(["-lpthread", "-ldl", "-lm", "-o", "boundary"])
        .current_dir(&folder));
    folder
}

#[test]
#[ignore = "needs gcc and valgrind"]
fn c_with_the_static_library_is_clean_under_valgrind() {
    let folder = build("gcc", &["-std=c99"], "libsr_capi.a");
    let printed = run(Command::new("valgrind")
        .args(["--quiet", "--error-exitcode=1", "--leak-check=full", "./boundary"])
        .current_dir(&folder));
    assert_eq!(printed, "every check held\n");
}

#[test]
#[ignore = "needs g++"]
fn cpp_with_the_shared_library() {
    let folder = build("g++", &["-std=c++11", "-x", "c++"], "libsr_capi.so");
    let printed = run(Command::new(folder.path().join("boundary")).current_dir(&folder));
    assert_eq!(printed, "every check held\n");
}
