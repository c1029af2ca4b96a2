//! Any unit by its signature, from C, C++ and SystemVerilog.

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

#[test]
#[ignore = "needs Verilator"]
fn the_dpi_example_adds_on_each_side_of_the_threshold() {
    let folder = TempDir::new().unwrap();
    run(Command::new("verilator")
        .args(["--binary", "--top-module", "add"])
        .args(["-MAKEFLAGS", "OPT_FAST=-O0 OPT_GLOBAL=-O0"])
        .args(["include/sr_capi_pkg.sv", "examples/add.sv"].map(in_crate))
        .arg(library_folder().join("libsr_capi.a"))
        .current_dir(&folder));
    let printed = run(&mut Command::new(folder.path().join("obj_dir/Vadd")));
    assert!(printed.starts_with("r=0 y=3bff\nr=1 y=3c00\ny=-189\n"), "{printed}");
}

#[test]
fn the_manuals_excerpts_are_from_the_examples() {
    let read = |path| std::fs::read_to_string(in_crate(path)).unwrap();
    let (page, examples) =
        (read("../../docs/c.md"), read("examples/add.c") + &read("examples/add.sv"));
    let excerpts: Vec<_> = page.split("~~~").skip(1).step_by(2).collect();
    assert!(!excerpts.is_empty());
    for excerpt in excerpts {
        assert!(examples.contains(excerpt.split_once('\n').unwrap().1), "{excerpt}");
    }
}
