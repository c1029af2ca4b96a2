"""The caller's values as unsigned integers. Nothing here rounds, wraps or drops a bit."""

import importlib
import operator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._native import Model
from ._records import Field

# The dtype of each format that has one, in NumPy or ml_dtypes.
DTYPE_NAMES = {
    "binary64": "float64",
    "binary32": "float32",
    "fp16": "float16",
    "bf16": "bfloat16",
    "e5m2": "float8_e5m2",
    "e4m3": "float8_e4m3fn",
    "e3m4": "float8_e3m4",
    "e3m2": "float6_e3m2fn",
    "e2m3": "float6_e2m3fn",
    "e2m1": "float4_e2m1fn",
    "e4m3fnuz": "float8_e4m3fnuz",
    "e5m2fnuz": "float8_e5m2fnuz",
}

NUMPY_FLOATS = ("float16", "float32", "float64")

# A conversion from one of these takes no array of another type: that is most likely a wrong `from`.
_COMMON_SOURCES = ("binary32", "fp16", "bf16")


def codes(model: Model, field: Field, values: ArrayLike) -> NDArray[Any]:
    """The bit patterns of an input, as a view if it is an array of them or of its own dtype."""
    if field.format is None:
        array = integers(field.name, values)
        check_width(field.name, array, field.lane_bits)
        return array
    array = np.asarray(values)
    is_bits = array.dtype.kind == "u" and array.itemsize == unsigned(field.lane_bits).itemsize
    if is_bits or array.dtype.name == DTYPE_NAMES.get(field.format):
        if field.lane_bits < 8 * array.itemsize:
            check_width(field.name, as_bits(array), field.lane_bits)
        return as_bits(array)
    is_literal = array.dtype == np.float64 and isinstance(values, float | list | tuple)
    is_strict = field.name == "x" and field.format in _COMMON_SOURCES
    if is_literal or (array.dtype.name in DTYPE_NAMES.values() and not is_strict):
        return _exact_codes(model, field, array)
    raise TypeError(_advice(field, array.dtype))


def dtype_named(name: str) -> np.dtype[Any]:
    """One of `DTYPE_NAMES`. Only those that NumPy lacks need ml_dtypes."""
    try:
        module = np if name in NUMPY_FLOATS else importlib.import_module("ml_dtypes")
    except ModuleNotFoundError as error:
        error.msg = f"NumPy has no {name}; it comes with `pip install ml_dtypes`"
        raise
    dtype: np.dtype[Any] = np.dtype(getattr(module, name))
    return dtype


def unsigned(bits: int) -> np.dtype[Any]:
    """The least unsigned dtype that holds up to 64 bits."""
    return np.min_scalar_type((1 << bits) - 1)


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


def _exact_codes(model: Model, field: Field, values: NDArray[Any]) -> NDArray[Any]:
    """The codes of floats, each of which the field's format must hold."""
    with np.errstate(invalid="ignore"):
        wide = np.require(values, np.float64, ["C", "A"])
    if field.format == "binary64":
        return as_bits(wide)
    found, value = model.unit.exact_codes(field.name, wide.reshape(-1))
    if value is not None:
        cast = _dtype_path(field)
        remedy = f"write {cast}({value!r})" if cast else "round it with a Converter first"
        raise ValueError(
            f"{field.name} = {value!r} is not a {field.format} value, so it would be rounded "
            f"twice; if that is what you want, {remedy}"
        )
    return found.astype(unsigned(field.lane_bits)).reshape(values.shape)


def _dtype_path(field: Field) -> str | None:
    name = DTYPE_NAMES.get(field.format or "")
    return name and f"{'np' if name in NUMPY_FLOATS else 'ml_dtypes'}.{name}"


def _advice(field: Field, dtype: np.dtype[Any]) -> str:
    x, source, wanted = field.name, field.format, DTYPE_NAMES.get(field.format or "", "float64")
    cast = f"{x}.astype({_dtype_path(field)})"
    if dtype.kind in "iu":
        return (
            f"{x} is {dtype}, which could be a value or a bit pattern; give a value as a float "
            f"({wanted}), and a bit pattern as np.{unsigned(field.lane_bits)}"
        )
    if dtype.name == "float64":
        return (
            f"{x} is float64, so it would be rounded twice, first to {source}; if that is what you "
            f"want, pass {cast}"
        )
    for other, name in DTYPE_NAMES.items():
        if dtype.name == name:
            return f"{x} is {dtype}, but the source is {source}; set from_={other!r} or pass {cast}"
    return f"{x} is {dtype}, but the source is {source}; pass {wanted} values"
