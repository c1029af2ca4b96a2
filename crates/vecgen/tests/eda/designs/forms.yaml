top: forms
reset-low: rst_n
port:
  in_valid: '!valid_n'
  in_ready: '!stall_o'
  out_valid: valid_o
  out_ready: '!stall_i'
  x: '{sign, request.exp, request.man}'
  r: noise[16:1]
  y: '{y_sign, y_rest[0:6]}'
  flags.overflow: ovf
  flags.inexact: '!exact'
tie: {request.mode: 2, noise: 0x80000}
