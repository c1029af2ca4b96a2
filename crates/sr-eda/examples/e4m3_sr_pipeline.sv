// e4m3_sr.sv in a three-stage pipeline with back-pressure. Its settings are in the YAML file:
//
//   vecgen sim --to e4m3 --bits 16 --overflow saturate --design e4m3_sr_pipeline.yaml
module e4m3_sr_pipeline (
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire        valid_i,
    output wire        ready_o,
    input  wire [31:0] data_i,
    input  wire [15:0] random_i,
    output wire        valid_o,
    input  wire        ready_i,
    output wire [7:0]  data_o,
    output wire [4:0]  status_o
);
  reg  [3:1]  valid;
  reg  [47:0] stage1;
  reg  [12:0] stage2, stage3;
  wire [12:0] converted;

  e4m3_sr converter (.x(stage1[31:0]), .r(stage1[47:32]), .y(converted[7:0]), .flags(converted[12:8]));

  // A stage loads when it is empty, or when the next one takes what it holds.
  wire load3 = !valid[3] || ready_i;
  wire load2 = !valid[2] || load3;
  wire load1 = !valid[1] || load2;

  always @(posedge clk_i or negedge rst_ni)
    if (!rst_ni) valid <= 0;
    else begin
      if (load1) valid[1] <= valid_i;
      if (load2) valid[2] <= valid[1];
      if (load3) valid[3] <= valid[2];
    end

  always @(posedge clk_i) begin
    if (load1) stage1 <= {random_i, data_i};
    if (load2) stage2 <= converted;
    if (load3) stage3 <= stage2;
  end

  assign ready_o = load1;
  assign valid_o = valid[3];
  assign {status_o, data_o} = stage3;
endmodule
