"""From the target's codes to their values."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._native import Model

_WIDEST_TABLE = 16


def decoder(model: Model) -> Callable[[NDArray[Any]], NDArray[Any]]:
    """A function from codes to values: float32 if that holds every value, or else float64."""
    dtype = np.float32 if _holds(model, np.finfo(np.float32)) else np.float64

    def decode(codes: NDArray[Any]) -> NDArray[Any]:
        flat = np.require(codes, np.uint32, ["C", "A"]).reshape(-1)
        return model.decode(flat).astype(dtype).reshape(codes.shape)

    if model.target_bits > _WIDEST_TABLE or not _holds(model, np.finfo(np.float64)):
        return decode
    table = decode(np.arange(1 << model.target_bits))
    return lambda codes: np.asarray(table[codes])


def _holds(model: Model, info: "np.finfo[Any]") -> bool:
    least, most = model.target_exponents
    return bool(info.minexp - info.nmant <= least and most < info.maxexp)
