# The built-in profiles, one YAML document each. Each is also a valid spec file.
---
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
---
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
---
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
    - results captured on a B200, with and without .relu, in mlc-ai/TIRx-harness
    - the bit probe in quant_cast_bench, experiments/nvidia_rs_bit_probe
    - El Arar, Fasi, Filip and Mikaitis, Probabilistic error analysis of limited-precision stochastic rounding
---
name: blackwell-e5m2x4
description: NVIDIA Blackwell, cvt.rs.satfinite.e5m2x4.f32
# Lane 0 is the lowest lane of the result, which is PTX's last operand.
# For .relu set `relu: true`.
# The captures only bound r from below; 16 comes from the probe and the paper.
to: e5m2
bits: 16
overflow: saturate
nan: 0x7f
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
    - results captured on a B200, with and without .relu, in mlc-ai/TIRx-harness
    - the bit probe in quant_cast_bench, experiments/nvidia_rs_bit_probe
    - El Arar, Fasi, Filip and Mikaitis, Probabilistic error analysis of limited-precision stochastic rounding
---
name: blackwell-e3m2x4
description: NVIDIA Blackwell, cvt.rs.satfinite.e3m2x4.f32
# Lane 0 is the lowest lane of the result, which is PTX's last operand.
# For .relu set `relu: true`.
to: e3m2
bits: 16
overflow: saturate
operand-bits: 32
lane-bits: 8
lanes:
  - "r[15:0]"
  - "r[0:15]"
  - "r[31:16]"
  - "r[16:31]"
evidence:
  grade: spec
  sources:
    - NVIDIA PTX ISA, section 9.7.9.21 (cvt)
  unconfirmed:
    - r and the wiring are taken from FP8, whose layout the ISA says FP6 shares; there is no capture
---
name: blackwell-e2m3x4
description: NVIDIA Blackwell, cvt.rs.satfinite.e2m3x4.f32
# Lane 0 is the lowest lane of the result, which is PTX's last operand.
# For .relu set `relu: true`.
to: e2m3
bits: 16
overflow: saturate
operand-bits: 32
lane-bits: 8
lanes:
  - "r[15:0]"
  - "r[0:15]"
  - "r[31:16]"
  - "r[16:31]"
evidence:
  grade: spec
  sources:
    - NVIDIA PTX ISA, section 9.7.9.21 (cvt)
  unconfirmed:
    - r and the wiring are taken from FP8, whose layout the ISA says FP6 shares; there is no capture
---
name: blackwell-e2m1x4
description: NVIDIA Blackwell, cvt.rs.satfinite.e2m1x4.f32
# Lane 0 is the lowest lane of the result, which is PTX's last operand.
# For .relu set `relu: true`.
# The captures only bound r from below; 16 comes from the probe and the paper.
to: e2m1
bits: 16
overflow: saturate
operand-bits: 32
lanes:
  - "r[23:16] r[7:0]"
  - "r[0:7] r[16:23]"
  - "r[31:24] r[15:8]"
  - "r[8:15] r[24:31]"
evidence:
  grade: silicon
  sources:
    - NVIDIA PTX ISA, section 9.7.9.21 (cvt)
    - results captured on a B200, with and without .relu, in mlc-ai/TIRx-harness
    - the bit probe in quant_cast_bench, experiments/nvidia_rs_bit_probe
    - El Arar, Fasi, Filip and Mikaitis, Probabilistic error analysis of limited-precision stochastic rounding
---
name: blackwell-fp16
description: NVIDIA Blackwell, one lane of cvt.rs.f16x2.f32
# For .satfinite set `overflow: saturate`, and for .relu `relu: true`.
to: fp16
bits: 13
nan: 0x7fff
evidence:
  grade: spec
  sources:
    - NVIDIA PTX ISA, section 9.7.9.21 (cvt)
    - cuda_fp16.hpp and cuda_bf16.hpp of CUDA 12.9, for the canonical NaN
  unconfirmed:
    - the NaN result; 7fff is what CUDA's host versions of cvt.rn give, and no capture shows cvt.rs
---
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
---
name: blackwell-e4m3
description: NVIDIA Blackwell, one lane of cvt.rs.satfinite.e4m3x4.f32
# For .relu set `relu: true`.
# The captures only bound r from below; 16 comes from the probe and the paper.
to: e4m3
bits: 16
overflow: saturate
evidence:
  grade: silicon
  sources:
    - NVIDIA PTX ISA, section 9.7.9.21 (cvt)
    - results captured on a B200, with and without .relu, in mlc-ai/TIRx-harness
    - the bit probe in quant_cast_bench, experiments/nvidia_rs_bit_probe
    - El Arar, Fasi, Filip and Mikaitis, Probabilistic error analysis of limited-precision stochastic rounding
---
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
    - results captured on a B200, with and without .relu, in mlc-ai/TIRx-harness
    - the bit probe in quant_cast_bench, experiments/nvidia_rs_bit_probe
    - El Arar, Fasi, Filip and Mikaitis, Probabilistic error analysis of limited-precision stochastic rounding
---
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
---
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
---
name: blackwell-e2m1
description: NVIDIA Blackwell, one lane of cvt.rs.satfinite.e2m1x4.f32
# For .relu set `relu: true`.
# The captures only bound r from below; 16 comes from the probe and the paper.
to: e2m1
bits: 16
overflow: saturate
evidence:
  grade: silicon
  sources:
    - NVIDIA PTX ISA, section 9.7.9.21 (cvt)
    - results captured on a B200, with and without .relu, in mlc-ai/TIRx-harness
    - the bit probe in quant_cast_bench, experiments/nvidia_rs_bit_probe
    - El Arar, Fasi, Filip and Mikaitis, Probabilistic error analysis of limited-precision stochastic rounding
