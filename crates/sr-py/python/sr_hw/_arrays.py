"""Whatever a caller passes for an array, as a NumPy array on the same memory."""

import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _dlpack
from ._dtypes import NUMPY_FLOATS, name_of


def is_torch(values: object) -> bool:
    """Whether `values` is a tensor or a parameter of PyTorch, which is not imported to find out."""
    torch = sys.modules.get("torch")
    return torch is not None and isinstance(values, torch.Tensor)


def is_tensor(values: object) -> bool:
    """Whether `values` is an array of another library than NumPy."""
    return hasattr(values, "__dlpack__") and not isinstance(values, np.ndarray)


def view(values: Any) -> tuple[NDArray[Any], str]:
    """With the name of its dtype. A tensor of floats that NumPy lacks comes as their bits.

    Only a tensor on another device than the CPU is copied.
    """
    if is_torch(values):
        dtype = name_of(values.dtype)
        if values.is_floating_point() and dtype not in NUMPY_FLOATS:
            torch = sys.modules["torch"]
            bits = torch.uint8 if values.element_size() == 1 else torch.int16
            values = values.resolve_neg().view(bits)
        return values.numpy(force=True), dtype
    if is_tensor(values) and not hasattr(values, "__array__"):
        return _dlpack.view(values)
    array = np.asarray(values)
    return array, name_of(array.dtype)


def unpacked(packed: NDArray[np.uint8], bits: int) -> NDArray[np.uint8]:
    """A byte for each of the codes that stand side by side along the last axis."""
    rows = np.unpackbits(np.atleast_1d(packed), axis=-1, bitorder="little")
    codes = rows.reshape(*rows.shape[:-1], rows.shape[-1] // bits, bits)
    return np.packbits(codes, axis=-1, bitorder="little")[..., 0]
