to: bf16
bits: 16
