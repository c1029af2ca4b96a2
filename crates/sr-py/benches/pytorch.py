"""Times `sr_hw.torch.round` to bfloat16 beside the usual eager bit trick, on one thread."""

import functools
from collections.abc import Callable, Sequence

import torch

import sr_hw.torch
from encode import best_time

Cast = Callable[[torch.Tensor], object]

# The elements of a tensor, and how many calls make one timed run.
SIZES = ((768, 500), (1 << 22, 1))


def bit_trick(x: torch.Tensor) -> torch.Tensor:
    """Adds 16 random bits, and clears them."""
    noise = torch.randint_like(x, 1 << 16, dtype=torch.int32)
    return ((x.view(torch.int32) + noise) & (-1 << 16)).view(torch.float32).to(torch.bfloat16)


def bit_trick_in_place(x: torch.Tensor) -> torch.Tensor:
    """The same with no temporaries, which is its fastest eager form."""
    bits = torch.randint_like(x, 1 << 16, dtype=torch.int32)
    bits.add_(x.view(torch.int32)).bitwise_and_(-1 << 16)
    return bits.view(torch.float32).to(torch.bfloat16)


def seconds_a_call(casts: Sequence[Cast], count: int, calls: int) -> list[float]:
    """The casts take turns, so that a change in the machine's load meets them all."""
    x = torch.randn(count)

    def run(cast: Cast) -> None:
        for _ in range(calls):
            cast(x)

    turns = [[best_time(functools.partial(run, cast), 1) for cast in casts] for _ in range(30)]
    return [min(times) / calls for times in zip(*turns, strict=True)]


def main() -> None:
    torch.set_num_threads(1)
    bf16, generator = sr_hw.Converter(to="bf16", bits=16), sr_hw.torch.Generator()
    ours: dict[str, Cast] = {
        "a `Generator`": lambda x: sr_hw.torch.round(bf16, x, generator=generator),
        "PyTorch's seed": lambda x: sr_hw.torch.round(bf16, x),
    }
    print("| elements | words from | `round` | speed against the bit trick | done in place |")
    print("|---|---|---|---|---|")
    for count, calls in SIZES:
        casts = [*ours.values(), bit_trick, bit_trick_in_place]
        *own, usual, in_place = seconds_a_call(casts, count, calls)
        for source, time in zip(ours, own, strict=True):
            speeds = f"{usual / time:.1f}× | {in_place / time:.1f}×"
            print(f"| {count:,} | {source} | {1e6 * time:,.1f} µs | {speeds} |", flush=True)


if __name__ == "__main__":
    main()
