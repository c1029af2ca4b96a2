"""Momentum SGD whose parameters and momentum are stored in bfloat16.

One step is v ← round(μ·v + g), then x ← round(x − t·v), where g includes the weight decay. The
arithmetic is binary32's, and `round` narrows its result to bfloat16 as a chip's converter would.
"""

from collections.abc import Sequence

import torch

import sr_hw
import sr_hw.torch

MOMENTUM = 0.9
WEIGHT_DECAY = 1e-4
FIRST_RATE = 0.1


def learning_rate(step: int, steps: int) -> float:
    """0.1, divided by 10 after a half of the steps and again after three quarters."""
    return FIRST_RATE * 0.1 ** ((2 * step >= steps) + (4 * step >= 3 * steps))


def storage(name: str) -> sr_hw.Converter | None:
    """The converter for `nearest`, or for SR with a number of random bits. `binary32` has none."""
    if name == "binary32":
        return None
    if name == "nearest":
        return sr_hw.Converter(to="bf16", rule="rne")
    if not name.isdecimal():
        raise ValueError(f"unknown rounding {name!r}; choose binary32, nearest or r, such as 8")
    return sr_hw.Converter(to="bf16", rule="sr", bits=name)


class MomentumSgd:
    """Updates `parameters` in place. They stay float32 tensors, but hold only bfloat16's values."""

    def __init__(
        self, parameters: Sequence[torch.Tensor], converter: sr_hw.Converter | None, seed: int
    ) -> None:
        self.parameters = [x.detach() for x in parameters]
        self.velocities = [torch.zeros_like(x) for x in self.parameters]
        self._converter = converter
        self._generator = sr_hw.torch.Generator(seed)
        if converter is not None:
            for x in self.parameters:
                x.copy_(x.to(torch.bfloat16))

    def step(self, gradients: Sequence[torch.Tensor], rate: float) -> None:
        for x, v, gradient in zip(self.parameters, self.velocities, gradients, strict=True):
            v.copy_(self._narrowed(MOMENTUM * v + (gradient + WEIGHT_DECAY * x)))
            x.copy_(self._narrowed(x - rate * v))

    def _narrowed(self, values: torch.Tensor) -> torch.Tensor:
        if self._converter is None:
            return values
        return sr_hw.torch.round(self._converter, values, generator=self._generator)
