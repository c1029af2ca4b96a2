to: e2m3
bits: exact
