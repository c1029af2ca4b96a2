name: blackwell-e4m3x4
description: NVIDIA Blackwell, cvt.rs.satfinite.e4m3x4.f32
# Lane 0 is the lowest lane of the result, which is PTX's last operand.
# For .relu set `relu: true`.
# The captures only bound r from below; 16 comes from the probe and the paper.
to: e4m3
bits: 16
overflow: saturate
operand-bits: 32
lanes:
  - "r[15:0]"
  - "r[0:15]"
  - "r[31:16]"
  - "r[16:31]"
evidence:
  grade: silicon
  sources:
    - NVIDIA PTX ISA, section 9.7.9.21 (cvt)
    - results captured on a B200, in mlc-ai/TIRx-harness
    - the bit probe in quant_cast_bench, experiments/nvidia_rs_bit_probe
    - El Arar, Fasi, Filip and Mikaitis, Probabilistic error analysis of limited-precision stochastic rounding
