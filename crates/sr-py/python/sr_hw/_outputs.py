"""The argument `out`: an array or a tensor of the caller's, which takes a result."""

import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _arrays, _native
from ._dtypes import FORMATS, as_bits, field_dtype, is_integer, name_of, unsigned
from ._records import Field


class Destination:
    """Nothing is broadcast to it, and nothing is rounded on the way."""

    def __init__(self, out: Any) -> None:
        if not isinstance(out, np.ndarray) and not _arrays.is_tensor(out):
            raise TypeError(f"out is a {type(out).__name__}; give an array or a tensor")
        if _arrays.is_torch(out) and (not out.is_cpu or out.is_neg()):
            raise ValueError("out must be a plain tensor on the CPU")
        self._out = out
        self.array, self.dtype = _arrays.view(out)
        is_broadcast = any(
            stride == 0 and extent > 1
            for stride, extent in zip(self.array.strides, self.array.shape, strict=True)
        )
        if not self.array.flags.writeable or (is_broadcast and self.array.size):
            raise ValueError("out is read-only, or its elements share their memory")

    def has_dtype_of(self, field: Field) -> bool:
        """Whether the field's codes are its values."""
        return self.dtype == field_dtype(field)

    def bits_for(self, field: Field) -> NDArray[Any]:
        """Its memory, for the field's codes. It must have their dtype, or integers of their size."""
        plain = unsigned(field.lane_bits)
        is_plain = is_integer(self.dtype) and self.array.itemsize == plain.itemsize
        if not is_plain and not self.has_dtype_of(field):
            wanted = " or ".join(filter(None, [plain.name, field_dtype(field)]))
            raise TypeError(f"out is {self.dtype}, but these codes need {wanted}")
        return as_bits(self.array)

    def take_codes(self, codes: NDArray[Any]) -> Any:
        """Stores `codes`, unless they were computed in place, and gives `out`."""
        if self.array.shape != codes.shape:
            raise ValueError(
                f"out has the shape {self.array.shape}, but the result has {codes.shape}"
            )
        if not np.may_share_memory(codes, self.array):
            as_bits(self.array)[...] = codes
        if _arrays.is_torch(self._out):
            # Autograd must learn of the change, or it would differentiate at the wrong values.
            sys.modules["torch"].autograd.graph.increment_version(self._out)
        return self._out

    def take_values(self, values: NDArray[Any]) -> Any:
        """Stores `values` in a dtype that holds each of them, and gives `out`."""
        if values.dtype.kind in "iu":
            if is_integer(self.dtype) and np.can_cast(values.dtype, self.dtype):
                return self.take_codes(as_bits(values.astype(self.dtype, copy=False)))
            if self.dtype not in FORMATS:
                raise TypeError(f"out is {self.dtype}, but these values need {values.dtype}")
            values = values.astype(np.float64)
        if self.dtype not in FORMATS:
            raise TypeError(f"out is {self.dtype}, but values need floats")
        if self.dtype in (name_of(values.dtype), "float64"):
            return self.take_codes(as_bits(values.astype(self.dtype, copy=False)))
        bits = as_bits(values).astype(np.uint64).ravel()
        codes = _native.recode(bits, FORMATS[name_of(values.dtype)], FORMATS[self.dtype], True)
        if codes.size and codes.min() < 0:
            raise ValueError(
                f"out is {self.dtype}, which cannot hold the result "
                f"{values.flat[codes.argmin()]}; give {values.dtype}"
            )
        return self.take_codes(codes.reshape(values.shape))
