to: e2m1
bits: exact
