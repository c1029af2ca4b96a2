// An adder for an IEEE format (`rule: sr-compare`), built as fast ones are. A subtraction whose
// exponents are at most one apart takes the near path, which anticipates its leading zeros. All
// else takes the far path, which aligns widely and normalises by one place at most.
module dual_path #(  /* verilator lint_off UNUSEDSIGNAL */
    parameter E = 5, M = 10,  // exponent bits and fraction bits
    parameter R = 13          // random bits
) (
    input  wire [E+M:0] a,
    input  wire [E+M:0] b,
    input  wire [R-1:0] r,
    output wire [E+M:0] y,
    output wire [4:0]   flags  // invalid, 0, overflow, underflow, inexact
);
  localparam P = M + 1;
  localparam [E-1:0] ONE = 1;

  wire [E-1:0] a_field = a[M+:E], b_field = b[M+:E];
  wire [E-1:0] a_exponent = |a_field ? a_field : ONE, b_exponent = |b_field ? b_field : ONE;
  wire         subtracts = a[E+M] != b[E+M];

  // Only the exponents are compared, so at a gap of 0 the terms may stand in either order.
  wire [E:0]   difference = {1'b0, a_exponent} - {1'b0, b_exponent};
  wire         swaps      = difference[E];
  wire [E-1:0] gap        = swaps ? -difference[E-1:0] : difference[E-1:0];
  wire [E-1:0] exponent   = swaps ? b_exponent : a_exponent;
  wire [P-1:0] upper      = swaps ? {|b_field, b[M-1:0]} : {|a_field, a[M-1:0]};
  wire [P-1:0] lower      = swaps ? {|a_field, a[M-1:0]} : {|b_field, b[M-1:0]};
  wire         upper_sign = swaps ? b[E+M] : a[E+M];

  // The far path. A bit is lost if the gap exceeds the zeros under the lower term's last 1.
  reg lost;
  integer i;
  always @* begin
    lost = 1'b0;
    for (i = 0; i < P; i = i + 1) if (lower[i] && {{(32 - E){1'b0}}, gap} > i + R + 1) lost = 1'b1;
  end
  wire [P+R+1:0] aligned = {1'b0, lower, {(R + 1){1'b0}}} >> gap;
  wire [P+R+1:0] far_sum = {1'b0, upper, {(R + 1){1'b0}}} + (aligned ^ {(P + R + 2){subtracts}})
                         + {{(P + R + 1){1'b0}}, subtracts && !lost};
  wire           carries = far_sum[P+R+1];
  wire           loses   = subtracts && !far_sum[P+R];
  wire [P+R-1:0] far     = carries ? far_sum[P+R+1:2] : loses ? far_sum[P+R-1:0] : far_sum[P+R:1];
  wire           far_sticky   = lost || (!loses && far_sum[0]) || (carries && far_sum[1]);
  wire [E-1:0]   far_exponent = carries ? exponent + ONE : loses ? exponent - ONE : exponent;

  // The near path subtracts both ways round, and keeps the difference that is not negative.
  wire [P:0]   left = {upper, 1'b0}, right = gap[0] ? {1'b0, lower} : {lower, 1'b0};
  wire [P+1:0] forward = {1'b0, left} - {1'b0, right};
  wire         flips   = forward[P+1];
  wire [P:0]   near_sum = flips ? right - left : forward[P:0];

  // The leading 1 of `marks` is where that of the difference is, or one place above. The least
  // exponent sets a mark too, since no shift may pass it.
  wire [P:0] plus = left & ~right, minus = ~left & right;
  wire [P:0] equal_above = {1'b1, ~(left[P:1] ^ right[P:1])};
  wire [P:0] plus_below = plus << 1, minus_below = minus << 1;
  wire [P:0] limit = {1'b1, {P{1'b0}}} >> (exponent - ONE);
  wire [P:0] marks = limit | equal_above & (plus & ~minus_below | minus & ~plus_below)
                   | ~equal_above & (minus & ~minus_below | plus & ~plus_below);
  reg [E-1:0] zeros;
  integer j;
  always @* begin
    zeros = {E{1'b0}};
    for (j = P; j >= 0; j = j - 1) if (marks[P-j]) zeros = j[E-1:0];
  end
  wire [P:0]   shifted  = near_sum << zeros;
  wire         corrects = !shifted[P] && exponent - zeros != ONE;
  wire [P:0]   near     = corrects ? shifted << 1 : shifted;
  wire [E-1:0] near_exponent = exponent - zeros - {{(E - 1){1'b0}}, corrects};

  // One comparator and one incrementer serve both paths.
  wire           is_near = subtracts && gap[E-1:1] == 0;
  wire [P+R:0]   chosen  = is_near ? {near, {R{1'b0}}} : {far, far_sticky};
  wire [E-1:0]   field   = !chosen[P+R] ? {E{1'b0}} : is_near ? near_exponent : far_exponent;
  wire [E+M-1:0] rounded = {field, chosen[R+1+:M]} + {{(E + M - 1){1'b0}}, r < chosen[R:1]};
  wire           overflow = &field || &rounded[M+:E];
  wire           sign = is_near ? (upper_sign ^ flips) && left != right : upper_sign;

  wire a_is_nan = &a_field && |a[M-1:0], b_is_nan = &b_field && |b[M-1:0];
  wire is_special = &a_field || &b_field;
  wire has_no_sum = subtracts && &a_field && a[E+M-1:0] == b[E+M-1:0] && !a_is_nan;
  wire [E+M-1:0] infinity = {{E{1'b1}}, {M{1'b0}}};

  assign y = a_is_nan || b_is_nan || has_no_sum ? {1'b0, {(E + 1){1'b1}}, {(M - 1){1'b0}}}
           : is_special ? {upper_sign, infinity} : {sign, overflow ? infinity : rounded};
  wire invalid = a_is_nan && !a[M-1] || b_is_nan && !b[M-1] || has_no_sum;
  assign flags = is_special ? {invalid, 4'b0} : {2'b0, overflow, 1'b0, overflow || |chosen[R:0]};
endmodule
