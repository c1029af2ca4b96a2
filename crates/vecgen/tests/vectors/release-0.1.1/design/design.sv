// Truncates binary32 to bfloat16, and makes a NaN quiet.
module truncate (
    input  logic        clk_i,
    input  logic        sign_i,
    input  logic [30:0] magnitude_i,
    input  logic        bypass_i,
    output logic [15:0] result_o,
    output logic        exact_o
);
  logic is_nan;
  assign is_nan = magnitude_i > 31'h7f80_0000 && !bypass_i;
  always_ff @(posedge clk_i) begin
    result_o <= {sign_i, magnitude_i[30:16]} | {9'b0, is_nan, 6'b0};
    exact_o  <= is_nan || magnitude_i[15:0] == 0;
  end
endmodule
