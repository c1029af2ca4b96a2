"""A trial's inputs, as the arrays that a user's function takes."""

import importlib
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._dtypes import DTYPE_NAMES, dtype_named, unsigned
from ._fixed import fixed
from ._native import Trial
from ._records import Field
from ._shapes import with_lanes


def codes(trial: Trial, field: Field) -> NDArray[Any]:
    """A fresh copy of an input's bit patterns: uint32, uint64, or else Python's integers."""
    count = math.ceil(field.lane_bits / 32)
    parts = trial.input(field.name).reshape(*with_lanes((len(trial),), field), count)
    wide = parts.astype({1: np.uint32, 2: np.uint64}.get(count, object))
    joined = wide[..., 0].copy()
    for index in range(1, count):
        joined |= wide[..., index] << 32 * index
    return joined


def for_numpy(trial: Trial, field: Field) -> NDArray[Any]:
    """An operand has its format's dtype; with none, it is codes. `r` has at least 32 bits.

    A fixed-point operand is its stored integers.
    """
    if field.format is None:
        return codes(trial, field)
    bits = codes(trial, field).astype(unsigned(field.lane_bits))
    if format_ := fixed(field.format):
        return format_.stored(bits)
    name = DTYPE_NAMES.get(field.format)
    return bits if name is None else bits.view(dtype_named(name))


def for_torch(trial: Trial, field: Field, device: Any) -> Any:
    """As `for_numpy`, but integers are int64, since PyTorch computes with few unsigned types."""
    torch = importlib.import_module("torch")
    bits = codes(trial, field)
    dtype = getattr(torch, DTYPE_NAMES.get(field.format or "", ""), None)
    if dtype is not None:
        signed = bits.astype(unsigned(field.lane_bits))
        return torch.from_numpy(signed.view(f"i{signed.itemsize}")).to(device).view(dtype)
    format_ = fixed(field.format)
    if format_ and format_.is_signed:
        bits = format_.stored(bits)
    elif field.lane_bits > 63:
        raise ValueError(
            f"{field.name} has {field.lane_bits} bits, which no int64 holds; leave device= out"
        )
    return torch.from_numpy(bits.astype(np.int64)).to(device)
