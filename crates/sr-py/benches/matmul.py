"""Times `Converter.matmul` beside MMA-Sim (PyPI's mmasim), for H100's fp16 unit on one thread."""

import functools

import numpy as np
import torch
from mmasim.nv_ptx.sim import MMA

from encode import best_time
from sr_hw import Converter

# M, K and N. MMA-Sim's speed depends on whether its temporaries fit the cache.
SHAPES = ((64, 512, 64), (256, 256, 256))
TERMS = 16


def main() -> None:
    torch.set_num_threads(1)
    ours = functools.partial(Converter(profile="h100-dot-fp16-binary32").matmul, threads=1)
    theirs = MMA("Hopper", "m16n8k16.f32.f16.f16.f32")
    print("| M × K × N | `matmul` | MMA-Sim | speed |\n|---|---|---|---|")
    for m, k, n in SHAPES:
        a, b, c = torch.randn(m, k).half(), torch.randn(k, n).half(), torch.randn(m, n)
        if not np.array_equal(ours(a, b, c).view(np.int32), theirs(a, b, c).view(torch.int32)):
            raise SystemExit("sr_hw and MMA-Sim disagree")
        # They take turns, so that a change in the machine's load meets both.
        calls = [functools.partial(matmul, a, b, c) for matmul in (ours, theirs)]
        turns = [[best_time(call, runs=1) for call in calls] for _ in range(6)]
        own, peer = map(min, zip(*turns, strict=True))
        rates = [f"{m * n * k / TERMS / seconds / 1e6:.2f} million/s" for seconds in (own, peer)]
        print(f"| {m} × {k} × {n} | {' | '.join(rates)} | {peer / own:.1f}× |", flush=True)


if __name__ == "__main__":
    main()
