op: dot
terms: 4
group: 2
a: e4m3
to: fp16
window: 16
bits: 8
