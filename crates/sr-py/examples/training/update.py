"""Momentum SGD whose parameters and momentum are stored in bfloat16. It needs only NumPy.

One step is v ← round(μ·v + g), then x ← round(x − t·v), where g includes the weight decay. The
arithmetic is binary32's, and `round` narrows its result to bfloat16 as a chip's converter would.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

import sr_hw

Array = NDArray[np.float32]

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
    """Updates `parameters` in place. They stay float32 arrays, but hold only bfloat16's values."""

    def __init__(
        self, parameters: Sequence[Array], converter: sr_hw.Converter | None, seed: int
    ) -> None:
        self.parameters = parameters
        self.velocities = [np.zeros_like(x) for x in parameters]
        self._converter = converter
        self._seed = seed
        self._words_used = 0
        if converter is not None:
            nearest = sr_hw.Converter(to="bf16", rule="rne")
            for x in parameters:
                x[...] = nearest.round(x)

    def step(self, gradients: Sequence[Array], rate: float) -> None:
        for x, v, gradient in zip(self.parameters, self.velocities, gradients, strict=True):
            self._store(v, MOMENTUM * v + (gradient + WEIGHT_DECAY * x))
            self._store(x, x - rate * v)

    def _store(self, stored: Array, values: Array) -> None:
        if self._converter is None:
            stored[...] = values
            return
        # A word used twice would correlate the errors of two roundings.
        stored[...] = self._converter.round(values, seed=self._seed, first_index=self._words_used)
        self._words_used += values.size
