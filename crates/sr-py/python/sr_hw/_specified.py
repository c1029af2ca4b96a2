"""Opening a spec, and reading it back."""

import functools
import os
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _dtypes, _keys, _values
from ._fixed import fixed
from ._native import Model
from ._records import Field
from ._unit import Unit


class Specified:
    """The part of a `Converter` that computes nothing."""

    def __init__(
        self,
        to: _keys.Format = None,
        *,
        profile: str | None = None,
        spec: str | os.PathLike[str] | None = None,
        from_: _keys.Format = None,
        op: str | None = None,
        a: _keys.Format = None,
        b: _keys.Format = None,
        c: _keys.Format = None,
        via: _keys.Format = None,
        window: int | str | None = None,
        block: int | None = None,
        scaling: str | None = None,
        rule: str | None = None,
        bits: int | str | None = None,
        overflow: str | None = None,
        nan: int | str | None = None,
        flush: str | None = None,
        align: str | None = None,
        tininess: str | None = None,
        relu: bool | None = None,
        lanes: Sequence[str] | None = None,
        **keys: _keys.Key,
    ) -> None:
        named: dict[str, _keys.Key] = {"to": to, "from": from_, "rule": rule, "bits": bits}
        named |= {"op": op, "a": a, "b": b, "c": c, "via": via, "window": window}
        named |= {"block": block, "scaling": scaling}
        named |= {"overflow": overflow, "nan": nan, "flush": flush, "align": align}
        named |= {"tininess": tininess, "relu": relu, "lanes": lanes}
        self._model = Model(profile, spec, _keys.spell([*named.items(), *keys.items()]))

    @property
    def spec(self) -> str:
        """The spec as a YAML file, with every key spelled out."""
        return self._model.yaml

    @property
    def fields(self) -> tuple[Field, ...]:
        """The fields of a vector: the inputs, then the outputs."""
        return self._unit.fields

    @property
    def bits(self) -> int:
        """The width of one lane's random word; 0 under a deterministic rule."""
        return self._model.bits

    @property
    def lane_count(self) -> int:
        """How many values one instruction converts."""
        return self._model.lane_count

    @property
    def x_bits(self) -> int:
        """The width of the field `x`, all lanes together; 0 if there is none."""
        return self._model.x_bits

    @property
    def r_bits(self) -> int:
        """The width of the field `r`, the random operand; 0 under a deterministic rule."""
        return self._model.r_bits

    @property
    def y_bits(self) -> int:
        """The width of the field `y`, all lanes together."""
        return self._model.y_bits

    @property
    def dtype(self) -> np.dtype[Any]:
        """The target's dtype, for `codes.view(...)`. Those that NumPy lacks need ml_dtypes.

        In fixed point it is that of the stored integers, if they have 8, 16 or 32 bits.
        """
        target = fixed(self._model.target)
        if target and target.width == 8 * target.dtype.itemsize:
            return target.dtype
        name = _dtypes.DTYPE_NAMES.get(self._model.target)
        if name is None:
            raise ValueError(f"{self._model.target} has no dtype; decode gives its values")
        return _dtypes.dtype_named(name)

    def __repr__(self) -> str:
        return f"<sr_hw.Converter {{{', '.join(self.spec.splitlines())}}}>"

    def __eq__(self, other: object) -> bool:
        return self.spec == other.spec if isinstance(other, Specified) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.spec)

    def __getstate__(self) -> list[tuple[str, str]]:
        return self._model.entries

    def __setstate__(self, entries: list[tuple[str, str]]) -> None:
        self._model = Model(None, None, entries)

    @functools.cached_property
    def _decoder(self) -> Callable[[NDArray[Any]], NDArray[Any]]:
        return _values.decoder(self._model)

    @functools.cached_property
    def _unit(self) -> Unit:
        return Unit(self._model)
