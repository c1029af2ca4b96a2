"""The dtypes of NumPy, ml_dtypes and PyTorch, which share their names, and the formats of each."""

import functools
import importlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._records import Field

# The dtype of each format that has one.
DTYPE_NAMES = {
    "binary64": "float64",
    "binary32": "float32",
    "fp16": "float16",
    "bf16": "bfloat16",
    "e5m2": "float8_e5m2",
    "e4m3": "float8_e4m3fn",
    "e4m3-ieee": "float8_e4m3",
    "e3m4": "float8_e3m4",
    "e3m2": "float6_e3m2fn",
    "e2m3": "float6_e2m3fn",
    "e2m1": "float4_e2m1fn",
    "e4m3fnuz": "float8_e4m3fnuz",
    "e5m2fnuz": "float8_e5m2fnuz",
}

# The format of each dtype of floats.
FORMATS = {name: format_ for format_, name in DTYPE_NAMES.items()} | {
    "float8_e4m3b11fnuz": "{exponent-bits: 4, fraction-bits: 3, bias: 11, specials: fnuz}",
}

NUMPY_FLOATS = ("float16", "float32", "float64")
# An MX scale, which is no format: it has neither a sign nor a zero.
E8M0 = "float8_e8m0fnu"
# Two codes of e2m1 to a byte, the first in its low half.
FP4_PAIRS = "float4_e2m1fn_x2"


def dtype_named(name: str) -> np.dtype[Any]:
    """One of `DTYPE_NAMES`. Only those that NumPy lacks need ml_dtypes."""
    try:
        module = np if name in NUMPY_FLOATS else importlib.import_module("ml_dtypes")
    except ModuleNotFoundError as error:
        error.msg = f"NumPy has no {name}; it comes with `pip install ml_dtypes`"
        raise
    dtype: np.dtype[Any] = np.dtype(getattr(module, name))
    return dtype


def field_dtype(field: Field) -> str | None:
    """The dtype whose bits are the field's codes."""
    if field.format is not None:
        return DTYPE_NAMES.get(field.format)
    return E8M0 if field.role == "scale" else None


# These three are cached since NumPy takes longer over each than the model over 1,000 elements.
@functools.cache
def name_of(dtype: object) -> str:
    """The name of a dtype of NumPy or of PyTorch."""
    return dtype.name if isinstance(dtype, np.dtype) else str(dtype).removeprefix("torch.")


@functools.cache
def unsigned(bits: int) -> np.dtype[Any]:
    """The least unsigned dtype that holds up to 64 bits."""
    return np.min_scalar_type((1 << bits) - 1)


@functools.cache
def _bits_of(dtype: np.dtype[Any]) -> np.dtype[Any]:
    bits = np.dtype(f"u{dtype.itemsize}")
    return bits if dtype.isnative else bits.newbyteorder()


def as_bits(array: NDArray[Any]) -> NDArray[Any]:
    """The same memory, as unsigned integers."""
    return array.view(_bits_of(array.dtype))


def is_integer(dtype: str) -> bool:
    """Whether the dtype of this name holds integers."""
    return dtype.startswith(("int", "uint"))


def widened(array: NDArray[Any], dtype: str) -> NDArray[np.float32]:
    """The values of floats of up to 16 bits, or of their bits. A NaN keeps its payload."""
    return np.asarray(_binary32_table(dtype, array.itemsize)[as_bits(array)])


@functools.cache
def _binary32_table(dtype: str, itemsize: int) -> NDArray[np.float32]:
    if dtype == E8M0:
        return np.append(2.0 ** np.arange(-127, 128), np.nan).astype(np.float32)
    every_code = np.arange(1 << 8 * itemsize, dtype=np.uint64)
    codes = _native.recode(every_code, FORMATS[dtype], "binary32", False)
    return codes.astype(np.uint32).view(np.float32)
