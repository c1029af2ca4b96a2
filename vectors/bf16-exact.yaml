to: bf16
bits: exact
