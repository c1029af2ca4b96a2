// An adder for an IEEE format (`rule: rne`), built as small ones are: one path, with a guard, a round
// and a sticky bit under the sum. It has no flags. It was written after the directed suite was
// settled, and the suite has not been tuned to it.
module single_path #(
    parameter E = 5, M = 10  // exponent bits and fraction bits
) (
    input  wire [E+M:0] a,
    input  wire [E+M:0] b,
    output wire [E+M:0] y
);
  localparam W = M + 4;  // the hidden bit, the fraction, and the three bits under it
  localparam [E-1:0] ONE = 1;

  // Whole magnitudes are compared, so the difference is never negative.
  wire           swaps   = a[E+M-1:0] < b[E+M-1:0];
  wire [E+M:0]   larger  = swaps ? b : a;
  wire [E+M-1:0] smaller = swaps ? a[E+M-1:0] : b[E+M-1:0];
  wire           subtracts = a[E+M] != b[E+M];

  wire [E-1:0] larger_field = larger[M+:E], smaller_field = smaller[M+:E];
  wire [E-1:0] exponent = |larger_field ? larger_field : ONE;
  wire [E-1:0] gap      = exponent - (|smaller_field ? smaller_field : ONE);
  wire [W-1:0] upper    = {|larger_field, larger[M-1:0], 3'b0};
  wire [W-1:0] lower    = {|smaller_field, smaller[M-1:0], 3'b0};

  // Whatever the alignment shifts out is ORed into the sticky bit.
  wire [W-1:0] shifted = lower >> gap;
  wire         is_lost = |(lower & ~({W{1'b1}} << gap));
  wire [W:0]   aligned = {1'b0, shifted[W-1:1], shifted[0] | is_lost};
  wire [W:0]   sum     = {1'b0, upper} + (subtracts ? ~aligned : aligned) + {{W{1'b0}}, subtracts};

  // Each step shifts left by a power of two, if the top bits are zero and the exponent has room.
  reg [W-1:0] normal;
  reg [E-1:0] room;
  integer step;
  always @* begin
    normal = sum[W-1:0];
    room   = exponent - ONE;
    for (step = $clog2(W) - 1; step >= 0; step = step - 1)
      if (normal >> (W - (1 << step)) == 0 && room >= ONE << step) begin
        normal = normal << (1 << step);
        room   = room - (ONE << step);
      end
    if (sum[W]) begin
      normal = {sum[W:2], |sum[1:0]};
      room   = exponent;
    end
    if (sum == 0) room = 0;
  end

  // The hidden bit is added to the exponent field, so a subnormal and a carry need no case of their own.
  wire           rounds_up = normal[2] && (normal[3] || |normal[1:0]);
  wire [E+M:0]   rounded   = {1'b0, room, {M{1'b0}}} + {{E{1'b0}}, normal[W-1:3]} + {{E+M{1'b0}}, rounds_up};
  wire           is_huge   = rounded[E+M] || &rounded[M+:E] || &larger_field;
  wire           is_nan    = &larger_field && (|larger[M-1:0] || subtracts && &smaller_field);
  wire           sign      = larger[E+M] && (|sum || !subtracts);

  assign y = is_nan  ? {1'b0, {E{1'b1}}, 1'b1, {M-1{1'b0}}}
           : is_huge ? {sign, {E{1'b1}}, {M{1'b0}}}
           :           {sign, rounded[E+M-1:0]};
endmodule
