to: e2m1
block: 32
scaling: rceil
bits: 8