---
name: rdna4-e4m3
description: AMD RDNA 4, binary32 to e4m3 with a 32-bit seed
# With FP16_OVFL set, use `overflow: propagate`.
to: e4m3
bits: 20
nan: 0xff
operand-bits: 32
lanes:
  - "r[31:12]"
evidence:
  grade: silicon
  sources:
    - results captured on an RX 9070, in bjacob/goc
---
name: rdna4-e5m2
description: AMD RDNA 4, binary32 to e5m2 with a 32-bit seed
# With FP16_OVFL set, use `overflow: propagate`.
to: e5m2
bits: 21
nan: 0xfe
operand-bits: 32
lanes:
  - "r[31:11]"
evidence:
  grade: silicon
  sources:
    - results captured on an RX 9070, in bjacob/goc
---
name: mi300-e4m3fnuz
description: AMD MI300, binary32 to e4m3fnuz with a 32-bit seed
# With FP16_OVFL set, use `overflow: saturate`.
to: e4m3fnuz
bits: 20
operand-bits: 32
lanes:
  - "r[31:12]"
evidence:
  grade: spec, code, paper
  sources:
    - AMD's ISA manual for the MI300
    - AMD's emulator rocjitsu, for overflow
    - El Arar, Fasi, Filip and Mikaitis, Probabilistic error analysis of limited-precision stochastic rounding
  unconfirmed:
    - subnormal results, where rocjitsu differs; it takes up to 24 bits of the seed, and gives 0 below half the least subnormal
    - there is no capture from silicon
---
name: mi300-e5m2fnuz
description: AMD MI300, binary32 to e5m2fnuz with a 32-bit seed
# With FP16_OVFL set, use `overflow: saturate`.
to: e5m2fnuz
bits: 21
operand-bits: 32
lanes:
  - "r[31:11]"
evidence:
  grade: spec, code, paper
  sources:
    - AMD's ISA manual for the MI300
    - AMD's emulator rocjitsu, for overflow
    - El Arar, Fasi, Filip and Mikaitis, Probabilistic error analysis of limited-precision stochastic rounding
  unconfirmed:
    - subnormal results, where rocjitsu differs; it takes up to 24 bits of the seed, and gives 0 below half the least subnormal
    - there is no capture from silicon
---
name: mi350-e4m3
description: AMD MI350, v_cvt_scalef32_sr_fp8_f32 at scale 1
# With FP16_OVFL set, use `overflow: saturate`.
# With `from: fp16` or `from: bf16` it is the form for that source, which takes fewer bits of the seed.
to: e4m3
bits: exact
nan: 0xff
operand-bits: 32
lanes:
  - "r[31-:bits]"
evidence:
  grade: code
  sources:
    - AMD's emulator rocjitsu, scaled_narrow_impl.h
  unconfirmed:
    - which bits of the seed are used; no capture tests that
    - the unscaled v_cvt_sr_fp8_f32, which rocjitsu models otherwise
---
name: mi350-e5m2
description: AMD MI350, v_cvt_scalef32_sr_bf8_f32 at scale 1
# With FP16_OVFL set, use `overflow: saturate`.
# With `from: fp16` or `from: bf16` it is the form for that source, which takes fewer bits of the seed.
to: e5m2
bits: exact
nan: 0xfe
operand-bits: 32
lanes:
  - "r[31-:bits]"
evidence:
  grade: code
  sources:
    - AMD's emulator rocjitsu, scaled_narrow_impl.h
  unconfirmed:
    - which bits of the seed are used; no capture tests that
    - the unscaled v_cvt_sr_bf8_f32, which rocjitsu models otherwise
---
name: mi350-fp16
description: AMD MI350, binary32 to fp16 with a 32-bit seed
# With FP16_OVFL set, use `overflow: saturate`; an infinity then saturates too.
to: fp16
bits: 13
nan: payload
operand-bits: 32
lanes:
  - "r[31:19]"
evidence:
  grade: code
  sources:
    - AMD's emulator rocjitsu, the gfx950 functions of float16_conversion_impl.h
  unconfirmed:
    - there is no capture from silicon
---
name: mi350-bf16
description: AMD MI350, binary32 to bf16 with a 32-bit seed
# With FP16_OVFL set, use `overflow: saturate`; an infinity then saturates too.
to: bf16
bits: 16
nan: payload
operand-bits: 32
lanes:
  - "r[31:16]"
evidence:
  grade: code
  sources:
    - AMD's emulator rocjitsu, the gfx950 functions of float16_conversion_impl.h
  unconfirmed:
    - there is no capture from silicon
---
name: intel-xe-fp16
description: Intel Xe, srnd from binary32 to fp16
to: fp16
from: binary32
bits: 13
align: source
operand-bits: 32
lanes:
  - "r[12:0]"
evidence:
  grade: spec
  sources:
    - SRND.md in intel/intel-graphics-compiler
  unconfirmed:
    - the NaN result; the canonical NaN is assumed
    - the operand's width, which SRND.md gives both as the source's and as half that; the wider is taken
