to: e2m1
bits: 16
