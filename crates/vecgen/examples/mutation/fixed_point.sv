// A binary32 converter (`rule: sr`) that spreads the input over one fixed-point word as wide as the
// target's range, shifts the random word to meet it, adds, and normalises the sum. The word's last
// place, R bits under the least subnormal, must lie well inside binary32's normal range.
module fixed_point #(  /* verilator lint_off UNUSEDSIGNAL */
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
  localparam BINADES = MAX >> M;
  localparam WHOLE = M + BINADES + 1;  // bits from the least subnormal up, with room for a carry
  localparam W = WHOLE + R;
  // Exponent fields: of the least normal, of the top binade, and of half the word's last place.
  localparam [7:0] LEAST_NORMAL = 128 - BIAS, TOP = 127 - BIAS + BINADES, FLOOR = 127 - BIAS - M - R;

  wire [7:0]  exponent    = x[30:23];
  wire [23:0] significand = {|exponent, x[22:0]};
  wire        is_special  = &exponent;
  wire        is_nan      = is_special && |x[22:0];
  wire        is_tiny     = exponent < LEAST_NORMAL;

  // The counts keep only the bits that an input in range needs.
  wire [7:0]    rise   = exponent > FLOOR ? exponent - FLOOR : 8'd0;
  wire [7:0]    step   = is_tiny ? 8'd0 : exponent - LEAST_NORMAL;
  wire [W+23:0] spread = {{W{1'b0}}, significand} << rise[$clog2(W)-1:0];
  wire [W-1:0]  fixed  = spread[W+23:24];
  wire [W-1:0]  sum    = fixed + ({{WHOLE{1'b0}}, r} << step[E-1:0]);

  wire [WHOLE-1:0] grid    = {WHOLE{1'b1}} << step[E-1:0];
  wire [WHOLE-1:0] rounded = sum[W-1:R] & grid;
  wire             inexact = |spread[R+23:0] || |(fixed[W-1:R] & ~grid);

  // The leading one gives the exponent, and the bits under it the fraction.
  reg [E+M:0] code;
  integer binade;
  always @* begin
    code = {{(E + 1){1'b0}}, rounded[M-1:0]};
    for (binade = 1; binade <= BINADES + 1; binade = binade + 1)
      if (rounded[M+binade-1]) code = {binade[E:0], rounded[binade-1+:M]};
  end
  wire overflow = exponent > TOP || code > MAX[E+M:0];

  assign y = is_nan ? NAN[E+M:0] : {x[31], overflow ? BEYOND[E+M-1:0] : code[E+M-1:0]};
  wire invalid = is_nan ? !x[22] || KEEPS_NAN == 0 : KEEPS_INFINITY == 0;
  assign flags = is_special ? {invalid, 4'b0}
               : {2'b0, overflow, inexact && is_tiny, inexact || overflow};
endmodule
