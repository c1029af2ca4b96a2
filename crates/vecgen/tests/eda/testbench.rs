//! The testbenches, run without `vecgen`.

use crate::{
    bench::{Bench, PORTS},
    support::Run,
};

/// Spoils `tb/vectors.memh`, which holds 20 vectors, in each way that a simulator would overlook.
pub fn fails_on_every_bad_vector_file(bench: &Bench, run: impl Fn() -> Run) {
    let name = "tb/vectors.memh";
    let whole = bench.read(name);
    let last_line = whole.trim_end().rfind('\n').unwrap() + 1;
    let (head, tail) = whole.split_at(last_line);
    let header: String =
        whole.split_inclusive('\n').filter(|line| line.starts_with("//")).collect();
    for (what, text) in [
        ("empty", String::new()),
        ("only a header", header),
        ("a vector short", head.to_owned()),
        ("cut in a line", whole[..whole.len() - 2].to_owned()),
        ("a vector long", format!("{whole}{tail}")),
        ("a digit too many", format!("{head}0{tail}")),
        ("an X", format!("{head}x{}", &tail[1..])),
        ("a wrong flag", format!("{}8\n", &whole[..whole.len() - 2])),
    ] {
        bench.write(name, text);
        let outcome = run();
        assert!(outcome.code != 0 && !outcome.stdout.contains(": PASS"), "{what}: {outcome:?}");
    }
    std::fs::remove_file(bench.path(name)).unwrap();
    assert_ne!(run().code, 0);

    // Neither a missing final newline nor an editor's line ends lose a vector.
    bench.write(name, whole.trim_end().replace('\n', "\r\n").to_uppercase());
    run().gives(0, "PASS: 20 vectors");
}

const WRITE: &str = "testbench --lang sv -o tb --suite random --count 20";

#[test]
#[ignore = "needs iverilog"]
fn icarus_fails_on_every_bad_vector_file() {
    let bench = Bench::new();
    bench.e4m3(&format!("{WRITE} --top e4m3_sr")).gives(0, "run.sh");
    bench.run("iverilog -g2012 -o tb.vvp tb/sr_testbench.sv e4m3_sr.sv").gives(0, "");
    fails_on_every_bad_vector_file(&bench, || bench.run("vvp tb.vvp +vectors=tb/vectors.memh"));
}

#[test]
#[ignore = "needs verilator"]
fn verilator_fails_on_every_bad_vector_file() {
    let bench = Bench::new();
    bench.e4m3(WRITE).gives(0, "run.sh");
    bench.run("env SIMULATOR=verilator sh tb/run.sh").gives(0, "PASS: 20 vectors");
    let run = || bench.run("env tb/verilated/Vsr_testbench +vectors=tb/vectors.memh");
    fails_on_every_bad_vector_file(&bench, run);
}

#[test]
#[ignore = "needs iverilog"]
fn the_simulators_own_exit_code_tells_a_wrong_design() {
    let bench = Bench::new();
    bench.e4m3(&format!("{WRITE} --top top")).gives(0, "");
    bench.run("sh tb/run.sh").gives(2, "name the files of top");
    let right = "assign y = good_y, flags = good_flags;";
    for (ports, body, code, words) in [
        (PORTS, right, 0, "PASS"),
        (PORTS, "assign y = 'x, flags = good_flags;", 1, "got xx"),
        (PORTS, "assign y = good_y;", 1, "flags zz"),
        (PORTS, &format!("{right} initial #500 $finish;"), 1, "ended after"),
        (&PORTS.replace("[7:0] y", "[8:0] y"), right, 1, "port y is 9 bits wide, not 8"),
    ] {
        bench.wrap(ports, body);
        bench.run("sh tb/run.sh top.sv").gives(code, words);
        bench.run("vvp tb/sr_testbench.vvp +vectors=tb/vectors.memh").gives(code, words);
    }
}

#[test]
fn a_testbench_is_written_with_no_simulator_installed() {
    let bench = Bench::new();
    for (language, design, file) in [
        ("sv", "--design e4m3_sr_pipeline.yaml", "sr_testbench.sv"),
        ("vhdl", "e4m3_sr.vhd --top e4m3_sr --port x=data_i", "sr_testbench.vhd"),
        ("cocotb", "--top a --latency 2 --port x=data_i", "adapter.sv"),
    ] {
        let line = format!("testbench --to e4m3 --lang {language} -o {language} {design}");
        bench.without_tools(&line).gives(0, "wrote a testbench");
        assert!(bench.read(&format!("{language}/{file}")).contains("data_i"));
    }
}
