name: blackwell-bf16x2
description: NVIDIA Blackwell, cvt.rs.bf16x2.f32
# Lane 0 is the lowest lane of the result, which is PTX's last operand.
# For .satfinite set `overflow: saturate`, and for .relu `relu: true`.
to: bf16
bits: 16
nan: 0x7fff
operand-bits: 32
lanes:
  - "r[15:0]"
  - "r[31:16]"
evidence:
  grade: spec, silicon
  sources:
    - NVIDIA PTX ISA, section 9.7.9.21 (cvt)
    - the bit probe in quant_cast_bench, experiments/nvidia_rs_bit_probe
    - cuda_fp16.hpp and cuda_bf16.hpp of CUDA 12.9, for the canonical NaN
  unconfirmed:
    - the NaN result; 7fff is what CUDA's host versions of cvt.rn give, and no capture shows cvt.rs
