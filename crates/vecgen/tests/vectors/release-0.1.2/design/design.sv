// Drops the last four bits of a two's complement number, down or with a random word.
module narrow (
    input  logic       clk_i,
    input  logic       dither_i,
    input  logic [7:0] data_i,
    input  logic [3:0] random_i,
    output logic [4:0] data_o
);
  logic [8:0] sum;
  assign sum = {data_i[7], data_i} + {5'b0, dither_i ? random_i : 4'b0};
  always_ff @(posedge clk_i) data_o <= sum[8:4];
endmodule
