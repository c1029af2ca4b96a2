"""Times `sr_hw.torch.round` to bfloat16 beside the usual eager bit trick, on one thread."""

from collections.abc import Callable

import torch

import sr_hw.torch
from encode import best_time

# The elements of a tensor, and how many calls make one timed run.
SIZES = ((768, 2000), (1 << 22, 1))


def bit_trick(x: torch.Tensor) -> torch.Tensor:
    """Adds 16 random bits, and clears them. It works in place, which is its fastest form."""
    bits = torch.randint_like(x, 1 << 16, dtype=torch.int32)
    bits.add_(x.view(torch.int32)).bitwise_and_(-1 << 16)
    return bits.view(torch.float32).to(torch.bfloat16)


def seconds_a_call(cast: Callable[[torch.Tensor], object], count: int, calls: int) -> float:
    x = torch.randn(count)

    def run() -> None:
        for _ in range(calls):
            cast(x)

    return best_time(run, runs=20) / calls


def main() -> None:
    torch.set_num_threads(1)
    bf16, generator = sr_hw.Converter(to="bf16", bits=16), sr_hw.torch.Generator()
    ours: dict[str, Callable[[torch.Tensor], object]] = {
        "a `Generator`": lambda x: sr_hw.torch.round(bf16, x, generator=generator),
        "PyTorch's seed": lambda x: sr_hw.torch.round(bf16, x),
    }
    print("| elements | words from | `round` | the bit trick | speed |\n|---|---|---|---|---|")
    for count, calls in SIZES:
        for source, cast in ours.items():
            own, peer = (seconds_a_call(timed, count, calls) for timed in (cast, bit_trick))
            times = f"{1e6 * own:,.1f} µs | {1e6 * peer:,.1f} µs"
            print(f"| {count:,} | {source} | {times} | {peer / own:.1f}× |", flush=True)


if __name__ == "__main__":
    main()
