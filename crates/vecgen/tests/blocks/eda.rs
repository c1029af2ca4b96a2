//! `rtl`, `sim` and `prove`, with the real tools.

use std::fs;

use sr_hw::Datapath;
use sr_spec::Profile;

use crate::support::{Folder, Run, in_crate};

const SMALL: &str = "--profile mxfp4 --from bf16 --block 4 --bits 8";

#[test]
#[ignore = "needs Icarus Verilog and Verilator"]
fn long_run_our_rtl_passes_and_is_clean() {
    let folder = Folder::new();
    for keys in [
        "--profile mxfp4",
        "--profile mi350-scaled-e2m1x2",
        "--profile mi350-scaled-e4m3",
        "--to e4m3 --from fp16 --block 3 --scaling rceil --rule rne",
        "--to binary4p2sf --from e5m2fnuz --block 2 --scaling ceil --rule rtz",
        "--to e3m2 --from binary64 --block 2 --scaling even --bits 40",
    ] {
        folder.vecgen(&format!("sim {keys} --simulator icarus"), "").gives(0, "PASS");
        folder.run(&format!("rtl {keys} -o sr_block.sv"));
        Run::of(folder.program("verilator").args(["--lint-only", "-Wall", "sr_block.sv"]))
            .gives(0, "");
    }
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn a_recipe_is_simulated_only_with_a_design() {
    let folder = Folder::new();
    folder.refuses("sim --profile nvfp4-te", &["describes a library's software"]);
    let spec = Profile::named("nvfp4-modelopt").unwrap().spec().with("block", "2").unwrap();
    folder.write("design.sv", Datapath::new(&spec).rtl());
    let design = "--block 2 design.sv --top sr_block";
    let sim = |profile| {
        folder
            .vecgen(&format!("sim --profile {profile} {design} --simulator icarus --count 150"), "")
    };
    sim("nvfp4-modelopt").gives(0, "PASS");
    sim("nvfp4-torchao").gives(1, "matches `scaling: modelopt`");
    folder.refuses(
        &format!("prove --profile nvfp4-modelopt {design}"),
        &["describes a library's software"],
    );
}

#[test]
#[ignore = "needs Yosys and Icarus Verilog"]
fn a_hand_written_quantiser_is_proved_and_its_faulty_copies_are_refuted() {
    let folder = Folder::new();
    let design = fs::read_to_string(in_crate("../sr-eda/examples/mxfp4_sr.sv")).unwrap();
    let prove = |text: &str| {
        folder.write("design.sv", text);
        folder.vecgen(&format!("prove {SMALL} design.sv --top mxfp4_sr --simulator icarus"), "")
    };
    prove(&design).gives(0, "PROVED");
    // The first is wrong in its scale alone, and the second on one block in 2^32.
    for (right, wrong) in [
        ("is_nan ? 8'hff : top", "is_nan ? 8'hfe : top"),
        ("top == 8'hff", "top == 8'hff || x[47:16] == 32'h3f81_c0de"),
    ] {
        assert!(design.contains(right));
        prove(&design.replace(right, wrong)).gives(1, "");
    }
}
