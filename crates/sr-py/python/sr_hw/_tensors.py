"""Whole tensors through a block format, and back."""

import dataclasses
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _inputs
from ._native import Model, Tensor
from ._shapes import Shape, common_shape
from ._unit import Seeding, Unit, elements


@dataclasses.dataclass(frozen=True, eq=False)
class Quantized:
    """A tensor in blocks along its last axis. It unpacks as `codes, scales`."""

    codes: NDArray[np.uint8]
    """The elements' codes, with the zeros that pad the last axis to a multiple of the block."""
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

    def __iter__(self) -> Iterator[NDArray[np.uint8]]:
        return iter((self.codes, self.scales))


def quantize(
    model: Model,
    unit: Unit,
    x: ArrayLike,
    r: ArrayLike | None,
    seeding: Seeding,
    amax: float | None,
    packed: bool,
) -> Quantized:
    """As `Converter.quantize`."""
    source = unit.operands[0]
    array = _inputs.codes(model, source, x)
    tensor, code_shape, scale_shape = _layout(model, array.shape, packed)
    codes, scales = np.empty(code_shape, np.uint8), np.empty(scale_shape, np.uint8)
    words = None
    if r is not None:
        given = _inputs.codes(model, unit.random, r)
        needed = (*scale_shape, unit.random.lanes) if unit.random.lanes > 1 else scale_shape
        if common_shape({"the tensor": needed, "r": given.shape}) != needed:
            raise ValueError(f"r has the shape {given.shape}, but the tensor needs {needed}")
        words = elements(unit.random, np.broadcast_to(given, needed)) if unit.random.bits else None
    amax, tensor_scale = tensor.quantize(
        elements(source, array), amax, words, seeding, codes.reshape(-1), scales.reshape(-1)
    )
    return Quantized(codes, scales, tensor_scale, array.shape, packed, amax)


def from_arrays(
    model: Model, unit: Unit, codes: ArrayLike, scales: ArrayLike, tensor_scale: float | None
) -> Quantized:
    """Bare codes and scales. Their shapes tell whether the codes are packed; padding stays."""
    if tensor_scale is None and any(field.name == "amax" for field in unit.operands):
        raise TypeError("NVFP4 also needs tensor_scale=; or pass all that quantize returned")
    codes, scales = _as_bytes("codes", codes), _as_bytes("scales", scales)
    shape = (*scales.shape[:-1], math.prod(scales.shape[-1:]) * model.lane_count)
    scale = 1.0 if tensor_scale is None else tensor_scale
    return Quantized(codes, scales, scale, shape, packed=codes.shape != shape)


def dequantize(model: Model, quantized: Quantized) -> NDArray[np.floating[Any]]:
    """As `Converter.dequantize`."""
    tensor, *shapes = _layout(model, quantized.shape, quantized.packed)
    arrays = []
    for name, given, shape in zip(("codes", "scales"), quantized, shapes, strict=True):
        array = _as_bytes(name, given)
        if array.shape != shape:
            form = "packed tensor" if quantized.packed else "tensor"
            raise ValueError(
                f"{name} has the shape {array.shape}, but a {form} of {quantized.shape} has {shape}"
            )
        arrays.append(np.ascontiguousarray(array).reshape(-1))
    values = np.empty(quantized.shape, np.float64 if model.source_bits > 32 else np.float32)
    tensor.dequantize(arrays[0], arrays[1], quantized.tensor_scale, values.reshape(-1))
    return values


def _layout(model: Model, shape: Shape, packed: bool) -> tuple[Tensor, Shape, Shape]:
    """With the shapes of the codes and of the scales."""
    if not shape:
        raise ValueError("blocks run along the last axis, and a scalar has none; pass an array")
    tensor = Tensor(model.unit, math.prod(shape[:-1]), shape[-1], packed)
    code_bytes, scale_bytes = tensor.row_bytes
    return tensor, (*shape[:-1], code_bytes), (*shape[:-1], scale_bytes)


def _as_bytes(name: str, values: ArrayLike) -> NDArray[np.uint8]:
    """Integers, or an array of one of ml_dtypes' floats of a byte."""
    array = np.asarray(values)
    if array.itemsize == 1 and array.dtype.name.startswith(("float", "uint")):
        return array.view(np.uint8)
    array = _inputs.integers(name, values)
    _inputs.check_width(name, array, 8)
    return array.astype(np.uint8)
