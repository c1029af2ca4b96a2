to: e2m1
block: 16
scaling: te
bits: 8
sr-zero: signed
