name: blackwell-e3m2
description: NVIDIA Blackwell, one lane of cvt.rs.satfinite.e3m2x4.f32
# For .relu set `relu: true`.
to: e3m2
bits: 16
overflow: saturate
evidence:
  grade: spec
  sources:
    - NVIDIA PTX ISA, section 9.7.9.21 (cvt)
  unconfirmed:
    - r and the wiring are taken from FP8, whose layout the ISA says FP6 shares; there is no capture
