// Rounds sfix32_En15 to sfix16_En7 stochastically, in two's complement, and saturates.
// With EXTENDS = 0 it has a common fault: the sum is one bit short, so the greatest inputs wrap.
module q15_round_sr #(
    parameter bit EXTENDS = 1
) (
    input  logic [31:0] x,
    input  logic [7:0]  r,
    output logic [15:0] y,
    output logic [4:0]  flags  // {invalid, 1'b0, overflow, underflow, inexact}
);
  wire signed [32:0] noisy = $signed({x[31], x}) + $signed({25'd0, r});
  wire signed [24:0] rounded = {EXTENDS ? noisy[32] : noisy[31], noisy[31:8]};
  wire too_high = rounded > 25'sd32767;
  wire too_low = rounded < -25'sd32768;
  wire unused = &{1'b0, noisy[7:0]};

  assign y = too_high ? 16'h7fff : too_low ? 16'h8000 : rounded[15:0];
  assign flags = {2'b00, too_high | too_low, 1'b0, too_high | too_low | (|x[7:0])};
endmodule
