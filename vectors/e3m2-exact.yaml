to: e3m2
bits: exact
