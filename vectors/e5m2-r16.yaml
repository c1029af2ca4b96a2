to: e5m2
bits: 16
