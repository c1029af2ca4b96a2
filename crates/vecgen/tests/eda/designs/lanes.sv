// Two lanes in arrays, which start on `go` and take a few cycles. Each lane has a generator inside.
module counter (input clk, output reg [19:0] q = 1);
  always @(posedge clk) q <= q + 1;
endmodule

module lanes #(parameter FAULT = 0) (
    input clk, rst, go,
    input [31:0] data[2],
    output reg finished,
    output [7:0] result[2:1]
);
  integer fault = FAULT;
`ifdef VERILATOR
  initial if (!$value$plusargs("fault=%d", fault)) fault = FAULT;
`endif
  wire [19:0] state;
  counter u_rng (clk, state);
  reg [15:0] noise = 0;
  always @(posedge clk) noise <= noise - 1;

  wire [7:0] y0, y1;
  e4m3_sr lane0 (data[0], fault == 1 ? state[15:0] : state[19:4], y0, );
  e4m3_sr lane1 (data[1], noise, y1, );

  reg [2:0] left;
  reg [15:0] held = 0;
  always @(posedge clk) begin
    if (go) left <= 1 + data[0][1:0];
    else if (left != 0) left <= left - 1;
    finished <= left == (fault == 2 ? 2 : 1) || (fault == 3 && left == 3);
    if (left == 1) held <= fault == 4 ? {y0, y1} : {y1, y0};
    if (rst) {left, finished} <= 0;
  end
  assign result[1] = held[7:0];
  assign result[2] = held[15:8];
endmodule
