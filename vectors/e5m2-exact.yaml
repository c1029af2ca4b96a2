to: e5m2
bits: exact
