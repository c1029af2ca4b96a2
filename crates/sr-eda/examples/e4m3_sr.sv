// binary32 to OCP E4M3, with stochastic rounding by a 16-bit word and saturation.
//
//   vecgen sim   --to e4m3 --bits 16 --overflow saturate e4m3_sr.sv --top e4m3_sr
//   vecgen prove --to e4m3 --bits 16 --overflow saturate e4m3_sr.sv --top e4m3_sr
module e4m3_sr (
    input  wire [31:0] x,     // binary32
    input  wire [15:0] r,     // the random word
    output wire [7:0]  y,     // E4M3
    output wire [4:0]  flags  // invalid, 0, overflow, underflow, inexact
);
  localparam [7:0] LEAST_NORMAL = 8'd121;  // 2^-6, as a binary32 exponent
  localparam [6:0] MAX = 7'h7e;  // 448
  localparam [7:0] NAN = 8'h7f;

  wire        sign = x[31];
  wire [7:0]  exponent = x[30:23];
  wire [22:0] fraction = x[22:0];
  wire        is_special = &exponent;
  wire        is_nan = is_special && fraction != 0;
  wire        is_tiny = exponent < LEAST_NORMAL;

  // Below 2^-6 the last place stays at 2^-9, so the significand moves right.
  wire [23:0] significand = {exponent != 0, fraction};
  wire [7:0]  shift = is_tiny ? LEAST_NORMAL - exponent : 8'd0;
  wire [23:0] aligned = significand >> shift;
  wire        lost = (aligned << shift) != significand;

  // The magnitude as an E4M3 code with a wide exponent, above its 16 top trailing bits. A carry out
  // of the fraction steps the exponent by itself.
  wire [7:0]  biased = is_tiny ? 8'd0 : exponent - LEAST_NORMAL + 8'd1;
  wire [26:0] sum = {biased, aligned[22:4]} + {11'd0, r};
  wire [10:0] rounded = sum[26:16];

  wire        overflow = rounded > {4'd0, MAX};
  wire        inexact = aligned[19:0] != 0 || lost || overflow;

  assign y = is_nan ? NAN : {sign, overflow ? MAX : rounded[6:0]};

  // E4M3 has no infinity, so an infinite input is invalid, as a signalling NaN is.
  assign flags = is_special ? {!fraction[22], 4'd0} : {2'd0, overflow, is_tiny && inexact, inexact};

  wire unused = &{aligned[23], sum[15:0]};
endmodule
