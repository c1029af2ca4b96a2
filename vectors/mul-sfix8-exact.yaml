op: mul
to: sfix8_En7
bits: exact
