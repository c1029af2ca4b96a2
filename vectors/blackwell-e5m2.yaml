name: blackwell-e5m2
description: NVIDIA Blackwell, one lane of cvt.rs.satfinite.e5m2x4.f32
# For .relu set `relu: true`.
# The captures only bound r from below; 16 comes from the probe and the paper.
to: e5m2
bits: 16
overflow: saturate
nan: 0x7f
evidence:
  grade: silicon
  sources:
    - NVIDIA PTX ISA, section 9.7.9.21 (cvt)
    - results captured on a B200, in mlc-ai/TIRx-harness
    - the bit probe in quant_cast_bench, experiments/nvidia_rs_bit_probe
    - El Arar, Fasi, Filip and Mikaitis, Probabilistic error analysis of limited-precision stochastic rounding
