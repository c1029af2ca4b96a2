name: blackwell-fp16x2
description: NVIDIA Blackwell, cvt.rs.f16x2.f32
# Lane 0 is the lowest lane of the result, which is PTX's last operand.
# For .satfinite set `overflow: saturate`, and for .relu `relu: true`.
to: fp16
bits: 13
operand-bits: 32
lanes:
  - "r[12:0]"
  - "r[28:16]"
evidence:
  grade: spec
  sources:
    - NVIDIA PTX ISA, section 9.7.9.21 (cvt)
  unconfirmed:
    - the NaN result; the canonical NaN is assumed
