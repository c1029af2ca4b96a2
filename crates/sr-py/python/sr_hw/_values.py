"""From the target's codes to their values."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._fixed import Fixed, fixed
from ._native import Model

Decoder = Callable[[NDArray[Any]], NDArray[Any]]

_WIDEST_TABLE = 16


def decoder(model: Model) -> Decoder:
    """A function from codes to values, which may share their memory.

    The values are integers if the target's are; else float32 if that holds them all, or float64.
    """
    if model.target == "binary32":
        return lambda codes: codes.astype(np.uint32, copy=False).view(np.float32)
    if target := fixed(model.target):
        return _fixed_decoder(target)
    dtype = np.float32 if _holds(model, np.finfo(np.float32)) else np.float64

    def decode(codes: NDArray[Any]) -> NDArray[Any]:
        flat = np.require(codes, np.uint32, ["C", "A"]).reshape(-1)
        return model.decode(flat).astype(dtype).reshape(codes.shape)

    if model.target_bits > _WIDEST_TABLE or not _holds(model, np.finfo(np.float64)):
        return decode
    table = decode(np.arange(1 << model.target_bits))
    return lambda codes: np.asarray(table[codes])


def _fixed_decoder(target: Fixed) -> Decoder:
    if not target.fraction_length:
        return target.stored
    dtype = np.float32 if target.width - target.is_signed <= 24 else np.float64

    def decode(codes: NDArray[Any]) -> NDArray[Any]:
        values: NDArray[Any] = target.stored(codes).astype(dtype)
        values *= 2.0**-target.fraction_length
        return values

    return decode


def _holds(model: Model, info: "np.finfo[Any]") -> bool:
    least, most = model.target_exponents
    return bool(info.minexp - info.nmant <= least and most < info.maxexp)
