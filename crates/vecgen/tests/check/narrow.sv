// A binary32 converter in the style of a designer's own, which shares nothing with the model or with
// the diagnosis. designs.rs puts the macros before it, and plants faults in it.
//
//   EW, MW, BIAS  the target's fields       MAX, INF, NAN  codes; INF is what stands for infinity
//   RULE          an expression for `up`    SATURATE, TOWARD_ZERO, HAS_INF, ONE_ZERO  0 or 1
module narrow (
    input  wire [31:0]      x,
`ifdef STOCHASTIC
    input  wire [15:0]      r,
`endif
    output wire [`EW+`MW:0] y,
    output wire [4:0]       flags
);
  localparam MW = `MW, W = `EW + `MW;

  wire        sign   = x[31];
  wire [7:0]  e      = x[30:23];
  wire [22:0] frac   = x[22:0];
  wire        is_nan = e == 8'hff && frac != 0;
  wire        is_inf = e == 8'hff && frac == 0;
  wire [23:0] sig    = {e != 0, frac};

  wire signed [9:0] exp = (e == 0 ? 10'd1 : {2'b0, e}) - 10'd127 + `BIAS;
  wire [9:0]     depth = exp < 1 ? 10'd1 - exp : 10'd0;
  wire [5:0]     shift = depth > 40 ? 6'd40 : depth[5:0];
  wire [63:0]    wide  = {sig, 40'b0} >> shift;
  wire [MW:0]    kept  = wide[63-:MW+1];
  wire [62-MW:0] rest  = wide[62-MW:0];

  wire guard  = rest[62-MW];
  wire sticky = |rest[61-MW:0];
`ifdef STOCHASTIC
  wire [15:0] word     = r;
  wire [15:0] trailing = rest[62-MW-:16];
  wire [16:0] sum      = trailing + word;
`endif
  wire up = `RULE;

  wire [9:0]    field   = kept[MW] ? exp : 10'd0;
  wire [MW+9:0] rounded = {field, kept[MW-1:0]} + up;
  wire          over    = rounded > `MAX;
  wire          tiny    = !kept[MW];
  wire          inexact = guard || sticky;

  wire [W:0] limit    = {sign, {W{1'b0}}} | `MAX;
  wire [W:0] infinity = `SATURATE ? limit : {sign, {W{1'b0}}} | `INF;
  wire [W:0] too_big  = `TOWARD_ZERO ? limit : infinity;
  wire [W:0] finite   = {sign && !(`ONE_ZERO && rounded == 0), rounded[W-1:0]};

  assign y = is_nan ? `NAN : is_inf ? infinity : over ? too_big : finite;
  assign flags = is_nan ? {!frac[22] || `NAN == `MAX, 4'b0}
               : is_inf ? {`SATURATE || !`HAS_INF, 4'b0}
               : over   ? 5'b00101
               : {3'b0, tiny && inexact, inexact};
endmodule

`ifdef FOUR_LANES
// Odd lanes take their neighbour's random bits in reverse.
module narrow_x4 (
    input  wire [127:0] x,
    input  wire [31:0]  r,
    output wire [31:0]  y,
    output wire [4:0]   flags
);
  wire [31:0] mirrored;
  wire [4:0]  f0, f1, f2, f3;
  for (genvar i = 0; i < 32; i = i + 1) assign mirrored[i] = r[i^15];

  narrow lane0 (x[31:0], r[15:0], y[7:0], f0);
  narrow lane1 (x[63:32], mirrored[15:0], y[15:8], f1);
  narrow lane2 (x[95:64], r[31:16], y[23:16], f2);
  narrow lane3 (x[127:96], mirrored[31:16], y[31:24], f3);
  assign flags = f0 | f1 | f2 | f3;
endmodule
`endif
