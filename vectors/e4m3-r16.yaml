to: e4m3
bits: 16
