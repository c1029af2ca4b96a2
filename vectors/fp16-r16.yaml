to: fp16
bits: 16
