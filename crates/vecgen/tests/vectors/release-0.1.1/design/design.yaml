files: [design.sv]
clock: clk_i
latency: 1
port: {x: "{sign_i,magnitude_i}", y: result_o, flags.inexact: "!exact_o"}
tie: {bypass_i: 0}
