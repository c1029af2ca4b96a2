//! `vecgen explain`.

use crate::support::{Folder, vecgen};

const EXPLAIN: &str = "explain --to e4m3 --bits 16";

#[test]
fn a_value_and_its_bits_get_the_same_account() {
    let run = vecgen(&format!("{EXPLAIN} 1.0625 32768"), "");
    for words in ["0x38 = 1\n", "0x39 = 1.125", "threshold    0x8000", "01001|0000000000000000"] {
        run.gives(0, words);
    }
    for inputs in ["0x3f880000 0x8000", "17/16 0b1000000000000000", "1.0625"] {
        assert_eq!(vecgen(&format!("{EXPLAIN} {inputs}"), "").stdout, run.stdout, "{inputs}");
    }
}

#[test]
fn the_probability_stands_beside_the_ideal_one() {
    let run = vecgen(&format!("{EXPLAIN} 1/3"), "");
    for words in ["does not hold 1/3", "21845/2^15", "ideal SR: 699051/2^20", "0x5556"] {
        run.gives(0, words);
    }
}

#[test]
fn special_and_packed_inputs_are_explained() {
    vecgen(&format!("{EXPLAIN} -inf"), "").gives(0, "0xff = NaN, flags 10 (invalid)");
    vecgen(&format!("{EXPLAIN} 500"), "").gives(0, "480, which becomes 0x7f = NaN");
    vecgen("explain --profile blackwell-bf16x2 1.001,2 0xdf3b", "").gives(0, "0x40003f81");
}

#[test]
fn the_waveform_has_the_wires_of_the_trace() {
    let folder = Folder::new();
    folder.run(&format!("{EXPLAIN} 1.0625 0x8000 --vcd wires.vcd"));
    let vcd = String::from_utf8(folder.read("wires.vcd")).unwrap();
    let declaration = vcd.lines().find(|line| line.contains(" sum ")).unwrap();
    let code = declaration.split(' ').nth(3).unwrap();
    assert!(vcd.contains(&format!("b010010000000000000000 {code}\n")), "{vcd}");
}

#[test]
fn unusable_input_is_named() {
    let folder = Folder::new();
    folder.refuses(&format!("{EXPLAIN} one"), &["`one` is no input"]);
    folder.refuses(&format!("{EXPLAIN} 1/0"), &["1/0"]);
    folder.refuses(&format!("{EXPLAIN} 1 0x10000"), &["wider than its 16 bits"]);
    folder.refuses(&format!("{EXPLAIN} 0x13f880000"), &["wider than its 32 bits"]);
}

#[test]
fn an_operation_shows_its_exact_result() {
    let run = vecgen("explain --op add --to fp16 --bits 4 1 0x8001", "");
    for words in ["exact        0.99999994", "threshold    0x1:", "result       0x3c00", "gap "] {
        run.gives(0, words);
    }
    vecgen("explain 2 -3 -inf --op fma --to fp16 --rule rne", "").gives(0, "0xfc00 = -inf");
    vecgen("explain --profile graphcore-ipu-fp16-add 1 0x0001 0x1fff", "")
        .gives(0, "via          binary32 0x3f800000 = 1, flags inexact");
    vecgen("explain --from binary64 --to binary32 1/3", "").gives(0, "0x3fd5555555555555");
    let folder = Folder::new();
    folder.refuses("explain --op mul --to fp16 1", &["B is missing; give A B R"]);
    folder.refuses("explain --op mul --to fp16 1 2 3 4", &["too many inputs"]);
    folder.refuses("explain --op mul --to fp16 1 2 --vdc", &["unexpected argument `--vdc`"]);
    folder.refuses("explain --op mul --to e4m3 inf 1", &["e4m3 has no inf"]);
}
