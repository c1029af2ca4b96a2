//! Faults of control that a plain run of vectors would pass. Each stands beside its fix.

use crate::bench::{Bench, PORTS};

const FEW: &str = "--suite random --count 400";
const HANDSHAKE: &str = "input clk, rst, in_valid, out_ready, output in_ready, out_valid";
const STAGE: &str = "top.sv --top top --handshake --reset rst";

/// One register with a handshake. `shown`, `kept` and `taken` may each spoil it.
fn stage(bench: &Bench, extra: &str, [shown, kept, taken]: [&str; 3]) {
    bench.wrap(
        &format!("{PORTS}, {HANDSHAKE}"),
        &format!(
            "reg full; reg [12:0] q; {extra}
             assign in_ready = !full || (out_valid && out_ready), out_valid = {shown};
             assign {{flags, y}} = {kept};
             always @(posedge clk) begin
               if (in_ready) {{full, q}} <= {{{taken}, good_flags, good_y}};
               if (rst) full <= 0;
             end"
        ),
    );
}

const SOUND: [&str; 3] = ["full", "q", "in_valid"];

/// Runs `sim`, and the testbench in each other language that reads Verilog.
fn simulate_each_way(bench: &Bench, line: &str, code: i32, words: &str) {
    bench.e4m3(&format!("sim {line}")).gives(code, words);
    bench.e4m3(&format!("testbench --lang cocotb -o tb {line}")).gives(0, "");
    bench.run("sh tb/run.sh").gives(code, words);
}

