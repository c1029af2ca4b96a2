from: sfix8_En4
to: int5
bits: 4
round-on: value
