// Four bf16 elements to MXFP4 under the scale rule `floor`, with 8 random bits for each:
//   --profile mxfp4 --from bf16 --block 4 --bits 8
// Unlike the model, it compares only exponents, and rounds in fixed point.
module mxfp4_sr (
    input  wire [63:0] x,
    input  wire [31:0] r,
    output wire [15:0] y,
    output wire [7:0]  scale
);
  function automatic [7:0] larger(input [7:0] a, input [7:0] b);
    larger = a > b ? a : b;
  endfunction

  // e2m1's largest value has the exponent 2, so the least scale serves up to the field 2.
  wire [7:0] top = larger(larger(larger(x[14:7], x[30:23]), larger(x[46:39], x[62:55])), 8'd2);
  wire is_nan = top == 8'hff;
  assign scale = is_nan ? 8'hff : top - 8'd2;

  genvar i;
  for (i = 0; i < 4; i = i + 1) begin : element
    wire [7:0] field = x[16*i+7+:8];
    // Bit 11 is worth 4, and bit 8 the least subnormal.
    wire [11:0] fixed = {field != 8'd0, x[16*i+:7], 4'd0} >> (top - larger(field, 8'd1));
    // The code toward zero, and then eight trailing bits.
    wire [10:0] place = fixed[11] ? {2'b11, fixed[10:2]} : fixed[10] ? {2'b10, fixed[9:1]} : fixed[10:0];
    wire [11:0] sum = {1'b0, place} + {4'd0, r[8*i+:8]};
    assign y[4*i+:4] = is_nan ? 4'd0 : {x[16*i+15], sum[11] ? 3'd7 : sum[10:8]};
    wire unused = &{1'b0, sum[7:0]};
  end
endmodule
