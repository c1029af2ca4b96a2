"""The caller's values as unsigned integers. Nothing here rounds, wraps or drops a bit."""

import operator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays
from ._dtypes import (
    DTYPE_NAMES,
    E8M0,
    FORMATS,
    FP4_PAIRS,
    NUMPY_FLOATS,
    as_bits,
    is_integer,
    name_of,
    unsigned,
    widened,
)
from ._fixed import Fixed, fixed
from ._native import Model
from ._records import Field

# A conversion from one of these takes no array of another type: that is most likely a wrong `from`.
_COMMON_SOURCES = ("binary32", "fp16", "bf16")
_PART = 1 << 16


def codes(model: Model, field: Field, values: ArrayLike) -> NDArray[Any]:
    """The bit patterns of an input, as a view if it is an array of them or of its own dtype."""
    if field.format is None:
        array = integers(field.name, values)
        check_width(field.name, array, field.lane_bits)
        return array
    array, dtype = _elements(values)
    is_bits = dtype == name_of(unsigned(field.lane_bits))
    format_ = fixed(field.format)
    if format_ and not _is_typed(values):
        # NumPy takes one of Python's integers from 2**63 up for a uint64, and a list of them for floats.
        is_bits = False
        if all(isinstance(item, int) for item in np.asarray(values, object).flat):
            return _integer_codes(field.name, format_, values)
    if is_bits or dtype == DTYPE_NAMES.get(field.format):
        if field.lane_bits < 8 * array.itemsize:
            check_width(field.name, as_bits(array), field.lane_bits)
        return as_bits(array)

    is_tensor = _arrays.is_tensor(values)
    is_float = dtype in FORMATS or dtype == E8M0
    if is_tensor and is_float and array.itemsize <= 2:
        array = widened(array, dtype)
        # A tensor's dtype is often autocast's choice, so it is no sign of a wrong `from`.
        if field.format == "binary32":
            return as_bits(array)
    if format_ and not is_float:
        return _integer_codes(field.name, format_, values)
    is_literal = dtype == "float64" and isinstance(values, float | list | tuple)
    is_strict = field.name == "x" and field.format in _COMMON_SOURCES
    if is_literal or (is_float and not is_strict):
        return _exact_codes(model, field, array)
    raise TypeError(_advice(field, dtype, _arrays.is_torch(values)))


def target_codes(model: Model, y: ArrayLike) -> NDArray[Any]:
    """The codes in `y`, which is integers, stored integers or has the target's own dtype."""
    array, dtype = _elements(y)
    is_own = _is_typed(y) and dtype == DTYPE_NAMES.get(model.target)
    codes = as_bits(array) if is_own else integers("y", y)
    target = fixed(model.target)
    if target and target.is_signed and codes.size and codes.min() < 0:
        return target.codes("y", codes)
    check_width("y", codes, model.target_bits)
    return codes.astype(np.uint32) if codes.dtype == object else codes


def integers(name: str, values: ArrayLike) -> NDArray[Any]:
    """`values` with an integer dtype, or as Python's integers, which have any width."""
    array, dtype = _arrays.view(values)
    if is_integer(dtype) and array.dtype.kind in "iu":
        return array
    # NumPy reads a list such as [1, 2**63] as floats, so a list is read again.
    if array.dtype == object or isinstance(values, list | tuple):
        items = np.asarray(values, dtype=object)
        if all(hasattr(item, "__index__") for item in items.flat):
            exact = [operator.index(item) for item in items.flat]
            return np.array(exact, dtype=object).reshape(items.shape)
    raise TypeError(f"{name} must be integers, not {dtype}")


def number(name: str, value: Any) -> float:
    """One of Python's numbers, or an array or a tensor of one element, as a float."""
    array, dtype = _arrays.view(value)
    if array.size != 1 or not (dtype in FORMATS or is_integer(dtype)):
        raise TypeError(f"{name} must be one number, not {array.size} of the type {dtype}")
    is_narrow_float = dtype in FORMATS and array.itemsize <= 2
    return float((widened(array, dtype) if is_narrow_float else array).item())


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


def _is_typed(values: object) -> bool:
    """Whether the caller chose the dtype, and not NumPy."""
    return hasattr(values, "dtype") or _arrays.is_tensor(values)


def _elements(values: ArrayLike) -> tuple[NDArray[Any], str]:
    """As `_arrays.view`, but FP4 that is packed in pairs gets an element for each value."""
    array, dtype = _arrays.view(values)
    if dtype == FP4_PAIRS:
        return _arrays.unpacked(array, 4), DTYPE_NAMES["e2m1"]
    return array, dtype


def _integer_codes(name: str, format_: Fixed, values: ArrayLike) -> NDArray[Any]:
    """Integers are values if the format's are. With a point, only its own dtype is unambiguous."""
    array = integers(name, values)
    is_own = _is_typed(values) and array.dtype.newbyteorder("=") == format_.dtype
    if format_.fraction_length and not is_own:
        raise TypeError(
            f"{name} is {array.dtype}, which could be a value or a stored integer of "
            f"{format_.name}; give a value as a float, and a stored integer as np.{format_.dtype}"
        )
    return format_.codes(name, array)


def _exact_codes(model: Model, field: Field, values: NDArray[Any]) -> NDArray[Any]:
    """The codes of floats, each of which the field's format must hold."""
    if field.format == "binary64":
        return as_bits(_as_float64(values))
    codes = np.empty(values.shape, unsigned(field.lane_bits))
    # A part at a time, since its float64 copy may be eight times the size of its codes.
    flat = values.reshape(-1)
    for start in range(0, values.size, _PART):
        part = slice(start, start + _PART)
        codes.reshape(-1)[part] = _codes_of_part(model, field, _as_float64(flat[part]))
    return codes


def _as_float64(values: NDArray[Any]) -> NDArray[np.float64]:
    with np.errstate(invalid="ignore"):
        return np.require(values, np.float64, ["C", "A"])


def _codes_of_part(model: Model, field: Field, values: NDArray[np.float64]) -> NDArray[Any]:
    if format_ := fixed(field.format):
        return format_.codes_of_values(field.name, values)
    found, value = model.unit.exact_codes(field.name, values)
    if value is not None:
        cast = _dtype_path(field)
        remedy = f"write {cast}({value!r})" if cast else "round it with a Converter first"
        raise ValueError(
            f"{field.name} = {value!r} is not a {field.format} value, so it would be rounded "
            f"twice; if that is what you want, {remedy}"
        )
    return found


def _dtype_path(field: Field) -> str | None:
    name = DTYPE_NAMES.get(field.format or "")
    return name and f"{'np' if name in NUMPY_FLOATS else 'ml_dtypes'}.{name}"


def _advice(field: Field, dtype: str, is_torch: bool) -> str:
    x, source, wanted = field.name, field.format, DTYPE_NAMES.get(field.format or "", "float64")
    cast = f"{x}.to(torch.{wanted})" if is_torch else f"{x}.astype({_dtype_path(field)})"
    if is_integer(dtype):
        return (
            f"{x} is {dtype}, which could be a value or a bit pattern; give a value as a float "
            f"({wanted}), and a bit pattern as np.{unsigned(field.lane_bits)}"
        )
    if dtype == "float64":
        return (
            f"{x} is float64, so it would be rounded twice, first to {source}; if that is what you "
            f"want, pass {cast}"
        )
    if dtype in DTYPE_NAMES.values():
        other = FORMATS[dtype]
        return f"{x} is {dtype}, but the source is {source}; set from_={other!r} or pass {cast}"
    return f"{x} is {dtype}, but the source is {source}; pass {wanted} values"
