op: fma
a: e4m3
b: e4m3
to: fp16
bits: 13
