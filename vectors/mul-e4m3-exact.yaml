op: mul
to: e4m3
bits: exact
