// e4m3_sr.sv between two registers, with a generator of its own. The tutorial wires it up.
module e4m3_sr_lfsr (
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire [31:0] operand_i,
    output reg  [7:0]  result_o,
    output reg         overflow_o,
    output reg         inexact_o
);
  // x^16 + x^15 + x^13 + x^4 + 1. It takes 16 steps a cycle, so that no two words share a bit.
  function automatic [15:0] advance(input [15:0] state);
    advance = state;
    for (integer step = 0; step < 16; step++)
      advance = {advance[14:0], advance[15] ^ advance[14] ^ advance[12] ^ advance[3]};
  endfunction

  reg [15:0] lfsr;
  always @(posedge clk_i or negedge rst_ni)
    if (!rst_ni) lfsr <= 16'hace1;
    else lfsr <= advance(lfsr);

  reg  [31:0] operand;
  wire [7:0]  result;
  wire [4:0]  flags;
  e4m3_sr converter (.x(operand), .r(lfsr), .y(result), .flags(flags));

  always @(posedge clk_i) begin
    operand <= operand_i;
    {result_o, overflow_o, inexact_o} <= {result, flags[2], flags[0]};
  end

  wire unused = &{flags[4:3], flags[1]};
endmodule
