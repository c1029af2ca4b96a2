// Drives a combinational design and judges it with the scoreboard.
//
// The spec comes from +profile=NAME or +spec=FILE, with +yaml=TEXT alone or to override keys.
// The parameters are the widths of the design's ports.
module testbench #(
    parameter int X_BITS = 32,
    parameter int R_BITS = 16,
    parameter int Y_BITS = 8
);
  import sr_capi_pkg::*;
  import sr_scoreboard_pkg::*;

  logic [X_BITS-1:0] x;
  logic [R_BITS-1:0] r;
  logic [Y_BITS-1:0] y;
  logic [4:0] flags;

  sr_convert dut (.x, .r, .y, .flags);

  sr_converter converter;
  sr_scoreboard scoreboard;

  function automatic void open_converter();
    string yaml, profile, file;
    if ($value$plusargs("yaml=%s", yaml) == 0) yaml = "";
    if ($value$plusargs("profile=%s", profile) == 0) profile = "";
    if ($value$plusargs("spec=%s", file) == 0) file = "";
    converter = new(yaml, profile, file);
    if (converter.x_bits() != X_BITS || converter.r_bits() != R_BITS || converter.y_bits() != Y_BITS)
      $fatal(1, "the spec needs X_BITS=%0d, R_BITS=%0d and Y_BITS=%0d",
             converter.x_bits(), converter.r_bits(), converter.y_bits());
  endfunction

  function automatic sr_word random_bits(int unsigned width);
    sr_word word;
    for (int low = 0; low < 256; low += 32) word[low+:32] = $urandom;
    return word & ~({256{1'b1}} << width);
  endfunction

  task automatic apply(sr_word inputs, sr_word operand);
    string report;
    x = X_BITS'(inputs);
    r = R_BITS'(operand);
    #1;
    report = scoreboard.check(inputs, operand, 256'(y), flags);
    if (report != "" && scoreboard.mismatches == 1) $display("%s", report);
  endtask

  task automatic apply_word(sr_word inputs, sr_word operand, int unsigned lane, sr_word word);
    sr_word changed = '0;
    converter.with_lane_word(operand, lane, word, changed);
    apply(inputs, changed);
  endtask

  // A random word seldom lands where the result changes, so each input is also tried at one
  // lane's threshold and just below it.
  task automatic try_input(int unsigned lane);
    int unsigned width;
    sr_word inputs, operand, threshold = '0;
    width = X_BITS / converter.lane_count();
    inputs = random_bits(X_BITS);
    operand = random_bits(R_BITS);
    apply(inputs, operand);
    converter.threshold(32'(inputs >> (lane * width)) & ~(32'hffffffff << width), threshold);
    if (threshold != 0) begin
      apply_word(inputs, operand, lane, threshold);
      apply_word(inputs, operand, lane, threshold - 1);
    end
  endtask

  initial begin
    int unsigned count;
    if ($value$plusargs("count=%d", count) == 0) count = 20000;
    open_converter();
    scoreboard = new(converter);
    for (int unsigned i = 0; i < count; i++) try_input(i % converter.lane_count());
    converter.close();
    if (!scoreboard.passed()) $fatal(1, "FAIL: %s", scoreboard.summary());
    $display("PASS: %s", scoreboard.summary());
    $finish;
  end
endmodule
