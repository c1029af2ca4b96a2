// A converter behind every form of port that needs no array. FAULT breaks one form at a time.
typedef struct packed {
  logic [1:0] mode;
  logic [7:0] exp;
  logic [22:0] man;
} request_t;

module forms #(parameter FAULT = 0) (
    input clk, rst_n, valid_n, stall_i,
    output stall_o,
    input sign,
    input request_t request,
    input [20:1] noise,
    output reg valid_o,
    output y_sign,
    output [0:7] y_rest,
    output ovf, exact
);
  integer fault = FAULT;
`ifdef VERILATOR
  initial if (!$value$plusargs("fault=%d", fault)) fault = FAULT;
`endif
  wire [7:0] y;
  wire [4:0] flags;
  e4m3_sr good (
      .x({sign && fault != 1, request.exp, request.man ^ {fault == 2, 22'd0}}),
      .r(fault == 3 ? noise[17:2] : noise[16:1]), .y(y), .flags(flags));

  reg [12:0] held;
  wire load = !valid_o || !stall_i || fault == 4;
  always @(posedge clk) begin
    if (load) {valid_o, held} <= {!valid_n, flags, request.mode == 2 && noise[20] ? y : 8'd0};
    if (!rst_n) valid_o <= 0;
  end
  assign stall_o = !load;
  assign y_sign = held[7] && fault != 5;
  assign y_rest = fault == 6 ? {1'b0, held[6:0]} : {held[6:0], 1'b0};
  assign ovf = held[fault == 7 ? 9 : 10];
  assign exact = held[8] ^ (fault != 8);
endmodule
