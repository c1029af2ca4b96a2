to: int8
bits: 6
round-on: value
narrow-range: true
