name: blackwell-bf16
description: NVIDIA Blackwell, one lane of cvt.rs.bf16x2.f32
# For .satfinite set `overflow: saturate`, and for .relu `relu: true`.
to: bf16
bits: 16
evidence:
  grade: spec, silicon
  sources:
    - NVIDIA PTX ISA, section 9.7.9.21 (cvt)
    - the bit probe in quant_cast_bench, experiments/nvidia_rs_bit_probe
  unconfirmed:
    - the NaN result; the canonical NaN is assumed