---
name: intel-xe-e5m2
description: Intel Xe, srnd from fp16 to e5m2
to: e5m2
from: fp16
bits: 8
align: source
operand-bits: 16
lanes:
  - "r[7:0]"
evidence:
  grade: spec
  sources:
    - SRND.md in intel/intel-graphics-compiler
  unconfirmed:
    - the NaN result; the canonical NaN is assumed
    - the operand's width, which SRND.md gives both as the source's and as half that; the wider is taken
---
name: avx10-e5m2
description: x86 AVX10.2, one lane of VCVTBIASPH2BF8
# r is the lane's bias, the low byte of its word. For VCVTBIASPH2BF8S set `overflow: saturate`.
to: e5m2
from: fp16
bits: 8
nan: payload
evidence:
  grade: code
  sources:
    - the emulator Bochs at 783b58f, cpu/avx/bf8.h
    - the emulator in TempAccountNull/NoVmp, whose ref_avx10_b.py restates the pseudo-code of Intel's AVX10.2 specification, 361050-007
  unconfirmed:
    - neither emulator is Intel's, and we have not seen Intel's text or a capture
---
name: avx10-e4m3
description: x86 AVX10.2, one lane of VCVTBIASPH2HF8
# r is the lane's bias, the low byte of its word. For VCVTBIASPH2HF8S set `overflow: saturate`.
# A normal result discards 7 bits, so only the byte's top 7 count; a subnormal result takes all 8.
to: e4m3
from: fp16
bits: 8
nan: signed
evidence:
  grade: code
  sources:
    - the emulator Bochs at 783b58f, cpu/avx/hf8.h
    - the emulator in TempAccountNull/NoVmp, whose ref_avx10_b.py restates the pseudo-code of Intel's AVX10.2 specification, 361050-007
  unconfirmed:
    - neither emulator is Intel's, and we have not seen Intel's text or a capture
---
name: graphcore-ipu-fp16
description: Graphcore IPU, binary32 to fp16
# An overflow clips. With nanoo it gives NaN: set `overflow: nan`.
to: fp16
bits: exact
overflow: saturate
evidence:
  grade: paper
  sources:
    - El Arar, Fasi, Filip and Mikaitis, Probabilistic error analysis of limited-precision stochastic rounding
    - Graphcore's TensorFlow guide, rand_and_fp, for overflow
  unconfirmed:
    - how the generator's bits are wired is not public, so only the probabilities can be compared
    - an infinite input, which is assumed to clip too
    - NaN and subnormal results; the defaults are assumed
---
name: tesla-d1-e4m3
description: Tesla D1, binary32 to CFloat8 1-4-3
# The chip takes any bias from 0 to 63, and 7 is only an example: copy this file and set yours.
to: {exponent-bits: 4, fraction-bits: 3, bias: 7, specials: none}
bits: exact
evidence:
  grade: paper
  sources:
    - El Arar, Fasi, Filip and Mikaitis, Probabilistic error analysis of limited-precision stochastic rounding
    - Tesla's white paper on CFloat8
  unconfirmed:
    - how the generator's bits are wired is not public, so only the probabilities can be compared
    - the scale of subnormals, on which the white paper is doubtful; IEEE 754's is assumed
    - the results for overflow, infinity and NaN; max is assumed
    - the flags, which are ours; the white paper defines invalid, denormal, overflow and underflow
---
name: tesla-d1-e5m2
description: Tesla D1, binary32 to CFloat8 1-5-2
# The chip takes any bias from 0 to 63, and 15 is only an example: copy this file and set yours.
to: {exponent-bits: 5, fraction-bits: 2, bias: 15, specials: none}
bits: exact
evidence:
  grade: paper
  sources:
    - El Arar, Fasi, Filip and Mikaitis, Probabilistic error analysis of limited-precision stochastic rounding
    - Tesla's white paper on CFloat8
  unconfirmed:
    - how the generator's bits are wired is not public, so only the probabilities can be compared
    - the scale of subnormals, on which the white paper is doubtful; IEEE 754's is assumed
    - the results for overflow, infinity and NaN; max is assumed
    - the flags, which are ours; the white paper defines invalid, denormal, overflow and underflow
---
name: cvfpu-fp16
description: PULP cvfpu's stochastic rounding mode, applied to binary32 to fp16
to: fp16
rule: sr-compare
bits: 12
evidence:
  grade: code
  sources:
    - the RTL of pulp-platform/cvfpu
  unconfirmed:
    - upstream uses this rounding only in its dot-product unit, with the word from an LFSR
    - overflow, NaN and flags; the defaults are assumed
---
name: graphcore-ipu-fp16-add
description: Graphcore IPU, fp16 partial sums, added in binary32 and then rounded
# An overflow clips. With nanoo it gives NaN: set `overflow: nan`.
op: add
to: fp16
via: binary32
bits: 13
overflow: saturate
evidence:
  grade: paper
  sources:
    - a Graphcore white paper, which we have seen only as quoted
    - Graphcore's TensorFlow guide, rand_and_fp, for overflow
  unconfirmed:
    - whether the plain fp16 add also goes through binary32
    - that the binary32 sum rounds to nearest-even, and that r is 13, as in the conversion
    - how the generator's bits are wired is not public, so only the probabilities can be compared
    - infinite operands, NaN and subnormal results
