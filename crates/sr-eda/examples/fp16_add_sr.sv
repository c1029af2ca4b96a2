// An fp16 adder with stochastic rounding at r = 13, written by hand on a fixed-point sum.
// With BORROWS = 0 it has a common fault: bits that fall off a short adder lend no borrow.
module fp16_add_sr #(
    parameter bit BORROWS = 1
) (
    input  logic [15:0] a,
    input  logic [15:0] b,
    input  logic [12:0] r,
    output logic [15:0] y,
    output logic [4:0]  flags  // {invalid, 1'b0, overflow, underflow, inexact}
);
  // A magnitude in units of the least subnormal, 2^-24.
  function automatic logic [40:0] fixed(input logic [14:0] code);
    fixed = code[14:10] == 0 ? 41'(code[9:0]) : 41'({1'b1, code[9:0]}) << (code[14:10] - 5'd1);
  endfunction

  // How far a magnitude must move right to fit 11 bits.
  function automatic logic [4:0] excess(input logic [29:0] above);
    excess = 0;
    for (int i = 0; i < 30; i++) if (above[i]) excess = 5'(i + 1);
  endfunction

  wire swaps = b[14:0] > a[14:0];
  wire [15:0] larger = swaps ? b : a;
  wire [14:0] smaller = swaps ? a[14:0] : b[14:0];
  wire subtracts = a[15] != b[15];

  // A short adder has 24 places, from the larger term's hidden bit down.
  wire [40:0] beyond = larger[14:10] > 14 ? ~({41{1'b1}} << (larger[14:10] - 5'd14)) : '0;
  wire [40:0] term = BORROWS ? fixed(smaller) : fixed(smaller) & ~beyond;
  wire [40:0] sum = subtracts ? fixed(larger[14:0]) - term : fixed(larger[14:0]) + term;

  wire [4:0] shift = excess(sum[40:11]);
  wire [23:0] unrounded = 24'({sum, 13'd0} >> shift);
  wire [11:0] rounded = 12'((25'(unrounded) + 25'(r)) >> 13);
  wire [15:0] magnitude = {1'b0, shift, 10'd0} + 16'(rounded);
  wire is_inexact = (sum & ~({41{1'b1}} << shift)) != 0 || term != fixed(smaller);
  wire overflows = magnitude >= 16'h7c00;

  wire is_special = larger[14:10] == 5'h1f;
  wire is_undefined = subtracts && larger[14:0] == 15'h7c00 && smaller == 15'h7c00;
  wire signals = (a[14:0] > 15'h7c00 && !a[9]) || (b[14:0] > 15'h7c00 && !b[9]);
  wire sign = larger[15] && !(subtracts && sum == 0);

  assign y = larger[14:0] > 15'h7c00 || is_undefined ? 16'h7e00
           : {sign, is_special || overflows ? 15'h7c00 : magnitude[14:0]};
  assign flags = is_special ? {signals || is_undefined, 4'd0}
               : {2'd0, overflows, 1'b0, is_inexact || overflows};
endmodule
