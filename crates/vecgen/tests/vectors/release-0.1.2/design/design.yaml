files: [design.sv]
clock: clk_i
latency: 1
port: {x: data_i, r: random_i, y: data_o}
modes:
  - {tie: {dither_i: 0}, spec: {rule: rdn}, assume: [no-zero]}
  - {tie: {dither_i: 1}}
