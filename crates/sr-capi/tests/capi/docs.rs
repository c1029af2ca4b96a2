//! Runs every snippet in docs/c.md.

use std::{fs, process::Command};

use tempfile::TempDir;

use crate::tools::{in_crate, library_folder, run};

#[test]
#[ignore = "needs gcc and Verilator"]
fn the_snippets_run_and_print_what_the_page_shows() {
    let page = fs::read_to_string(in_crate("../../docs/c.md")).unwrap();
    let blocks = page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap());
    let (mut script, mut shown) = (String::new(), Vec::new());
    for (language, text) in blocks {
        let is_in = |example| fs::read_to_string(in_crate(example)).unwrap().contains(text);
        match language {
            "sh" => script += text,
            "text" => shown.push(text),
            "c" => assert!(is_in("examples/convert.c"), "not in the example:\n{text}"),
            "systemverilog" => assert!(is_in("examples/convert.sv"), "not in the example:\n{text}"),
            _ => panic!("nothing runs a snippet in {language:?}"),
        }
    }

    // The tests' own build stands in for a release build, which `ci/package` tries.
    let (build, libraries) = ("cargo build --release -p sr-capi", "$PWD/target/release");
    assert!(script.contains(build) && script.contains(libraries));
    let script = script.replace(build, "").replace(libraries, "$LIBRARIES");

    // The page starts in the checkout, then works in a temporary folder, with the reader's design.
    let folder = TempDir::new().unwrap();
    let spec = "{to: e4m3, bits: 16, overflow: saturate}".parse().unwrap();
    let design = folder.path().join("sr_convert.sv");
    fs::write(&design, sr_hw::Converter::new(&spec).rtl()).unwrap();
    let printed = run(Command::new("bash")
        .args(["-euc", &script])
        .env("DESIGN", design)
        .env("TMPDIR", folder.path())
        .env("MAKEFLAGS", "OPT_FAST=-O0 OPT_GLOBAL=-O0")
        .env("LIBRARIES", library_folder())
        .current_dir(in_crate("../..")));
    assert!(!shown.is_empty());
    for text in shown {
        assert!(printed.contains(text), "the page shows\n{text}but the snippets print\n{printed}");
    }
}