---
name: cvfpu-fp16-add
description: PULP cvfpu, the fp16 sum of fpnew_sdotp_multi
op: add
to: fp16
rule: sr-compare
bits: 12
evidence:
  grade: code
  sources:
    - a simulation of pulp-platform/cvfpu at e5aa6a0, on 180,000 cases
  unconfirmed:
    - overflow, where one case differs; the design gives 7bff for 7bff + 7bff at the word fff
    - NaN and flags; the defaults are assumed
---
name: mxfp4
description: OCP MXFP4, 32 e2m1 elements with an E8M0 scale
# For the rounding that OCP requires and the libraries use, set `rule: rne`.
to: e2m1
block: 32
scaling: floor
evidence:
  grade: spec
  sources:
    - OCP Microscaling Formats (MX) v1.0, section 6.3
  unconfirmed:
    - OCP defines no stochastic rounding; the rule `sr` at exact r, with a word for each element, is ours
    - a block with a NaN or an infinity; the scale FF and zero codes are assumed
---
name: mxfp6-e2m3
description: OCP MXFP6, 32 e2m3 elements with an E8M0 scale
# For the rounding that OCP requires and the libraries use, set `rule: rne`.
to: e2m3
block: 32
scaling: floor
evidence:
  grade: spec
  sources:
    - OCP Microscaling Formats (MX) v1.0, section 6.3
  unconfirmed:
    - OCP defines no stochastic rounding; the rule `sr` at exact r, with a word for each element, is ours
    - a block with a NaN or an infinity; the scale FF and zero codes are assumed
---
name: mxfp6-e3m2
description: OCP MXFP6, 32 e3m2 elements with an E8M0 scale
# For the rounding that OCP requires and the libraries use, set `rule: rne`.
to: e3m2
block: 32
scaling: floor
evidence:
  grade: spec
  sources:
    - OCP Microscaling Formats (MX) v1.0, section 6.3
  unconfirmed:
    - OCP defines no stochastic rounding; the rule `sr` at exact r, with a word for each element, is ours
    - a block with a NaN or an infinity; the scale FF and zero codes are assumed
---
name: mxfp8-e4m3
description: OCP MXFP8, 32 e4m3 elements with an E8M0 scale
# For the rounding that OCP requires and the libraries use, set `rule: rne`.
to: e4m3
block: 32
scaling: floor
evidence:
  grade: spec
  sources:
    - OCP Microscaling Formats (MX) v1.0, section 6.3
  unconfirmed:
    - OCP defines no stochastic rounding; the rule `sr` at exact r, with a word for each element, is ours
    - a block with a NaN or an infinity; the scale FF and zero codes are assumed
---
name: mxfp8-e5m2
description: OCP MXFP8, 32 e5m2 elements with an E8M0 scale
# For the rounding that OCP requires and the libraries use, set `rule: rne`.
to: e5m2
block: 32
scaling: floor
evidence:
  grade: spec
  sources:
    - OCP Microscaling Formats (MX) v1.0, section 6.3
  unconfirmed:
    - OCP defines no stochastic rounding; the rule `sr` at exact r, with a word for each element, is ours
    - a block with a NaN or an infinity; the scale FF and zero codes are assumed
---
name: nvfp4-te
description: NVFP4 by TransformerEngine's recipe, with cvt.rs.satfinite.e2m1x4 four times over
# For its nearest-even reference, set `rule: rne`. torchao's stochastic NVFP4 follows this profile too.
to: e2m1
block: 16
scaling: te
sr-zero: signed
bits: 16
operand-bits: 32
lanes:
  - "r[23:16] r[7:0]"
  - "r[0:7] r[16:23]"
  - "r[31:24] r[15:8]"
  - "r[8:15] r[24:31]"
evidence:
  grade: code
  sources:
    - NVIDIA/TransformerEngine at d0067d0d, run on the CPU under nearest-even
    - its ptx_arch_spec.cuh, whose kernel multiplies and then runs cvt.rs, so that -0 keeps its sign
    - the profile blackwell-e2m1x4, for the wiring
  unconfirmed:
    - the stochastic path was read and not run, since no GPU was
    - under nearest-even a scaled -0 gives the code 0, as on the CPU; the CUDA kernel would keep its sign
    - NaN, infinity and a zero amax, where the library gives junk; the results are ours
---
name: nvfp4-torchao
description: NVFP4 by torchao's recipe
# For torchao's stochastic NVFP4, use the profile nvfp4-te, and not this one with `rule: sr`.
to: e2m1
block: 16
scaling: torchao
rule: rne
evidence:
  grade: code
  sources:
    - pytorch/ao at 36027d82, run on the CPU
  unconfirmed:
    - on CUDA, PyTorch divides by a constant through its reciprocal, which changes some blocks; no GPU was run
    - NaN, infinity and a zero amax, where the library gives junk; the results are ours
---
name: nvfp4-modelopt
description: NVFP4 by Model-Optimizer's recipe
to: e2m1
block: 16
scaling: modelopt
rule: rne
evidence:
  grade: code
  sources:
    - NVIDIA/Model-Optimizer at a2fbac7b, run on the CPU
  unconfirmed:
    - on CUDA, PyTorch divides by a constant through its reciprocal, which changes some blocks; no GPU was run
    - NaN, infinity and a zero amax, where the library gives junk; the results are ours
---
name: mi350-scaled-e4m3
description: AMD MI350, v_cvt_scalef32_sr_fp8_f32
# With FP16_OVFL set, use `overflow: saturate`.
# With `from: fp16` or `from: bf16` it is the form for that source, which takes fewer bits of the seed.
to: e4m3
scaling: given
bits: exact
nan: 0xff
operand-bits: 32
lanes:
  - "r[31-:bits]"
