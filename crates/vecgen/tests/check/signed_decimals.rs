//! Logs of two's complement ports, as `%d` prints them.

use crate::support::Folder;

const SPEC: &str = "--from sfix8_En4 --to int4 --rule rdn";

#[test]
fn a_negative_decimal_is_its_twos_complement_code() {
    // −1.75 rounds down to −2, −0.0625 to −1, and 1.75 to 1.
    let log = |last| format!("x=-28 y=-2\nx=-1 y=-1\nx=28 y=1\nx=-128 y={last}\n");
    let folder = Folder::new();
    folder.vecgen(&format!("check {SPEC} --decimal"), log(-8)).gives(0, "PASS: 4 vectors");
    folder.vecgen(&format!("check {SPEC} --decimal"), log(-7)).gives(1, "1 of 4 vectors wrong");
    folder.vecgen(&format!("check {SPEC} --decimal"), log(-9)).gives(2, "line 4");
}

#[test]
fn another_kind_of_minus_sign_is_refused() {
    for line in ["−28,−2", "28-,2-", "–28,–2"] {
        let log = format!("x,y\n28,1\n{line}\n100,6\n");
        Folder::new().vecgen(&format!("check {SPEC} --decimal"), log).gives(2, "line 3");
    }
}
