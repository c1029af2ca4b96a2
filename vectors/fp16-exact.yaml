to: fp16
bits: exact
