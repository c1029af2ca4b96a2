//! VHDL designs, in GHDL.

use crate::{bench::Bench, testbench::fails_on_every_bad_vector_file};

/// One register with a handshake, behind ports of several types.
const STAGE: &str = "
library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
entity Stage is
  generic (WIDTH : natural := 4; STALLS : boolean := false);
  port (Clk, Rst, In_Valid, Out_Ready : in std_logic; In_Ready, Out_Valid : out std_logic;
        Enable : in std_logic := '1'; Mode : in integer range 0 to 3; Key : in std_logic_vector(2 downto 0);
        Data : in std_ulogic_vector(31 downto 0); R : in unsigned(15 downto 0);
        Y : out signed(WIDTH - 1 downto 0));
end;
architecture rtl of Stage is
  signal good : std_logic_vector(7 downto 0);
begin
  converter : entity work.e4m3_sr port map (Data, std_logic_vector(R), good, open);
  In_Ready <= Out_Ready or not Out_Valid when STALLS else '1';
  process (Clk) begin
    if rising_edge(Clk) then
      if Rst then Out_Valid <= '0';
      elsif In_Ready = '1' and Enable = '1' and Mode = 2 and Key = \"101\" then
        Out_Valid <= In_Valid;
        Y <= resize(signed(good), WIDTH);
      end if;
    end if;
  end process;
end;";

#[test]
#[ignore = "needs ghdl"]
fn the_example_passes_and_a_faulty_copy_fails() {
    let bench = Bench::new();
    let line = "sim e4m3_sr.vhd --top e4m3_sr --simulator ghdl";
    bench.e4m3(line).gives(0, "PASS");
    bench.replace("e4m3_sr.vhd", "y <= x\"7f\"", "y <= x\"ff\"");
    bench.e4m3(line).gives(1, "got       y = 0xff");
    bench.e4m3(&format!("{line} --any-nan")).gives(0, "PASS");
    bench.replace("e4m3_sr.vhd", "x\"ff\"", "\"U1111111\"");
    bench.e4m3(&format!("{line} --any-nan")).gives(1, "X or Z");
}

#[test]
#[ignore = "needs ghdl"]
fn generics_ties_port_types_and_timing_work() {
    let bench = Bench::new();
    bench.write("stage.vhd", STAGE);
    let line = "sim stage.vhd e4m3_sr.vhd --top stage --port x=DATA --reset rst --tie mode=2 \
                --tie key=5 --suite random --count 300";
    for (flags, code, words) in [
        ("--handshake -P width=8 -P stalls=true", 0, "PASS"),
        ("--handshake -P width=8", 1, "FAIL"),
        ("--handshake", 2, "port `y` is 4 bits wide"),
        ("--latency 1 --tie in_valid=1 --tie out_ready=1 -P width=9 --port y=y[7:0]", 0, "PASS"),
        ("--latency 2 --tie in_valid=1 --tie out_ready=1 -P width=8", 1, "FAIL"),
    ] {
        bench.e4m3(&format!("{line} {flags}")).gives(code, words);
    }

    // Now an empty stage loads only while it is stalled.
    bench.replace("stage.vhd", "Out_Ready or not", "Out_Ready xor not");
    bench.e4m3(&format!("{line} --handshake -P width=8 -P stalls=true")).gives(1, "timed out");
}

#[test]
#[ignore = "needs ghdl"]
fn ghdl_fails_on_every_bad_vector_file() {
    let bench = Bench::new();
    bench.e4m3("testbench --lang vhdl -o tb --top e4m3_sr --suite random --count 20").gives(0, "");
    fails_on_every_bad_vector_file(&bench, || bench.run("sh tb/run.sh e4m3_sr.vhd"));
}