#[test]
#[ignore = "needs iverilog, cocotb and yosys"]
fn an_inner_word_must_be_carried_down_the_pipeline() {
    let bench = Bench::new();
    let wrap = |second_word: &str| {
        bench.wrap(
            "input clk, input [31:0] x, output [7:0] y",
            &format!(
                "reg [31:0] x_q; reg [15:0] r_q; reg [4:0] exponent; wire [7:0] late;
                 e4m3_sr second(x_q, {second_word}, late, );
                 always @(posedge clk) {{x_q, r_q, exponent, r}} <= {{x, r, good_y[7:3], r + 16'd1}};
                 assign y = {{exponent, late[2:0]}};"
            ),
        );
        bench.replace("top.sv", "wire [7:0] good_y;", "reg [15:0] r; wire [7:0] good_y;");
    };
    let line = "top.sv --top top --latency 1 --port r=r";
    wrap("r");
    simulate_each_way(&bench, &format!("{line} --count 2000"), 1, "as the word changes");
    bench.solve(line).gives(1, "It is right while its random word is held");
    wrap("r_q");
    simulate_each_way(&bench, &format!("{line} {FEW}"), 0, "held and changing in every cycle");
    bench.solve(line).gives(0, "`r` was cut free, to take any value in each cycle");
}

#[test]
#[ignore = "needs iverilog and yosys"]
fn long_run_a_word_from_before_the_input_came_is_no_word_of_its_flight() {
    let bench = Bench::new();
    for (word, code) in [("noise", 0), ("old", 1)] {
        let generator =
            "reg [15:0] noise, old; always @(posedge clk) {noise, old} <= {~noise, noise};";
        stage(&bench, "", SOUND);
        bench.replace("top.sv", "input [15:0] r, ", "");
        let wire = format!("{generator} wire [15:0] r = {word}; wire [7:0] good_y;");
        bench.replace("top.sv", "wire [7:0] good_y;", &wire);
        bench.e4m3(&format!("sim {STAGE} --port r=noise {FEW}")).gives(code, "");
        bench.solve(&format!("{STAGE} --port r=noise")).gives(code, "");
    }
}

#[test]
#[ignore = "needs iverilog, cocotb and yosys"]
fn long_run_a_start_is_tried_whenever_the_design_says_that_it_is_ready() {
    let bench = Bench::new();
    // The states are idle, busy, done and a rest; it takes a start only when idle.
    for (ready, code) in [("state == 0", 0), ("state == 0 || state == 3", 1), ("!state[0]", 1)] {
        bench.wrap(
            &format!("{PORTS}, input clk, rst, start, output in_ready, done"),
            &format!(
                "reg [1:0] state; reg [12:0] q;
                 assign {{flags, y}} = q, in_ready = {ready}, done = state == 2;
                 always @(posedge clk) begin
                   if (state == 0 && start) q <= {{good_flags, good_y}};
                   state <= rst ? 0 : state + (state != 0 || start);
                 end"
            ),
        );
        let line = "top.sv --top top --start-done --reset rst";
        let with_ready = format!("{line} --port in_ready=in_ready");
        simulate_each_way(&bench, &format!("{with_ready} {FEW}"), code, "");
        let words = ["in any cycle that in_ready allows", "a result never comes"][code as usize];
        bench.solve(&with_ready).gives(code, words);
        bench.solve(line).gives(0, "with a cycle of rest between each done and the next start");
    }
}

#[test]
#[ignore = "needs iverilog, cocotb and yosys"]
fn long_run_outputs_that_do_not_hold_are_reported_and_fail_a_strict_handshake() {
    let bench = Bench::new();
    let blink = "reg odd; always @(posedge clk) odd <= !rst && !odd;";
    let asked = "reg asked; always @(posedge clk) asked <= !rst && full && (asked ? !out_ready : out_ready);";
    for (extra, parts, breach) in [
        (
            "",
            ["full", "out_ready ? q : ~q", "in_valid"],
            "the outputs change while they are stalled",
        ),
        (blink, ["full && odd", "q", "in_valid"], "out_valid falls while it is stalled"),
        ("", ["full && out_ready", "q", "in_valid"], "out_valid waits for out_ready"),
        (asked, ["asked", "q", "in_valid"], "out_valid waits for out_ready"),
    ] {
        stage(&bench, extra, parts);
        let few = "--suite random --count 40";
        bench.e4m3(&format!("sim {STAGE} {few}")).gives(0, &format!("warning: {breach}"));
        simulate_each_way(&bench, &format!("{STAGE} {few} --strict-handshake"), 1, breach);
        bench.solve(STAGE).gives(0, &format!("warning: {breach}"));
        bench.solve(&format!("{STAGE} --strict-handshake")).gives(1, breach);
    }
    stage(&bench, "", SOUND);
    let strict = format!("{STAGE} --strict-handshake");
    bench.e4m3(&format!("sim {strict} {FEW}")).gives(0, "the outputs hold until they are taken");
    bench.solve(&strict).gives(0, "the outputs hold until they are taken");
}

#[test]
#[ignore = "needs iverilog and cocotb"]
fn long_run_long_waits_lose_nothing() {
    let bench = Bench::new();
    let counts = |condition: &str| {
        format!(
            "reg [9:0] waited; always @(posedge clk) waited <= !rst && {condition} ? waited + 1 : 0;"
        )
    };
    for (extra, parts) in [
        (counts("!in_valid"), ["full", "q", "in_valid && waited < 64"]),
        (counts("!in_valid"), ["full", "q", "in_valid && waited < 600"]),
        (counts("!out_ready"), ["full", "waited < 300 ? q : ~q", "in_valid"]),
    ] {
        stage(&bench, &extra, parts);
        simulate_each_way(&bench, &format!("{STAGE} {FEW}"), 1, "");
    }
    stage(&bench, "", SOUND);
    bench.e4m3(&format!("sim {STAGE} {FEW}")).gives(0, "up to 700 cycles idle and 700 stalled");
}

#[test]
#[ignore = "needs iverilog"]
fn a_deep_fifo_is_filled() {
    let bench = Bench::new();
    for (room, code, words) in [(256, 0, "it held up to 256, and was full"), (257, 1, "FAIL")] {
        bench.wrap(
            &format!("{PORTS}, {HANDSHAKE}"),
            &format!(
                "reg [12:0] slots[0:255]; reg [7:0] head, tail; reg [8:0] count;
                 wire push = in_valid && in_ready, pop = out_valid && out_ready;
                 assign in_ready = count < {room}, out_valid = count != 0, {{flags, y}} = slots[head];
                 always @(posedge clk) begin
                   if (push) slots[tail] <= {{good_flags, good_y}};
                   tail <= tail + push; head <= head + pop; count <= count + push - pop;
                   if (rst) {{head, tail, count}} <= 0;
                 end"
            ),
        );
        bench.e4m3(&format!("sim {STAGE} {FEW}")).gives(code, words);
        bench.e4m3(&format!("sim {STAGE} --suite random --count 100")).gives(0, "was never full");
    }
}

#[test]
#[ignore = "needs iverilog and yosys"]
fn a_verdict_claims_no_stall_that_was_not_tried_and_no_reset_that_was_not_enough() {
    let bench = Bench::new();
    stage(&bench, "", SOUND);
    let tied = format!("{STAGE} --port out_ready=none --tie out_ready=1");
    for run in [bench.solve(&tied), bench.e4m3(&format!("sim {tied} {FEW}"))] {
        run.gives(0, "back-pressure was not checked");
        run.gives(0, "ties: out_ready=1");
        assert!(!run.stdout.contains("any stalls"), "{run:?}");
    }

    // An initial value that the reset makes needless is not rested on.
    bench.replace("top.sv", "reg full; reg [12:0] q;", "reg full = 0; reg [12:0] q = 0;");
    bench.solve(STAGE).gives(0, "from reset, whatever the registers held before it");
    bench.solve("top.sv --top top --handshake --tie rst=0").gives(0, "no reset is connected");
    bench.replace("top.sv", "if (rst) full <= 0;", "");
    bench.solve(STAGE).gives(0, "only from the registers' initial values");
}

/// The same register in VHDL, with its word inside, and a fault for each value of `FAULT`.
const VHDL_STAGE: &str = "
library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
entity stage is
  generic (FAULT : natural := 0);
  port (clk, rst, in_valid, out_ready : in std_logic; in_ready, out_valid : out std_logic;
        x : in std_logic_vector(31 downto 0); y : out std_logic_vector(7 downto 0));
end;
architecture rtl of stage is
  signal noise : std_logic_vector(15 downto 0) := x\"0001\";
  signal x_q : std_logic_vector(31 downto 0) := (others => '0');
  signal early, late, q : std_logic_vector(7 downto 0);
  signal full : std_logic;
  signal idle : natural := 0;
begin
  first : entity work.e4m3_sr port map (x, noise, early, open);
  second : entity work.e4m3_sr port map (x_q, noise, late, open);
  in_ready <= out_ready or not full;
  out_valid <= 'H' when FAULT = 5 and full = '1' else full and out_ready when FAULT = 4 else full;
  y <= q(7 downto 3) & late(2 downto 0) when FAULT = 1
    else not q when FAULT = 2 and out_ready = '0' else q;
  process (clk) begin
    if rising_edge(clk) then
      idle <= 0 when in_valid = '1' else idle + 1;
      if in_ready = '1' then
        full <= '0' when FAULT = 3 and idle > 200 else in_valid;
        q <= early;
        x_q <= x;
      end if;
      if rst = '1' then full <= '0'; end if;
    end if;
  end process;
end;";

#[test]
#[ignore = "needs ghdl"]
fn long_run_the_vhdl_testbench_tries_all_that_too() {
    let bench = Bench::new();
    bench.write("stage.vhd", VHDL_STAGE);
    let line = "sim stage.vhd e4m3_sr.vhd --top stage --handshake --reset rst --port r=noise";
    for (flags, code, words) in [
        (
            "-P FAULT=0 --count 200 --strict-handshake",
            0,
            "700 stalled; it held up to 1, and was full",
        ),
        ("-P FAULT=1 --count 1000", 1, "as the word changes"),
        ("-P FAULT=2 --count 40", 0, "warning: the outputs change"),
        ("-P FAULT=3 --count 40", 1, "timed out"),
        ("-P FAULT=4 --count 40 --strict-handshake", 1, "out_valid waits for out_ready"),
        ("-P FAULT=5 --count 40", 1, "X or Z"),
    ] {
        bench.e4m3(&format!("{line} {flags}")).gives(code, words);
    }
}

#[test]
#[ignore = "needs ghdl"]
fn a_weak_value_is_no_result() {
    let bench = Bench::new();
    for (nan, code) in [("01111111", 0), ("0111111H", 1), ("L1111111", 1)] {
        let text = bench.read("e4m3_sr.vhd").replace("x\"7f\"", &format!("\"{nan}\""));
        bench.write("weak.vhd", text);
        let line = "weak.vhd --count 3000";
        bench.e4m3(&format!("sim {line}")).gives(code, ["PASS", "X or Z"][code as usize]);
        bench.e4m3(&format!("testbench --lang vhdl -o tb {line}")).gives(0, "");
        bench.run("sh tb/run.sh").gives(code, "sr_testbench: ");
    }
}
