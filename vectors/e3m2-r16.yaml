to: e3m2
bits: 16
