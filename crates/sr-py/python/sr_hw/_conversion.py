"""A conversion's arrays, of any shape and stride, handed to its vector code as flat runs."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._dtypes import as_bits, unsigned
from ._inputs import check_width
from ._native import Model
from ._shapes import common_shape, vectors_shape

# Codes, and flags if they were asked for.
Encoded = tuple[NDArray[Any], NDArray[np.uint8] | None]

# The elements in one run of an array that must be gathered or widened. Other arrays are one run.
_RUN = 1 << 16


class Wanted(NamedTuple):
    """What a caller asks for beside the codes."""

    flags: bool = False
    into: NDArray[Any] | None = None
    """An array in which the codes are made, if its layout allows."""


def with_words(model: Model, x: NDArray[Any], r: NDArray[Any], wanted: Wanted) -> Encoded:
    """Converts the source codes `x` with the random operands `r`."""
    shape = common_shape({"x": vectors_shape("x", model.lane_count, x), "r": r.shape})
    if not model.takes_slices:
        check_width("r", r, model.r_bits)
        return _with_limbs(model, x, _limbs(model, np.broadcast_to(r, shape)), shape, wanted.flags)
    if not model.r_bits:
        check_width("r", r, 0)
        x = np.broadcast_to(x, shape)
        return _in_runs(model, [x], "K", wanted, lambda _, x, *y: model.convert_slice(x, None, *y))
    words = _as_words(model, r)
    try:
        return _in_runs(model, [x, words], "K", wanted, lambda _, *run: model.convert_slice(*run))
    except ValueError:
        # The model knows the index within a run; the caller needs the index within the array.
        check_width("r", r, model.r_bits)
        raise


def with_seed(
    model: Model, x: NDArray[Any], seed: int, first_index: int, wanted: Wanted
) -> Encoded:
    """Converts the source codes `x` with seeded words, dealt in row-major order."""
    if model.lane_count > 1:
        shape = vectors_shape("x", model.lane_count, x)
        limbs = model.seeded_limbs(seed, first_index, x.size // model.lane_count)
        return _with_limbs(model, x, limbs, shape, wanted.flags)

    def convert(start: int, x: NDArray[np.uint32], *out: Any) -> None:
        model.convert_seeded(x, seed, first_index + start, *out)

    return _in_runs(model, [x], "C", wanted, convert)


def _as_words(model: Model, r: NDArray[Any]) -> NDArray[Any]:
    """`r` in a form in which the model finds any bad word itself, which saves a pass."""
    if r.dtype == object:
        check_width("r", r, model.r_bits)
        return r.astype(np.uint32)
    # Read as unsigned, a negative word is too wide, unless its sign bit lies within the field.
    if r.dtype.kind == "i" and model.r_bits >= 8 * r.itemsize:
        check_width("r", r, model.r_bits)
    return as_bits(r)


def _in_runs(
    model: Model,
    inputs: list[NDArray[Any]],
    order: Any,
    wanted: Wanted,
    convert: Callable[..., None],
) -> Encoded:
    """Calls `convert(start, x, [r,] y, flags)` on each run, with `x` as uint32."""
    x, flags = inputs[0], wanted.flags
    if x.dtype == np.uint32 and all(_is_one_run(array, x.shape) for array in inputs):
        # On a small array, to set up an iterator would take longer than the conversion.
        y = _array_for_codes(model, inputs, wanted.into)
        raised = np.empty(x.shape, np.uint8) if flags else None
        convert(
            0, *map(np.ndarray.ravel, inputs), y.ravel(), None if raised is None else raised.ravel()
        )
        return y, raised

    outputs = [unsigned(model.target_bits), *([np.dtype(np.uint8)] if flags else [])]
    reading: Any = ["readonly", "contig", "aligned"]
    writing: Any = ["writeonly", "contig", "allocate"]
    runs = np.nditer(
        [*inputs, *[None] * len(outputs)],
        flags=["external_loop", "buffered", "grow_inner", "zerosize_ok"],
        op_flags=[reading] * len(inputs) + [writing] * len(outputs),
        op_dtypes=[np.uint32, *(r.dtype.newbyteorder("=") for r in inputs[1:]), *outputs],
        order=order,
        buffersize=_RUN,
    )
    with runs:
        for run in runs:
            convert(runs.iterindex, *run, *([] if flags else [None]))
        return runs.operands[len(inputs)], runs.operands[-1] if flags else None


def _is_one_run(array: NDArray[Any], shape: tuple[int, ...]) -> bool:
    layout = array.flags
    return array.shape == shape and layout.c_contiguous and layout.aligned and array.dtype.isnative


def _array_for_codes(
    model: Model, inputs: list[NDArray[Any]], into: NDArray[Any] | None
) -> NDArray[Any]:
    shape = inputs[0].shape
    is_suited = into is not None and _is_one_run(into, shape)
    if is_suited and not any(np.may_share_memory(into, array) for array in inputs):
        return np.asarray(into)
    return np.empty(shape, unsigned(model.target_bits))


def _limbs(model: Model, r: NDArray[Any]) -> NDArray[np.uint64]:
    """Each operand as 64-bit limbs, lowest first."""
    if model.r_bits > 64:
        r = r.astype(object).reshape(-1)
        r = np.stack([(r >> low) & (2**64 - 1) for low in range(0, model.r_bits, 64)], axis=-1)
    return _flat(r, np.uint64)


def _with_limbs(
    model: Model, x: NDArray[Any], limbs: NDArray[np.uint64], shape: tuple[int, ...], flags: bool
) -> Encoded:
    """Serves packed instructions and operands of over 32 bits. `shape` is the instructions'."""
    lanes = (model.lane_count,) if model.lane_count > 1 else ()
    x = _flat(np.broadcast_to(x, shape + lanes), np.uint32)
    y, raised = model.convert_instructions(x, limbs)
    codes = y.astype(unsigned(model.target_bits)).reshape(shape + lanes)
    return codes, raised.reshape(shape) if flags else None


def _flat(array: NDArray[Any], dtype: type[np.generic]) -> NDArray[Any]:
    return np.require(array, dtype, ["C", "A"]).reshape(-1)
