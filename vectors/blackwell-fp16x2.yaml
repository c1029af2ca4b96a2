name: blackwell-fp16x2
description: NVIDIA Blackwell, cvt.rs.f16x2.f32
# Lane 0 is the lowest lane of the result, which is PTX's last operand.
# For .satfinite set `overflow: saturate`, and for .relu `relu: true`.
to: fp16
bits: 13
nan: 0x7fff
operand-bits: 32
lanes:
  - "r[12:0]"
  - "r[28:16]"
evidence:
  grade: spec
  sources:
    - NVIDIA PTX ISA, section 9.7.9.21 (cvt)
    - cuda_fp16.hpp and cuda_bf16.hpp of CUDA 12.9, for the canonical NaN
  unconfirmed:
    - the NaN result; 7fff is what CUDA's host versions of cvt.rn give, and no capture shows cvt.rs
