"""What a user's function returned, as codes. Nothing here rounds, broadcasts or drops a bit."""

import dataclasses
import sys
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _arrays, _native
from ._dtypes import FORMATS, FP4_PAIRS, NUMPY_FLOATS, as_bits, field_dtype, unsigned
from ._fixed import Fixed, fixed
from ._records import Field
from ._shapes import Shape, with_lanes
from ._tensors import Quantized

# The least and the greatest magnitude of each dtype in which dequantised values may come.
RANGES = {
    "float64": (2.0**-1074, sys.float_info.max),
    "float32": (2.0**-149, 2.0**128 - 2.0**104),
    "float16": (2.0**-24, 65504.0),
    "bfloat16": (2.0**-133, 2.0**128 - 2.0**120),
}


@dataclasses.dataclass(frozen=True)
class Result:
    """One output of every vector."""

    field: Field
    codes: NDArray[np.int64]
    """A row of lanes for each vector. What is no code of the field is negative, or too wide."""
    given: NDArray[Any]
    """The integers that the function returned, or the bits of its floats, in the same shape."""
    dtype: str
    are_values: bool

    def strays(self) -> NDArray[np.intp]:
        """The vector and the lane of each element that is no code."""
        return np.argwhere(self.codes >> self.field.lane_bits)

    def select(self, vectors: NDArray[np.uintp]) -> "Result":
        """The output of only these vectors."""
        return dataclasses.replace(self, codes=self.codes[vectors], given=self.given[vectors])

    def brief(self, vector: int, lane: int) -> str:
        """One element: a value in decimal, or an integer in hex."""
        given = self.given[vector, lane]
        if self.are_values and self.dtype in RANGES:
            value = as_float64(np.asarray(given), self.dtype).item()
            return str(np.float32(value)) if self.dtype == "float32" else repr(value)
        return self.show(vector, lane)

    def show(self, vector: int, lane: int) -> str:
        """One element, as the function gave it."""
        given = self.given[vector, lane]
        if not self.are_values:
            return hex(given)
        text = f"the {self.dtype} {given:#x}"
        return f"{text} = {given.view(self.dtype).item()!r}" if self.dtype in NUMPY_FLOATS else text


def read(returned: object, outputs: Sequence[Field], count: int, any_nan: bool) -> list[Result]:
    """The outputs of `count` vectors: one array, a tuple in the fields' order, or a dict."""
    names = [field.name for field in outputs]
    needed = [field.name for field in outputs if field.role != "flags"]
    if isinstance(returned, Mapping):
        named, what = dict(returned), f"the keys {list(returned)}"
    else:
        arrays = list(returned) if isinstance(returned, tuple | Quantized) else [returned]
        named = dict(zip(names, arrays, strict=False)) if len(arrays) <= len(names) else {}
        what = "one result" if len(arrays) == 1 else f"{len(arrays)} results"
    if not set(needed) <= set(named) <= set(names):
        raise TypeError(
            f"the function returned {what}; it must return {' and '.join(needed)}, and may add "
            "flags"
        )
    given = [field for field in outputs if field.name in named]
    return [_read(field, named[field.name], count, any_nan) for field in given]


def _read(field: Field, returned: object, count: int, any_nan: bool) -> Result:
    array, dtype = array_and_dtype(field, returned)
    is_integer = dtype.startswith(("int", "uint")) and array.dtype.kind in "iu"
    is_own = dtype == field_dtype(field)
    are_values = not is_own and dtype in FORMATS and field.role != "flags"
    is_fp4_pairs = dtype == FP4_PAIRS and field.format == "e2m1"
    if not (is_integer or is_own or are_values or is_fp4_pairs):
        values = "" if field.role == "flags" else ", or values as floats"
        raise TypeError(
            f"the function returned {field.name} as {dtype}; return codes as integers{values}"
        )
    target = fixed(field.format)
    if target and target.is_signed and is_integer and (array < 0).any():
        return _read_stored(field, target, array, count)
    # A signed integer of the codes' own size is a view of their bits, as PyTorch has to give it.
    if not is_integer or array.itemsize == unsigned(field.lane_bits).itemsize:
        array = as_bits(array)
    if is_fp4_pairs or (dtype == "uint8" and array.shape == _packed_shape(field, count)):
        array = _unpacked(field, array, count)
    check_shape(field, array.shape, count)
    given = array.astype(array.dtype.newbyteorder("="), order="C").reshape(count, field.lanes)
    if not are_values:
        return Result(field, given.astype(np.int64), given, dtype, False)
    codes = _native.recode(given.astype(np.uint64).ravel(), FORMATS[dtype], field.format, any_nan)
    return Result(field, codes.reshape(given.shape), given, dtype, True)


def _read_stored(field: Field, target: Fixed, array: NDArray[Any], count: int) -> Result:
    """Signed integers. One beyond the range is no code: it must not pass for having wrapped."""
    check_shape(field, array.shape, count)
    given = array.astype(np.int64, order="C").reshape(count, field.lanes)
    is_held = (given >= target.least) & (given <= target.greatest)
    codes = np.where(is_held, given & ((1 << target.width) - 1), -1)
    return Result(field, codes, given, array.dtype.name, False)


def as_float64(array: NDArray[Any], dtype: str) -> NDArray[np.float64]:
    """The values of floats of one of the `RANGES`, or of their bits."""
    bits = as_bits(array).astype(f"u{array.itemsize}", order="C")
    floats = (
        (bits.astype(np.uint32) << 16).view(np.float32) if dtype == "bfloat16" else bits.view(dtype)
    )
    with np.errstate(invalid="ignore"):
        return np.asarray(floats, np.float64)


def array_and_dtype(field: Field, returned: Any) -> tuple[NDArray[Any], str]:
    """With the name of its dtype. A tensor of floats that NumPy lacks comes as their bits."""
    if returned is None or np.ma.is_masked(returned):
        what = "None" if returned is None else "an array with masked elements"
        raise TypeError(f"the function returned {what} for {field.name}; return every result")
    return _arrays.view(returned)


def _packed_shape(field: Field, count: int) -> Shape | None:
    """The shape of bytes in which the lanes' codes stand side by side, if they can."""
    can_pack = field.lanes > 1 and field.lane_bits < 8 and field.bits % 8 == 0
    return (count, field.bits // 8) if can_pack else None


def _unpacked(field: Field, array: NDArray[Any], count: int) -> NDArray[np.uint8]:
    if array.shape != _packed_shape(field, count):
        raise ValueError(
            f"the function returned {field.name} as pairs of the shape {array.shape}, but it has "
            f"{field.lanes} codes of {field.lane_bits} bits for each of {count} vectors"
        )
    return _arrays.unpacked(array, field.lane_bits)


def check_shape(field: Field, shape: Shape, count: int) -> None:
    """Raises ValueError unless `shape` is that of the field's lanes in `count` vectors."""
    needed = with_lanes((count,), field)
    if shape != needed and not (field.role == "scale" and shape == (count, 1)):
        raise ValueError(
            f"the function returned {field.name} with the shape {shape}, but its inputs need "
            f"{needed}"
        )
