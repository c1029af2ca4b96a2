files: [e4m3_sr.sv, e4m3_sr_pipeline.sv]
top: e4m3_sr_pipeline
clock: clk_i
reset-low: rst_ni
handshake: true
port:
  in_valid: valid_i
  in_ready: ready_o
  x: data_i
  r: random_i
  out_valid: valid_o
  out_ready: ready_i
  y: data_o
  flags: status_o
