name: blackwell-fp16
description: NVIDIA Blackwell, one lane of cvt.rs.f16x2.f32
# For .satfinite set `overflow: saturate`, and for .relu `relu: true`.
to: fp16
bits: 13
evidence:
  grade: spec
  sources:
    - NVIDIA PTX ISA, section 9.7.9.21 (cvt)
  unconfirmed:
    - the NaN result; the canonical NaN is assumed
