"""Whole tensors through a block format, and back."""

import dataclasses
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, _inputs
from ._dtypes import FP4_PAIRS, field_dtype, is_integer
from ._fixed import fixed
from ._native import Model, Tensor
from ._records import Field
from ._shapes import Shape, common_shape, with_lanes
from ._unit import Seeding, Unit, elements


@dataclasses.dataclass(frozen=True, eq=False)
class Quantized:
    """A tensor in blocks along one axis. It unpacks as `codes, scales`."""

    codes: NDArray[np.uint8]
    """The elements' codes, with the zeros that pad the axis to a multiple of the block."""
    scales: NDArray[np.uint8]
    """The code of each block's scale: E8M0 for MX, and E4M3 for NVFP4."""
    tensor_scale: float
    """A value is its code's value, times its block's scale, times this. It is 1 for MX."""
    shape: Shape
    """The tensor's own shape, without padding."""
    packed: bool = False
    """Whether a row's codes stand side by side, the first lowest, and not in a byte each."""
    amax: float | None = None
    """The greatest magnitude from which an NVFP4 recipe found `tensor_scale`."""
    axis: int = -1
    """The axis along which the blocks run, in `codes` and `scales` too."""

    def __iter__(self) -> Iterator[NDArray[np.uint8]]:
        return iter((self.codes, self.scales))


def quantize(
    model: Model,
    unit: Unit,
    x: ArrayLike,
    r: ArrayLike | None,
    seeding: Seeding,
    amax: ArrayLike | None,
    packed: bool,
    axis: int,
) -> Quantized:
    """As `Converter.quantize`."""
    source = unit.operands[0]
    given_x = _inputs.codes(model, source, x)
    array = _with_axis_last(given_x, axis)
    tensor, code_shape, scale_shape = _layout(model, array.shape, packed)
    codes, scales = np.empty(code_shape, np.uint8), np.empty(scale_shape, np.uint8)
    words = None
    if r is not None:
        given = _inputs.codes(model, unit.random, r)
        needed = with_lanes(np.moveaxis(scales, -1, axis).shape, unit.random)
        if common_shape({"the tensor": needed, "r": given.shape}) != needed:
            raise ValueError(f"r has the shape {given.shape}, but the tensor needs {needed}")
        by_block = np.moveaxis(np.broadcast_to(given, needed), axis % array.ndim, array.ndim - 1)
        words = elements(unit.random, by_block) if unit.random.bits else None
    given_amax = None if amax is None else _inputs.number("amax", amax)
    amax, tensor_scale = tensor.quantize(
        elements(source, array), given_amax, words, seeding, codes.reshape(-1), scales.reshape(-1)
    )
    codes, scales = np.moveaxis(codes, -1, axis), np.moveaxis(scales, -1, axis)
    return Quantized(codes, scales, tensor_scale, given_x.shape, packed, amax, axis)


def from_arrays(
    unit: Unit, codes: ArrayLike, scales: ArrayLike, tensor_scale: ArrayLike | None, axis: int
) -> Quantized:
    """Bare codes and scales. Their shapes tell whether the codes are packed; padding stays."""
    if tensor_scale is None and any(field.name == "amax" for field in unit.operands):
        raise TypeError("NVFP4 also needs tensor_scale=; or pass all that quantize returned")
    codes, scales = _as_bytes(unit, codes, scales)
    blocks = _with_axis_last(scales, axis).shape[-1]
    shape = list(scales.shape)
    shape[axis] = blocks * unit.outputs[0].lanes
    scale = 1.0 if tensor_scale is None else _inputs.number("tensor_scale", tensor_scale)
    return Quantized(codes, scales, scale, tuple(shape), codes.shape != tuple(shape), axis=axis)


def dequantize(model: Model, unit: Unit, quantized: Quantized) -> NDArray[np.floating[Any]]:
    """As `Converter.dequantize`."""
    axis = quantized.axis
    extents = list(quantized.shape)
    extents.append(extents.pop(axis))
    rows_shape = tuple(extents)
    tensor, *shapes = _layout(model, rows_shape, quantized.packed)
    arrays = []
    given = _as_bytes(unit, quantized.codes, quantized.scales)
    for name, array, (*others, length) in zip(("codes", "scales"), given, shapes, strict=True):
        others.insert(axis % len(rows_shape), length)
        if array.shape != tuple(others):
            form = "packed tensor" if quantized.packed else "tensor"
            raise ValueError(
                f"{name} has the shape {array.shape}, but a {form} of {quantized.shape} has "
                f"{tuple(others)}"
            )
        arrays.append(np.ascontiguousarray(np.moveaxis(array, axis, -1)).reshape(-1))
    values = np.empty(rows_shape, np.float64 if model.source_bits > 32 else np.float32)
    tensor.dequantize(arrays[0], arrays[1], quantized.tensor_scale, values.reshape(-1))
    return np.moveaxis(values, -1, axis)


def _with_axis_last(array: NDArray[Any], axis: int) -> NDArray[Any]:
    if not array.ndim:
        raise ValueError("blocks run along an axis, and a scalar has none; pass an array")
    if not -array.ndim <= axis < array.ndim:
        raise ValueError(f"axis = {axis}, but the tensor has the shape {array.shape}")
    return np.moveaxis(array, axis, -1)


def _layout(model: Model, shape: Shape, packed: bool) -> tuple[Tensor, Shape, Shape]:
    """With the shapes of the codes and of the scales, for blocks along the last axis."""
    tensor = Tensor(model.unit, math.prod(shape[:-1]), shape[-1], packed)
    code_bytes, scale_bytes = tensor.row_bytes
    return tensor, (*shape[:-1], code_bytes), (*shape[:-1], scale_bytes)


def _as_bytes(
    unit: Unit, codes: ArrayLike, scales: ArrayLike
) -> tuple[NDArray[np.uint8], NDArray[np.uint8]]:
    if not unit.finds_scale:
        raise ValueError("this spec finds no scale; a tensor needs a block format, such as mxfp4")
    y, scale = unit.outputs[:2]
    return _field_bytes("codes", y, codes), _field_bytes("scales", scale, scales)


def _field_bytes(name: str, field: Field, values: ArrayLike) -> NDArray[np.uint8]:
    """Integers, or an array of the field's own dtype. Another's bits would mean other values."""
    array, dtype = _arrays.view(values)
    is_fp4_pairs = dtype == FP4_PAIRS and field.format == "e2m1"
    if (format_ := fixed(field.format)) and dtype == "int8":
        return format_.codes(name, array)
    if dtype in ("uint8", field_dtype(field)) or is_fp4_pairs:
        return array.view(np.uint8)
    if array.itemsize == 1 and not is_integer(dtype):
        wanted = " or ".join(filter(None, [field_dtype(field), "uint8"]))
        raise TypeError(
            f"{name} is {dtype}, but this spec's {name} are {field.format or 'E8M0'}; give {wanted}"
        )
    array = _inputs.integers(name, values)
    _inputs.check_width(name, array, 8)
    return array.astype(np.uint8)