evidence:
  grade: code
  sources:
    - AMD's emulator rocjitsu, scaled_narrow_impl.h
    - results captured on an MI350X, in the tests of rocjitsu; infinities under this rule, and scaling under nearest-even
  unconfirmed:
    - which bits of the seed are used; no capture tests that
    - tiny values and NaN, on which an older rocjitsu disagrees
---
name: mi350-scaled-e5m2
description: AMD MI350, v_cvt_scalef32_sr_bf8_f32
# With FP16_OVFL set, use `overflow: saturate`.
# With `from: fp16` or `from: bf16` it is the form for that source, which takes fewer bits of the seed.
to: e5m2
scaling: given
bits: exact
nan: 0xfe
operand-bits: 32
lanes:
  - "r[31-:bits]"
evidence:
  grade: code
  sources:
    - AMD's emulator rocjitsu, scaled_narrow_impl.h
  unconfirmed:
    - which bits of the seed are used; no capture tests that
    - tiny values and NaN, on which an older rocjitsu disagrees
---
name: mi350-scaled-e2m1x2
description: AMD MI350, v_cvt_scalef32_sr_pk_fp4_f32
# With `from: fp16` or `from: bf16` it is the form for that source, which takes fewer bits of the seed.
to: e2m1
block: 2
scaling: given
bits: exact
nan: signed
operand-bits: 32
lanes:
  - "r[31-:bits]"
  - "r[30-:bits]"
evidence:
  grade: code
  sources:
    - AMD's emulator rocjitsu, scaled_narrow_impl.h
    - results captured on an MI350X, in the tests of rocjitsu; scaling under nearest-even
  unconfirmed:
    - which bits of the seed are used; no capture tests that
    - lane 1's bits for a 16-bit source, which are assumed to start at r[30] too
    - tiny values and NaN, on which an older rocjitsu disagrees
---
name: mxint8
description: OCP MXINT8, 32 sfix8_En6 elements with an E8M0 scale
# For the rounding that OCP requires and the libraries use, set `rule: rne`.
to: sfix8_En6
block: 32
scaling: floor
bits: exact
evidence:
  grade: spec
  sources:
    - OCP Microscaling Formats (MX) v1.0, section 6.3
  unconfirmed:
    - OCP defines no stochastic rounding; the rule `sr` at exact r, with a word for each element, is ours
    - a block with a NaN or an infinity; the scale FF and zero codes are assumed
---
name: cvfpu-dot-e5m2-fp16
description: PULP cvfpu, the two-term dot product of fpnew_sdotp_multi
# For its FP8ALT inputs, set `a: e4m3-ieee`.
op: dot
a: e5m2
to: fp16
terms: 2
rule: sr-compare
bits: 12
evidence:
  grade: code
  sources:
    - a simulation of pulp-platform/cvfpu at e5aa6a0, on 36,000 cases
  unconfirmed:
    - NaN and flags; the defaults are assumed
---
name: v100-dot-fp16-binary32
description: NVIDIA V100 tensor core, fp16 products into binary32
op: dot
a: fp16
to: binary32
terms: 4
group: 4
window: 24
zero-exponent: -131
zeros: positive
rule: rtz
overflow: infinity
nan: ones
evidence:
  grade: silicon
  sources:
    - results captured by Khattak and Mikaitis, in north-numerical-computing/MATLAB-tensor-core at b12b5a7
    - results of microsoft/MMA-Sim 2.1.1 on corner cases
  unconfirmed:
    - zeros, overflow and the NaN, which no capture shows; they rest on MMA-Sim alone
    - the flags, which are ours; the chip gives none
---
name: v100-dot-fp16-fp16
description: NVIDIA V100 tensor core, fp16 products into fp16
op: dot
a: fp16
to: fp16
terms: 4
group: 4
window: 24
zero-exponent: -19
zeros: positive
rule: rne
overflow: infinity
nan: ones
evidence:
  grade: silicon
  sources:
    - results captured by Khattak and Mikaitis, in north-numerical-computing/MATLAB-tensor-core at b12b5a7
    - results of microsoft/MMA-Sim 2.1.1 on corner cases
  unconfirmed:
    - zeros, overflow and the NaN, which no capture shows; they rest on MMA-Sim alone
    - the flags, which are ours; the chip gives none
---
name: a100-dot-fp16-binary32
description: NVIDIA A100 tensor core, fp16 products into binary32
op: dot
a: fp16
to: binary32
terms: 8
group: 8
window: 25
zero-exponent: -132
zeros: positive
rule: rtz
overflow: infinity
nan: ones
evidence:
  grade: silicon
  sources:
    - results captured by Khattak and Mikaitis, in north-numerical-computing/MATLAB-tensor-core at b12b5a7
    - results of microsoft/MMA-Sim 2.1.1 on corner cases
  unconfirmed:
    - zeros, overflow and the NaN, which no capture shows; they rest on MMA-Sim alone
    - the flags, which are ours; the chip gives none
---
name: a100-dot-fp16-fp16
description: NVIDIA A100 tensor core, fp16 products into fp16
op: dot
a: fp16
to: fp16
terms: 8
group: 8
window: 25
zero-exponent: -20
zeros: positive
rule: rne
overflow: infinity
nan: ones
evidence:
  grade: silicon
  sources:
    - results captured by Khattak and Mikaitis, in north-numerical-computing/MATLAB-tensor-core at b12b5a7
    - results of microsoft/MMA-Sim 2.1.1 on corner cases
  unconfirmed:
    - zeros, overflow and the NaN, which no capture shows; they rest on MMA-Sim alone
    - the flags, which are ours; the chip gives none
