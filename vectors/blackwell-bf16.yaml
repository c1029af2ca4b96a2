name: blackwell-bf16
description: NVIDIA Blackwell, one lane of cvt.rs.bf16x2.f32
# For .satfinite set `overflow: saturate`, and for .relu `relu: true`.
to: bf16
bits: 16
nan: 0x7fff
evidence:
  grade: spec, silicon
  sources:
    - NVIDIA PTX ISA, section 9.7.9.21 (cvt)
    - the bit probe in quant_cast_bench, experiments/nvidia_rs_bit_probe
    - cuda_fp16.hpp and cuda_bf16.hpp of CUDA 12.9, for the canonical NaN
  unconfirmed:
    - the NaN result; 7fff is what CUDA's host versions of cvt.rn give, and no capture shows cvt.rs
