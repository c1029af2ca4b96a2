//! A flag whose value may be left out does not take the word after it for that value.

mod support;

use support::Folder;

#[test]
fn relu_takes_a_truth_value_and_leaves_any_other_word() {
    let folder = Folder::new();
    // −1 gives +0 under relu.
    folder.write("relu.log", "bf800000 00\n");
    for (flags, code, verdict) in [
        ("--relu relu.log", 0, "PASS"),
        ("relu.log --relu", 0, "PASS"),
        ("--relu true relu.log", 0, "PASS"),
        ("--relu --any-nan relu.log", 0, "PASS"),
        ("--relu false relu.log", 1, "FAIL"),
        ("--relu OFF relu.log", 1, "FAIL"),
        ("--relu=false relu.log", 1, "FAIL"),
        ("--relu=maybe relu.log", 2, "unknown truth value"),
        ("--relu missing.log", 2, "missing.log"),
    ] {
        folder.vecgen(&format!("check --to e4m3 --rule rne {flags}"), "").gives(code, verdict);
    }
    folder.vecgen("explain --to e4m3 --rule rne --relu -1", "").gives(0, "result       0x00 = 0");
}

#[test]
fn keep_with_a_number_is_the_key_of_a_dot_product() {
    let explain = "explain --op dot --terms 1 --a fp16 --to fp16 --rule rne";
    for (keep, result) in
        [("", "0x3f00 = 1.75"), ("--keep 2", "0x3e00 = 1.5"), ("--keep=1", "0x3c00 = 1")]
    {
        Folder::new().vecgen(&format!("{explain} {keep} 1.75 1 0"), "").gives(0, result);
    }
}

#[test]
fn keep_alone_is_still_the_switch_that_keeps_a_runs_files() {
    let folder = Folder::new();
    for flags in ["--keep missing.sv", "missing.sv --keep", "--keep --count 1 missing.sv"] {
        folder.refuses(&format!("sim --to e4m3 --rule rne {flags}"), &["missing.sv"]);
    }
}