---
name: a100-dot-bf16-binary32
description: NVIDIA A100 tensor core, bf16 products into binary32
op: dot
a: bf16
to: binary32
terms: 8
group: 8
window: 25
zero-exponent: -132
zeros: positive
rule: rtz
overflow: infinity
nan: ones
evidence:
  grade: silicon
  sources:
    - results captured by Khattak and Mikaitis, in north-numerical-computing/MATLAB-tensor-core at b12b5a7
    - results of microsoft/MMA-Sim 2.1.1 on corner cases
  unconfirmed:
    - zeros, overflow and the NaN, which no capture shows; they rest on MMA-Sim alone
    - the flags, which are ours; the chip gives none
---
name: a100-dot-tf32-binary32
description: NVIDIA A100 tensor core, tf32 products into binary32
op: dot
a: tf32
to: binary32
terms: 4
group: 4
window: 25
zero-exponent: -132
zeros: positive
rule: rtz
overflow: infinity
nan: ones
evidence:
  grade: silicon
  sources:
    - results captured by Khattak and Mikaitis, in north-numerical-computing/MATLAB-tensor-core at b12b5a7
    - results of microsoft/MMA-Sim 2.1.1 on corner cases
  unconfirmed:
    - zeros, overflow and the NaN, which no capture shows; they rest on MMA-Sim alone
    - the flags, which are ours; the chip gives none
---
name: ada-dot-fp16-binary32
description: NVIDIA Ada tensor core, fp16 products into binary32
op: dot
a: fp16
to: binary32
terms: 8
group: 8
window: 25
zero-exponent: -132
zeros: positive
rule: rtz
overflow: infinity
nan: ones
evidence:
  grade: silicon
  sources:
    - results captured by Khattak and Mikaitis, in north-numerical-computing/MATLAB-tensor-core at b12b5a7
  unconfirmed:
    - zeros, overflow and the NaN, which no capture shows; they rest on MMA-Sim alone
    - the flags, which are ours; the chip gives none
---
name: ada-dot-fp16-fp16
description: NVIDIA Ada tensor core, fp16 products into fp16
op: dot
a: fp16
to: fp16
terms: 8
group: 8
window: 25
zero-exponent: -20
zeros: positive
rule: rne
overflow: infinity
nan: ones
evidence:
  grade: silicon
  sources:
    - results captured by Khattak and Mikaitis, in north-numerical-computing/MATLAB-tensor-core at b12b5a7
  unconfirmed:
    - zeros, overflow and the NaN, which no capture shows; they rest on MMA-Sim alone
    - the flags, which are ours; the chip gives none
---
name: ada-dot-bf16-binary32
description: NVIDIA Ada tensor core, bf16 products into binary32
op: dot
a: bf16
to: binary32
terms: 8
group: 8
window: 25
zero-exponent: -132
zeros: positive
rule: rtz
overflow: infinity
nan: ones
evidence:
  grade: silicon
  sources:
    - results captured by Khattak and Mikaitis, in north-numerical-computing/MATLAB-tensor-core at b12b5a7
  unconfirmed:
    - zeros, overflow and the NaN, which no capture shows; they rest on MMA-Sim alone
    - the flags, which are ours; the chip gives none
---
name: ada-dot-tf32-binary32
description: NVIDIA Ada tensor core, tf32 products into binary32
op: dot
a: tf32
to: binary32
terms: 4
group: 4
window: 25
zero-exponent: -132
zeros: positive
rule: rtz
overflow: infinity
nan: ones
evidence:
  grade: silicon
  sources:
    - results captured by Khattak and Mikaitis, in north-numerical-computing/MATLAB-tensor-core at b12b5a7
  unconfirmed:
    - zeros, overflow and the NaN, which no capture shows; they rest on MMA-Sim alone
    - the flags, which are ours; the chip gives none
---
name: ada-dot-e4m3-binary32
description: NVIDIA Ada tensor core, e4m3 products into binary32
op: dot
a: e4m3
to: binary32
terms: 32
group: 16
window: 14
keep: 14
zero-exponent: -132
zeros: positive
rule: rtz
overflow: infinity
nan: ones
evidence:
  grade: silicon
  sources:
    - results captured by Khattak and Mikaitis, in north-numerical-computing/MATLAB-tensor-core at b12b5a7
    - results of microsoft/MMA-Sim 2.1.1 on corner cases
  unconfirmed:
    - zeros, overflow and the NaN, which no capture shows; they rest on MMA-Sim alone
    - the flags, which are ours; the chip gives none
---
name: ada-dot-e4m3-fp16
description: NVIDIA Ada tensor core, e4m3 products into fp16
op: dot
a: e4m3
to: fp16
terms: 32
group: 16
window: 14
zero-exponent: -20
zeros: positive
rule: rne
overflow: infinity
nan: ones
evidence:
  grade: silicon
  sources:
    - results captured by Khattak and Mikaitis, in north-numerical-computing/MATLAB-tensor-core at b12b5a7
  unconfirmed:
    - zeros, overflow and the NaN, which no capture shows; they rest on MMA-Sim alone
    - the flags, which are ours; the chip gives none
