//! `identify` finds a quantiser's ports and its scale rule.

use crate::{
    diagnosis::{MX, log, with_scale},
    support::vecgen,
};

#[test]
fn long_run_identify_finds_the_ports_and_the_scale_rule() {
    for (flags, found) in [
        ("--rule rne --scaling even", "scaling: even\nrule: rne\n"),
        (
            "--from bf16 --bits 5 --rule sr-compare --scaling rceil --flush inputs",
            "scaling: rceil\nrule: sr-compare\nbits: 5\n",
        ),
        ("--rule rne --scaling torchao", "scaling: torchao\n"),
        ("--bits 8 --scaling given --nan signed", "nan: signed\n"),
    ] {
        let flags = format!("--to e2m1 --block 4 {flags}");
        let probes = vecgen(&format!("gen {flags} --suite probe --format testfloat"), "").stdout;
        vecgen("identify --to e2m1 --block 4", probes).gives(0, found);
    }
    // Its first words are narrow enough for another r.
    let probes = vecgen("gen --to e4m3 --block 4 --bits 8 --suite probe --format testfloat", "");
    vecgen("identify --to e4m3 --block 4", probes.stdout).gives(0, "bits: 8\n");
    let te = vecgen("gen --profile nvfp4-te --suite random --count 2000", "").stdout;
    vecgen("identify", te).gives(0, "Matches the profile nvfp4-te");
    let faulty = log(MX, with_scale(|b| ((f64::from(b) / 6.0).log2().floor() + 127.0) as i32));
    vecgen("identify --to e2m1 --block 4", faulty).gives(1, "No spec fits");
}
