to: int8
bits: 16
