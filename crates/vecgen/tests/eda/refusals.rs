//! Bad input, and missing tools. None of this needs a tool.

use crate::bench::Bench;

#[test]
fn a_missing_tool_says_how_to_install_it() {
    let bench = Bench::new();
    for (line, package) in [
        ("sim", "iverilog"),
        ("sim --simulator verilator", "verilator"),
        ("sim e4m3_sr.vhd --top e4m3_sr", "ghdl"),
        ("prove", "yosys"),
        ("prove e4m3_sr.sv --top e4m3_sr", "yosys"),
    ] {
        bench
            .without_tools(&format!("{line} --to e4m3"))
            .gives(2, &format!("apt install {package}"));
    }
}

#[test]
fn the_model_never_passes_in_the_name_of_a_design() {
    let bench = Bench::new();
    bench.write("empty.f", "// nothing\n");
    bench.write("empty.yaml", "{}");
    for command in ["sim --simulator icarus", "prove"] {
        for flags in ["--top mine", "-f empty.f", "--design empty.yaml", "--latency 2"] {
            bench.e4m3(&format!("{command} {flags}")).gives(2, "no source files");
        }
    }
}

#[test]
fn bad_flags_are_refused_with_the_cause() {
    let bench = Bench::new();
    bench.write("mine/run.sh", "make all");
    for (line, message) in [
        ("sim gone.sv", "cannot read `gone.sv`"),
        ("sim .", "not a regular file"),
        ("sim e4m3_sr.sv e4m3_sr.vhd", "mixes VHDL and Verilog"),
        ("sim e4m3_sr.vhd --simulator icarus", "needs --simulator ghdl"),
        ("sim --simulator ghdl", "own RTL is SystemVerilog"),
        ("sim --simulator vcs", "choose from icarus, verilator, ghdl"),
        ("sim --timeout 0", "seconds above 0"),
        ("sim --junit gone/report.xml", "gone/report.xml"),
        ("testbench -o tb --lang e", "choose from sv, vhdl, cocotb"),
        ("testbench -o tb --top a;b", "--top: `a;b` is not an HDL name"),
        ("testbench -o tb --port data_i=x", "OURS=YOURS"),
        ("testbench -o tb --port x", "lacks an `=`"),
        ("testbench -o tb --port x=a[0:31]", "not a slice"),
        ("testbench -o tb --port y=none", "only flags, in_ready and out_ready"),
        ("testbench -o tb --tie a=1),.b(0", "not a constant"),
        ("testbench -o tb --clock clk", "needs --latency N or --handshake"),
        ("testbench -o tb --latency 2 --handshake", "not both"),
        ("testbench -o tb --latency -1", "from 0 to 1000"),
        ("testbench -o tb --suite exhaustive", "use --shard"),
        ("testbench -o mine --count 1", "not a script of ours to replace"),
        ("testbench -o e4m3_sr.sv", "cannot make the folder"),
    ] {
        bench.e4m3(line).gives(2, message);
    }
    bench.run("vecgen prove --to fp16 --rule rne").gives(2, "the rule rne has none");
}

#[test]
fn a_bad_settings_file_is_refused_with_its_line() {
    let bench = Bench::new();
    for (yaml, message) in [
        ("top: a\nclk: b\n", "d.yaml:2: unknown key `clk`; choose from files,"),
        ("top: a\nTop: b\n", "d.yaml:2: duplicate key `top`"),
        ("tie:\n  a: 1\n  a: 2\n", "d.yaml:3: tie: duplicate key `a`"),
        ("files:\n  - e4m3_sr.sv\n  - gone.sv\n", "d.yaml:3: files[1]: cannot read `gone.sv`"),
        ("\nlatency: three\n", "d.yaml:2: latency: `three` is not a count"),
        ("top: [a, b]\n", "d.yaml:1: top: invalid type: sequence"),
        ("files: [[a]]\n", "expected a name, a path or a number"),
        ("- a\n", "expected a mapping of settings"),
        (&"[".repeat(1000), "nested too deeply"),
    ] {
        bench.write("d.yaml", yaml);
        bench.e4m3("testbench -o tb --design d.yaml").gives(2, message);
    }
}

#[test]
fn a_settings_file_is_read_as_an_editor_saved_it() {
    let bench = Bench::new();
    let text = "\u{feff}Top: narrow\r\nReset_Low: rst_n\r\nLatency: 3\r\nDefine: {FAST: }\r\n";
    bench.write("d.yaml", text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    bench.e4m3("testbench -o tb --design d.yaml --latency 4").gives(0, "");
    let testbench = bench.read("tb/sr_testbench.sv");
    for words in ["narrow sr_instance", ".rst_n(reset)", "LATENCY = 4;"] {
        assert!(testbench.contains(words), "{words}");
    }
    assert!(bench.read("tb/run.sh").contains("-DFAST=1"));
}
