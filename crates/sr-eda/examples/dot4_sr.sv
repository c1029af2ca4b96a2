// Four e5m2 products and an fp16 addend, added in a window of 16 places and rounded to fp16 with an
// 8-bit random word. The terms are two's complement numbers, as in most matrix units.
//
//   vecgen sim --op dot --terms 4 --a e5m2 --to fp16 --window 16 --bits 8 dot4_sr.sv
module dot4_sr #(
    parameter int WINDOW = 16  // from 11 to 23
) (
    input  logic [31:0] a,
    input  logic [31:0] b,
    input  logic [15:0] c,
    input  logic [7:0]  r,
    output logic [15:0] y,
    output logic [4:0]  flags  // {invalid, 1'b0, overflow, underflow, inexact}
);
  // A term has two bits before its point. Five of them need three more, and a sign.
  localparam int TERM = WINDOW + 1, SUM = TERM + 4;

  // Term 4 is c. Exponents have the bias 30, and a zero product has the exponent 0.
  wire [4:0] negative, is_infinite, is_nan, is_invalid;
  wire [5*6-1:0] exponents;
  wire [5*TERM-1:0] significands;

  for (genvar i = 0; i < 4; i++) begin : product
    wire [7:0] p = a[8*i+:8], q = b[8*i+:8];
    wire [5:0] value = 6'({|p[6:2], p[1:0]}) * 6'({|q[6:2], q[1:0]});
    wire [4:0] p_exponent = p[6:2] == 0 ? 5'd1 : p[6:2], q_exponent = q[6:2] == 0 ? 5'd1 : q[6:2];
    wire [5:0] exponent = 6'(p_exponent) + 6'(q_exponent);
    wire p_nan = p[6:0] > 7'h7c, q_nan = q[6:0] > 7'h7c;
    wire has_infinity = p[6:0] == 7'h7c || q[6:0] == 7'h7c;
    assign negative[i] = p[7] ^ q[7];
    assign is_infinite[i] = has_infinity;
    assign is_nan[i] = p_nan || q_nan;
    assign is_invalid[i] = (has_infinity && value == 0) || (p_nan && !p[1]) || (q_nan && !q[1]);
    assign exponents[6*i+:6] = value == 0 ? 6'd0 : exponent;
    assign significands[TERM*i+:TERM] = {value, {(TERM - 6) {1'b0}}};
  end
  assign negative[4] = c[15];
  assign is_infinite[4] = c[14:0] == 15'h7c00;
  assign is_nan[4] = c[14:0] > 15'h7c00;
  assign is_invalid[4] = is_nan[4] && !c[9];
  assign exponents[24+:6] = c[14:10] == 0 ? 6'd16 : 6'(c[14:10]) + 6'd15;
  assign significands[TERM*4+:TERM] = TERM'({|c[14:10], c[9:0]}) << (TERM - 12);

  function automatic logic [5:0] greatest(input logic [29:0] all);
    greatest = 0;
    for (int i = 0; i < 5; i++) if (all[6*i+:6] > greatest) greatest = all[6*i+:6];
  endfunction
  wire [5:0] top = greatest(exponents);

  wire [5*SUM-1:0] terms;
  for (genvar i = 0; i < 5; i++) begin : align
    wire [TERM-1:0] cut = significands[TERM*i+:TERM] >> (top - exponents[6*i+:6]);
    assign terms[SUM*i+:SUM] = negative[i] ? -(SUM'(cut)) : SUM'(cut);
  end
  wire [SUM-1:0] sum =
      terms[0+:SUM] + terms[SUM+:SUM] + terms[2*SUM+:SUM] + terms[3*SUM+:SUM] + terms[4*SUM+:SUM];
  wire [SUM-1:0] absolute = sum[SUM-1] ? -sum : sum;

  function automatic logic [5:0] leading_zeros(input logic [SUM-1:0] value);
    leading_zeros = 6'd63;
    for (int i = 0; i < SUM; i++) if (value[i]) leading_zeros = 6'(SUM - 1 - i);
  endfunction

  // The top bit of the sum lies five places above `top`. A subnormal result stops the shift early.
  wire [5:0] zeros = leading_zeros(absolute);
  wire [6:0] room = 7'(top) - 7'd11;
  wire is_tiny = 7'(zeros) > room || sum == 0;
  wire [6:0] shift = is_tiny ? room : 7'(zeros);
  wire [SUM+19:0] normal = {absolute << shift, 20'd0};
  wire [11:0] rounded = 12'((20'(normal[SUM+19-:19]) + 20'(r)) >> 8);
  wire [16:0] magnitude = {room - shift, 10'd0} + 17'(rounded);
  wire is_inexact = |normal[SUM+8:0];
  wire overflows = magnitude >= 17'h7c00;

  wire plus_infinity = |(is_infinite & ~negative), minus_infinity = |(is_infinite & negative);
  wire invalid = |is_invalid || (plus_infinity && minus_infinity && is_nan == 0);
  wire sign = sum == 0 ? &negative : sum[SUM-1];
  wire is_special = |is_infinite || |is_nan;

  assign y = invalid || |is_nan ? 16'h7e00
      : is_special ? {minus_infinity, 15'h7c00}
      : {sign, overflows ? 15'h7c00 : magnitude[14:0]};
  assign flags = is_special ? {invalid, 4'd0}
      : {2'b00, overflows, is_tiny && is_inexact, is_inexact || overflows};
endmodule
