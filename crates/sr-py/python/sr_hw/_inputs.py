"""The caller's values as unsigned integers. Nothing here rounds, wraps or drops a bit."""

import operator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._native import Model

# The dtype of each format that has one, in NumPy or ml_dtypes.
DTYPE_NAMES = {
    "binary32": "float32",
    "fp16": "float16",
    "bf16": "bfloat16",
    "e5m2": "float8_e5m2",
    "e4m3": "float8_e4m3fn",
    "e3m2": "float6_e3m2fn",
    "e2m3": "float6_e2m3fn",
    "e2m1": "float4_e2m1fn",
    "e4m3fnuz": "float8_e4m3fnuz",
    "e5m2fnuz": "float8_e5m2fnuz",
}


def source_codes(model: Model, x: ArrayLike) -> NDArray[Any]:
    """The bit patterns of `x`, as a view if it is an array."""
    array = np.asarray(x)
    if array.dtype == np.float64 and isinstance(x, float | list | tuple):
        return _exact_codes(model.source, array)
    is_bits = array.dtype.kind == "u" and 8 * array.itemsize == model.source_bits
    if is_bits or array.dtype.name == DTYPE_NAMES[model.source]:
        return as_bits(array)
    raise TypeError(_advice(model, array.dtype))


def target_codes(model: Model, y: ArrayLike) -> NDArray[Any]:
    """The codes in `y`, which is integers or an array of the target's own dtype."""
    is_typed = isinstance(y, np.ndarray | np.generic)
    if is_typed and np.asarray(y).dtype.name == DTYPE_NAMES.get(model.target):
        y = as_bits(np.asarray(y))
    codes = integers("y", y)
    check_width("y", codes, model.target_bits)
    return codes.astype(np.uint32) if codes.dtype == object else codes


def integers(name: str, values: ArrayLike) -> NDArray[Any]:
    """`values` with an integer dtype, or as Python's integers, which have any width."""
    array = np.asarray(values)
    if array.dtype.kind in "iu":
        return array
    # NumPy reads a list such as [1, 2**63] as floats, so a list is read again.
    if array.dtype == object or isinstance(values, list | tuple):
        items = np.asarray(values, dtype=object)
        if all(hasattr(item, "__index__") for item in items.flat):
            exact = [operator.index(item) for item in items.flat]
            return np.array(exact, dtype=object).reshape(items.shape)
    raise TypeError(f"{name} must be integers, not {array.dtype}")


def check_width(name: str, array: NDArray[Any], bits: int) -> None:
    """Raises ValueError, naming the first element that a field of `bits` bits cannot hold."""
    if 0 <= int(np.bitwise_or.reduce(array, axis=None, initial=0)) < 1 << bits:
        return
    index, value = next((i, int(v)) for i, v in np.ndenumerate(array) if int(v) >> bits)
    place = f"{name}{list(index) if index else ''}"
    if bits == 0:
        raise ValueError(f"{place} = {value}, but a deterministic rule takes no random word")
    cause = f"{value} is negative" if value < 0 else f"{value:#x} is wider than its {bits} bits"
    raise ValueError(f"{place} = {cause}; choose 0 to {(1 << bits) - 1:#x}") from None


def as_bits(array: NDArray[Any]) -> NDArray[Any]:
    """The same memory, as unsigned integers."""
    return array.view(np.dtype(f"u{array.itemsize}").newbyteorder(array.dtype.byteorder))


def _exact_codes(source: str, values: NDArray[np.float64]) -> NDArray[Any]:
    """The codes of Python's floats, each of which the source must hold."""
    with np.errstate(all="ignore"):
        narrow = values.astype(np.float16 if source == "fp16" else np.float32)
    codes = as_bits(narrow)
    if source == "bf16":
        codes &= 0xFFFF0000
    inexact = (narrow != values) & ~np.isnan(values)
    if inexact.any():
        value = float(values[inexact][0])
        module = "ml_dtypes" if source == "bf16" else "np"
        raise ValueError(
            f"x = {value!r} is not a {source} value, so it would be rounded twice; if that is "
            f"what you want, write {module}.{DTYPE_NAMES[source]}({value!r})"
        )
    return np.asarray(codes >> 16, np.uint16) if source == "bf16" else codes


def _advice(model: Model, dtype: np.dtype[Any]) -> str:
    source, wanted = model.source, DTYPE_NAMES[model.source]
    cast = f"x.astype({'ml_dtypes' if source == 'bf16' else 'np'}.{wanted})"
    if dtype.kind in "iu":
        return (
            f"x is {dtype}, which could be a value or a bit pattern; give a value as a float "
            f"({wanted}), and a bit pattern as np.uint{model.source_bits}"
        )
    if dtype.name == "float64":
        return (
            f"x is float64, so it would be rounded twice, first to {source}; if that is what you "
            f"want, pass {cast}"
        )
    for other in ("binary32", "fp16", "bf16"):
        if dtype.name == DTYPE_NAMES[other]:
            return f"x is {dtype}, but the source is {source}; set from_={other!r} or pass {cast}"
    return f"x is {dtype}, but the source is {source}; pass {wanted} values"
