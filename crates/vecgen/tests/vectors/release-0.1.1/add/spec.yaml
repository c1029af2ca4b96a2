op: add
to: fp16
bits: 13
window: 24