---
name: ada-dot-e5m2-binary32
description: NVIDIA Ada tensor core, e5m2 products into binary32
op: dot
a: e5m2
to: binary32
terms: 32
group: 16
window: 14
keep: 14
zero-exponent: -132
zeros: positive
rule: rtz
overflow: infinity
nan: ones
evidence:
  grade: silicon
  sources:
    - results captured by Khattak and Mikaitis, in north-numerical-computing/MATLAB-tensor-core at b12b5a7
    - results of microsoft/MMA-Sim 2.1.1 on corner cases
  unconfirmed:
    - zeros, overflow and the NaN, which no capture shows; they rest on MMA-Sim alone
    - the flags, which are ours; the chip gives none
---
name: ada-dot-e5m2-fp16
description: NVIDIA Ada tensor core, e5m2 products into fp16
op: dot
a: e5m2
to: fp16
terms: 32
group: 16
window: 14
zero-exponent: -20
zeros: positive
rule: rne
overflow: infinity
nan: ones
evidence:
  grade: silicon
  sources:
    - results captured by Khattak and Mikaitis, in north-numerical-computing/MATLAB-tensor-core at b12b5a7
    - results of microsoft/MMA-Sim 2.1.1 on corner cases
  unconfirmed:
    - zeros, overflow and the NaN, which no capture shows; they rest on MMA-Sim alone
    - the flags, which are ours; the chip gives none
---
name: h100-dot-fp16-binary32
description: NVIDIA H100 tensor core, fp16 products into binary32
op: dot
a: fp16
to: binary32
terms: 16
group: 16
window: 26
zero-exponent: -133
zeros: positive
rule: rtz
overflow: infinity
nan: ones
evidence:
  grade: silicon
  sources:
    - results captured by Khattak and Mikaitis, in north-numerical-computing/MATLAB-tensor-core at b12b5a7
    - results of microsoft/MMA-Sim 2.1.1 on corner cases
  unconfirmed:
    - zeros, overflow and the NaN, which no capture shows; they rest on MMA-Sim alone
    - the flags, which are ours; the chip gives none
---
name: h100-dot-fp16-fp16
description: NVIDIA H100 tensor core, fp16 products into fp16
op: dot
a: fp16
to: fp16
terms: 16
group: 16
window: 26
zero-exponent: -21
zeros: positive
rule: rne
overflow: infinity
nan: ones
evidence:
  grade: silicon
  sources:
    - results captured by Khattak and Mikaitis, in north-numerical-computing/MATLAB-tensor-core at b12b5a7
    - results of microsoft/MMA-Sim 2.1.1 on corner cases
  unconfirmed:
    - zeros, overflow and the NaN, which no capture shows; they rest on MMA-Sim alone
    - the flags, which are ours; the chip gives none
---
name: h100-dot-bf16-binary32
description: NVIDIA H100 tensor core, bf16 products into binary32
op: dot
a: bf16
to: binary32
terms: 16
group: 16
window: 26
zero-exponent: -133
zeros: positive
rule: rtz
overflow: infinity
nan: ones
evidence:
  grade: silicon
  sources:
    - results captured by Khattak and Mikaitis, in north-numerical-computing/MATLAB-tensor-core at b12b5a7
    - results of microsoft/MMA-Sim 2.1.1 on corner cases
  unconfirmed:
    - zeros, overflow and the NaN, which no capture shows; they rest on MMA-Sim alone
    - the flags, which are ours; the chip gives none
---
name: h100-dot-tf32-binary32
description: NVIDIA H100 tensor core, tf32 products into binary32
op: dot
a: tf32
to: binary32
terms: 8
group: 8
window: 26
zero-exponent: -133
zeros: positive
rule: rtz
overflow: infinity
nan: ones
evidence:
  grade: silicon
  sources:
    - results captured by Khattak and Mikaitis, in north-numerical-computing/MATLAB-tensor-core at b12b5a7
    - results of microsoft/MMA-Sim 2.1.1 on corner cases
  unconfirmed:
    - zeros, overflow and the NaN, which no capture shows; they rest on MMA-Sim alone
    - the flags, which are ours; the chip gives none
---
name: h100-dot-e4m3-binary32
description: NVIDIA H100 tensor core (wgmma), e4m3 products into binary32
op: dot
a: e4m3
to: binary32
terms: 32
group: 32
window: 14
keep: 14
zero-exponent: -133
zeros: positive
rule: rtz
overflow: infinity
nan: ones
evidence:
  grade: silicon
  sources:
    - results captured by Khattak and Mikaitis, in north-numerical-computing/MATLAB-tensor-core at b12b5a7
    - results of microsoft/MMA-Sim 2.1.1 on corner cases
  unconfirmed:
    - any c but zero, which no capture has; that rests on MMA-Sim alone
    - zeros, overflow and the NaN, which no capture shows; they rest on MMA-Sim alone
    - this is not FP8 mma.sync, which is compiled to fp16 steps on this chip
    - the flags, which are ours; the chip gives none
---
name: h100-dot-e5m2-binary32
description: NVIDIA H100 tensor core (wgmma), e5m2 products into binary32
op: dot
a: e5m2
to: binary32
terms: 32
group: 32
window: 14
keep: 14
zero-exponent: -133
zeros: positive
rule: rtz
overflow: infinity
nan: ones
evidence:
  grade: silicon
  sources:
    - results captured by Khattak and Mikaitis, in north-numerical-computing/MATLAB-tensor-core at b12b5a7
    - results of microsoft/MMA-Sim 2.1.1 on corner cases
  unconfirmed:
    - any c but zero, which no capture has; that rests on MMA-Sim alone
    - zeros, overflow and the NaN, which no capture shows; they rest on MMA-Sim alone
    - this is not FP8 mma.sync, which is compiled to fp16 steps on this chip
    - the flags, which are ours; the chip gives none
