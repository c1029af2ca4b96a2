// A binary32 converter built round a comparator (`rule: sr-compare`), with one path for normal
// results and one for subnormal ones. The target's range must lie inside binary32's normal range.
module comparator #(  /* verilator lint_off UNUSEDSIGNAL */
    parameter E = 4, M = 3, BIAS = 7,  // the target's exponent bits, fraction bits and bias
    parameter R = 16,                  // random bits
    parameter MAX = 'h7e,              // the greatest finite magnitude
    parameter BEYOND = 'h7e,           // the magnitude that overflow and infinity give
    parameter NAN = 'h7f,              // the code that a NaN gives
    parameter KEEPS_INFINITY = 0, KEEPS_NAN = 1
) (
    input  wire [31:0]  x,
    input  wire [R-1:0] r,
    output wire [E+M:0] y,
    output wire [4:0]   flags  // invalid, 0, overflow, underflow, inexact
);
  localparam [7:0] LEAST_NORMAL = 128 - BIAS;
  localparam DROP = 23 - M;

  wire [7:0]  exponent    = x[30:23];
  wire [23:0] significand = {|exponent, x[22:0]};
  wire        is_special  = &exponent;
  wire        is_nan      = is_special && |x[22:0];
  wire        is_normal   = exponent >= LEAST_NORMAL;

  // Both paths hold {kept bits, window, the rest}.
  wire [7:0]    distance  = LEAST_NORMAL - exponent;
  wire [R+23:0] unshifted = {significand, {R{1'b0}}};
  wire [R+23:0] shifted   = distance > M + R ? {(R + 24){1'b0}} : unshifted >> distance[5:0];
  wire [M:0]    cut_mask  = ~({(M + 1){1'b1}} << distance);

  wire [M-1:0] kept = is_normal ? unshifted[R+DROP+:M] : shifted[R+DROP+:M];
  wire         away = is_normal ? r < unshifted[DROP+:R] : r < shifted[DROP+:R];
  wire inexact = |significand[DROP-1:0] || (!is_normal && |(significand[23:DROP] & cut_mask));

  // The fraction and the exponent have an incrementer each.
  wire [M:0] fraction = {1'b0, kept} + {{M{1'b0}}, away};
  wire [7:0] rebiased = is_normal ? exponent - (LEAST_NORMAL - 8'd1) : 8'd0;
  wire [7:0] carried  = rebiased + {7'd0, fraction[M]};
  wire       overflow = {carried, fraction[M-1:0]} > MAX[M+7:0];

  assign y = is_nan ? NAN[E+M:0]
           : {x[31], is_special || overflow ? BEYOND[E+M-1:0] : {carried[E-1:0], fraction[M-1:0]}};
  wire invalid = is_nan ? !x[22] || KEEPS_NAN == 0 : KEEPS_INFINITY == 0;
  assign flags = is_special ? {invalid, 4'b0}
               : {2'b0, overflow, inexact && !is_normal, inexact || overflow};
endmodule
