"""The shapes of a call's arrays. A field with several lanes has them on its last axis."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._records import Field

Shape = tuple[int, ...]


def with_lanes(shape: Shape, field: Field) -> Shape:
    """The shape of a field's array, for vectors of `shape`."""
    return (*shape, field.lanes) if field.lanes > 1 else shape


def vectors_shape(name: str, lanes: int, array: NDArray[Any]) -> Shape:
    """The shape of `array`, less the axis of its lanes."""
    if lanes == 1:
        return array.shape
    if array.shape[-1:] != (lanes,):
        raise ValueError(
            f"this instruction has {lanes} lanes, but {name} has the shape {array.shape}; put the "
            f"lanes on the last axis, as {name}.reshape(-1, {lanes}) does"
        )
    return array.shape[:-1]


def common_shape(shapes: Mapping[str, Shape]) -> Shape:
    """The shape to which all broadcast."""
    common: Shape = ()
    for index, (name, shape) in enumerate(shapes.items()):
        try:
            common = np.broadcast_shapes(common, shape)
        except ValueError:
            earlier = " with ".join(list(shapes)[:index])
            raise ValueError(
                f"{name} has the shape {shape}, but {earlier} needs {common}"
            ) from None
    return common
