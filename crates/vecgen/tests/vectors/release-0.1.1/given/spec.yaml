to: e4m3
scaling: given
bits: 20
