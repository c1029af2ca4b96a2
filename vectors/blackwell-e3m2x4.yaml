name: blackwell-e3m2x4
description: NVIDIA Blackwell, cvt.rs.satfinite.e3m2x4.f32
# Lane 0 is the lowest lane of the result, which is PTX's last operand.
# For .relu set `relu: true`.
to: e3m2
bits: 16
overflow: saturate
operand-bits: 32
lane-bits: 8
lanes:
  - "r[15:0]"
  - "r[0:15]"
  - "r[31:16]"
  - "r[16:31]"
evidence:
  grade: spec
  sources:
    - NVIDIA PTX ISA, section 9.7.9.21 (cvt)
  unconfirmed:
    - r and the wiring are taken from FP8, whose layout the ISA says FP6 shares; there is no capture
