"""Quantises a model's weights to MXFP4 and NVFP4, and compares each byte with torchao's on the CPU.

Usage: python against_torchao.py model.safetensors

It needs torch, torchao and safetensors. It exits with 1 if a byte differs or none was compared.
"""

import collections
import sys
from collections.abc import Iterator
from typing import Any

import numpy as np
import torch
from safetensors.numpy import load_file
from torchao.prototype.mx_formats import mx_tensor, nvfp4_tensor

from sr_hw import Converter


def torchaos(weights: torch.Tensor) -> Iterator[tuple[str, Converter, Any]]:
    """For each format: its name, our spec of it, and torchao's scales and packed codes."""
    for scaling in "floor", "rceil":
        mode = mx_tensor.ScaleCalculationMode[scaling.upper()]
        theirs = mx_tensor.to_mx(weights, torch.float4_e2m1fn_x2, 32, mode)
        yield f"mxfp4, {scaling}", Converter(profile="mxfp4", scaling=scaling, rule="rne"), theirs
    # In a tensor of zeros, torchao divides 0 by 0 and gives NaN scales. Ours decodes to zeros.
    if not weights.any():
        return
    tensor_scale = nvfp4_tensor.per_tensor_amax_to_scale(weights.abs().max())
    theirs = nvfp4_tensor.nvfp4_quantize(weights, 16, tensor_scale)
    yield "nvfp4", Converter(profile="nvfp4-torchao"), theirs


def main(path: str) -> int:
    compared: collections.Counter[str] = collections.Counter()
    different: collections.Counter[str] = collections.Counter()
    for array in load_file(path).values():
        # torchao does not pad.
        if array.dtype != np.float32 or array.shape[-1] % 32:
            continue
        weights = array.reshape(-1, array.shape[-1])
        for name, converter, theirs in torchaos(torch.from_numpy(weights)):
            ours = converter.quantize(weights, packed=True)
            for mine, other in zip((ours.scales, ours.codes), theirs, strict=True):
                differs = mine != other.view(torch.uint8).numpy().reshape(mine.shape)
                different[name] += int(differs.sum())
            compared[name] += weights.size
    for name, count in compared.items():
        print(f"{name}: {count} elements, {different[name]} bytes differ")
    return 0 if compared and not different.total() else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