---
name: h100-dot-e5m2-fp16
description: NVIDIA H100 tensor core (wgmma), e5m2 products into fp16
op: dot
a: e5m2
to: fp16
terms: 32
group: 32
window: 14
zero-exponent: -21
zeros: positive
rule: rne
overflow: infinity
nan: ones
evidence:
  grade: model
  sources:
    - results of microsoft/MMA-Sim 2.1.1 on corner cases
  unconfirmed:
    - every key; MMA-Sim is a model, and we have seen no capture of this unit
    - this is not FP8 mma.sync, which is compiled to fp16 steps on this chip
    - the flags, which are ours; the chip gives none
---
name: b200-dot-fp16-binary32
description: NVIDIA B200 tensor core, fp16 products into binary32
op: dot
a: fp16
to: binary32
terms: 16
group: 16
window: 26
zero-exponent: -133
zeros: positive
rule: rtz
overflow: infinity
nan: ones
evidence:
  grade: silicon
  sources:
    - results captured by Khattak and Mikaitis, in north-numerical-computing/MATLAB-tensor-core at b12b5a7
  unconfirmed:
    - zeros, overflow and the NaN, which no capture shows; they rest on MMA-Sim alone
    - the flags, which are ours; the chip gives none
---
name: b200-dot-fp16-fp16
description: NVIDIA B200 tensor core, fp16 products into fp16
op: dot
a: fp16
to: fp16
terms: 16
group: 16
window: 26
zero-exponent: -21
zeros: positive
rule: rne
overflow: infinity
nan: ones
evidence:
  grade: silicon
  sources:
    - results captured by Khattak and Mikaitis, in north-numerical-computing/MATLAB-tensor-core at b12b5a7
  unconfirmed:
    - zeros, overflow and the NaN, which no capture shows; they rest on MMA-Sim alone
    - the flags, which are ours; the chip gives none
---
name: b200-dot-bf16-binary32
description: NVIDIA B200 tensor core, bf16 products into binary32
op: dot
a: bf16
to: binary32
terms: 16
group: 16
window: 26
zero-exponent: -133
zeros: positive
rule: rtz
overflow: infinity
nan: ones
evidence:
  grade: silicon
  sources:
    - results captured by Khattak and Mikaitis, in north-numerical-computing/MATLAB-tensor-core at b12b5a7
  unconfirmed:
    - zeros, overflow and the NaN, which no capture shows; they rest on MMA-Sim alone
    - the flags, which are ours; the chip gives none
---
name: b200-dot-tf32-binary32
description: NVIDIA B200 tensor core, tf32 products into binary32
op: dot
a: tf32
to: binary32
terms: 8
group: 8
window: 26
zero-exponent: -133
zeros: positive
rule: rtz
overflow: infinity
nan: ones
evidence:
  grade: silicon
  sources:
    - results captured by Khattak and Mikaitis, in north-numerical-computing/MATLAB-tensor-core at b12b5a7
  unconfirmed:
    - zeros, overflow and the NaN, which no capture shows; they rest on MMA-Sim alone
    - the flags, which are ours; the chip gives none
---
name: b200-dot-e4m3-binary32
description: NVIDIA B200 tensor core (tcgen05), e4m3 products into binary32
op: dot
a: e4m3
to: binary32
terms: 32
group: 32
window: 26
zero-exponent: -133
zeros: positive
rule: rtz
overflow: infinity
nan: ones
evidence:
  grade: model
  sources:
    - results of microsoft/MMA-Sim 2.1.1 on corner cases
  unconfirmed:
    - every key; MMA-Sim is a model, and we have seen no capture of this unit
    - this is not FP8 mma.sync, which is compiled to fp16 steps on this chip
    - the flags, which are ours; the chip gives none
---
name: b200-dot-e5m2-binary32
description: NVIDIA B200 tensor core (tcgen05), e5m2 products into binary32
op: dot
a: e5m2
to: binary32
terms: 32
group: 32
window: 26
zero-exponent: -133
zeros: positive
rule: rtz
overflow: infinity
nan: ones
evidence:
  grade: model
  sources:
    - results of microsoft/MMA-Sim 2.1.1 on corner cases
  unconfirmed:
    - every key; MMA-Sim is a model, and we have seen no capture of this unit
    - this is not FP8 mma.sync, which is compiled to fp16 steps on this chip
    - the flags, which are ours; the chip gives none
---
name: b200-dot-e5m2-fp16
description: NVIDIA B200 tensor core (tcgen05), e5m2 products into fp16
op: dot
a: e5m2
to: fp16
terms: 32
group: 32
window: 26
zero-exponent: -21
zeros: positive
rule: rne
overflow: infinity
nan: ones
evidence:
  grade: model
  sources:
    - results of microsoft/MMA-Sim 2.1.1 on corner cases
  unconfirmed:
    - every key; MMA-Sim is a model, and we have seen no capture of this unit
    - this is not FP8 mma.sync, which is compiled to fp16 steps on this chip
    - the flags, which are ours; the chip gives none
