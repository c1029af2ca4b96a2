"""Times `Converter.quantize` beside torchao's CPU path, under `rne` and on one thread."""

import functools

import numpy as np
import torch
from torchao.prototype.mx_formats import mx_tensor, nvfp4_tensor

from encode import best_time
from sr_hw import Converter


def to_mxfp4(weights: torch.Tensor) -> object:
    return mx_tensor.to_mx(weights, torch.float4_e2m1fn_x2, 32)


def to_nvfp4(weights: torch.Tensor) -> object:
    tensor_scale = nvfp4_tensor.per_tensor_amax_to_scale(weights.abs().max())
    return nvfp4_tensor.nvfp4_quantize(weights, 16, tensor_scale)


def main() -> None:
    torch.set_num_threads(1)
    x = np.random.default_rng(0).standard_normal((4096, 4096), dtype=np.float32)
    print("| profile | `quantize` | torchao | against torchao |\n|---|---|---|---|")
    for profile, theirs in ("mxfp4", to_mxfp4), ("nvfp4-torchao", to_nvfp4):
        quantize = Converter(profile=profile, rule="rne").quantize
        ours = best_time(functools.partial(quantize, x, packed=True), runs=20)
        peer = best_time(functools.partial(theirs, torch.from_numpy(x)), runs=5)
        cells = [f"{1e9 * seconds / x.size:.2f} ns" for seconds in (ours, peer)]
        print(f"| {profile} | {' | '.join(cells)} | {peer / ours:.1f}× |", flush=True)


if __name__ == "__main__":
    main()
