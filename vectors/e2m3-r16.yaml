to: e2m3
bits: 16
