name: blackwell-e2m3
description: NVIDIA Blackwell, one lane of cvt.rs.satfinite.e2m3x4.f32
# For .relu set `relu: true`.
to: e2m3
bits: 16
overflow: saturate
evidence:
  grade: spec
  sources:
    - NVIDIA PTX ISA, section 9.7.9.21 (cvt)
  unconfirmed:
    - r and the wiring are taken from FP8, whose layout the ISA says FP6 shares; there is no capture
