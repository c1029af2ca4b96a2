"""The model of one spec."""

import functools
import importlib
import operator
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, Literal, SupportsIndex, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, _inputs, _keys, _values
from ._native import Model
from ._records import Flags, Outcome, Vector

_Array = NDArray[Any]
_Words = ArrayLike | None


class Converter:
    """The model of one spec. It never changes, so threads may share it.

    The keywords are the spec's keys, with `_` for `-` and `from_` for `from`. They override the
    YAML file `spec`, which overrides the vendor's `profile`.
    """

    def __init__(
        self,
        to: str | Mapping[str, str | int] | None = None,
        *,
        profile: str | None = None,
        spec: str | os.PathLike[str] | None = None,
        from_: str | None = None,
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
        named |= {"overflow": overflow, "nan": nan, "flush": flush, "align": align}
        named |= {"tininess": tininess, "relu": relu, "lanes": lanes}
        self._model = Model(profile, spec, _keys.spell([*named.items(), *keys.items()]))

    @overload
    def encode(
        self,
        x: _Array,
        r: _Words = ...,
        *,
        seed: int | None = ...,
        first_index: int = ...,
        flags: Literal[False] = ...,
    ) -> NDArray[np.unsignedinteger[Any]]: ...
    @overload
    def encode(
        self,
        x: _Array,
        r: _Words = ...,
        *,
        seed: int | None = ...,
        first_index: int = ...,
        flags: Literal[True],
    ) -> tuple[NDArray[np.unsignedinteger[Any]], NDArray[np.uint8]]: ...
    @overload
    def encode(
        self,
        x: ArrayLike,
        r: _Words = ...,
        *,
        seed: int | None = ...,
        first_index: int = ...,
        flags: bool = ...,
    ) -> Any: ...
    def encode(
        self,
        x: ArrayLike,
        r: _Words = None,
        *,
        seed: int | None = None,
        first_index: int = 0,
        flags: bool = False,
    ) -> Any:
        """The target's codes for `x`; with `flags=True`, the pair (codes, flags).

        `x` holds values of the source format, or their bit patterns as unsigned NumPy integers.
        For a packed instruction, its last axis is the lanes. `r` holds one random operand for each
        instruction, and broadcasts. In its place, `seed` draws them from ChaCha8 in row-major
        order, beginning at word `first_index` of the stream.
        """
        return _result(*self._encode(x, r, seed, first_index, flags))

    @overload
    def round(
        self,
        x: _Array,
        r: _Words = ...,
        *,
        seed: int | None = ...,
        first_index: int = ...,
        flags: Literal[False] = ...,
    ) -> NDArray[np.floating[Any]]: ...
    @overload
    def round(
        self,
        x: _Array,
        r: _Words = ...,
        *,
        seed: int | None = ...,
        first_index: int = ...,
        flags: Literal[True],
    ) -> tuple[NDArray[np.floating[Any]], NDArray[np.uint8]]: ...
    @overload
    def round(
        self,
        x: ArrayLike,
        r: _Words = ...,
        *,
        seed: int | None = ...,
        first_index: int = ...,
        flags: bool = ...,
    ) -> Any: ...
    def round(
        self,
        x: ArrayLike,
        r: _Words = None,
        *,
        seed: int | None = None,
        first_index: int = 0,
        flags: bool = False,
    ) -> Any:
        """As `encode`, but gives the values of the codes."""
        codes, raised = self._encode(x, r, seed, first_index, flags)
        return _result(self._decoder(codes), raised)

    @overload
    def decode(self, y: int | np.generic) -> float: ...
    @overload
    def decode(self, y: _Array | Sequence[Any]) -> NDArray[np.floating[Any]]: ...
    def decode(self, y: ArrayLike) -> Any:
        """The exact values of the target's codes: float32 if that holds them all, or float64."""
        return _result(self._decoder(_inputs.target_codes(self._model, y)))

    def convert(self, x: SupportsIndex, r: SupportsIndex | None = None) -> Outcome:
        """What a design's ports `y` and `flags` must show, given its ports `x` and `r`.

        Each is a bit pattern; for a packed instruction, the whole field, with lane 0 lowest.
        """
        y, flags = self._model.convert(x, self._operand(r))
        return Outcome(y, Flags(flags))

    def explain(self, x: ArrayLike, r: SupportsIndex | None = None) -> str:
        """The wires of each stage of the datapath, for one instruction.

        An integer `x` is a bit pattern, as for `convert`. Any other is as for `encode`.
        """
        if not isinstance(x, int | np.integer):
            codes = _inputs.source_codes(self._model, x)
            if codes.size != self.lane_count:
                raise ValueError(f"x has {codes.size} values; one trace takes {self.lane_count}")
            width = self._model.source_bits
            x = sum(int(code) << (lane * width) for lane, code in enumerate(codes.flat))
        return self._model.trace(x, self._operand(r))

    @overload
    def probability(self, x: float | np.generic) -> Fraction: ...
    @overload
    def probability(self, x: _Array | Sequence[Any]) -> NDArray[np.object_]: ...
    def probability(self, x: ArrayLike) -> Any:
        """The exact share of random words that round each `x` away from zero."""
        return self._for_each(x, lambda code: Fraction(self._model.probability(code)))

    @overload
    def threshold(self, x: float | np.generic) -> int | None: ...
    @overload
    def threshold(self, x: _Array | Sequence[Any]) -> NDArray[np.object_]: ...
    def threshold(self, x: ArrayLike) -> Any:
        """The least random word that rounds each `x` the other way than 0 does, or None."""
        return self._for_each(x, self._model.threshold)

    def suite(
        self, name: str = "directed", *, count: int | None = None, seed: int = 0
    ) -> Iterator[Vector]:
        """The vectors that `vecgen gen --suite NAME` writes, made as they are asked for."""
        vectors = self._model.suite(name, count, seed)
        return (Vector(x, r, y, Flags(flags)) for x, r, y, flags in vectors)

    def rtl(self) -> str:
        """The datapath as the SystemVerilog module `sr_convert`."""
        return self._model.rtl()

    @property
    def spec(self) -> str:
        """The spec as a YAML file, with every key spelled out."""
        return self._model.yaml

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
        """The width of the field `x`, all lanes together."""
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
        """The target's dtype, for `codes.view(...)`. Each but fp16's needs ml_dtypes."""
        name = _inputs.DTYPE_NAMES.get(self._model.target)
        if name is None:
            raise ValueError(f"{self._model.target} has no dtype; decode gives its values")
        module = np if name == "float16" else importlib.import_module("ml_dtypes")
        dtype: np.dtype[Any] = np.dtype(getattr(module, name))
        return dtype

    def __repr__(self) -> str:
        return f"<sr_hw.Converter {{{', '.join(self.spec.splitlines())}}}>"

    def __eq__(self, other: object) -> bool:
        return self.spec == other.spec if isinstance(other, Converter) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.spec)

    def __getstate__(self) -> list[tuple[str, str]]:
        return self._model.entries

    def __setstate__(self, entries: list[tuple[str, str]]) -> None:
        self._model = Model(None, None, entries)

    @functools.cached_property
    def _decoder(self) -> Callable[[_Array], _Array]:
        return _values.decoder(self._model)

    def _operand(self, r: SupportsIndex | None) -> SupportsIndex:
        if r is None and self.r_bits:
            raise TypeError(f"this rule needs r, a random operand of {self.r_bits} bits")
        return 0 if r is None else r

    def _encode(
        self, x: ArrayLike, r: _Words, seed: int | None, first_index: int, flags: bool
    ) -> _arrays.Encoded:
        codes = _inputs.source_codes(self._model, x)
        if seed is not None and r is not None:
            raise TypeError("seed= replaces r; give only one")
        if seed is None and first_index:
            raise TypeError("first_index= counts seeded words; give seed= too")
        if seed is not None and self.r_bits:
            return _arrays.with_seed(self._model, codes, seed, operator.index(first_index), flags)
        if r is None and self.r_bits:
            raise TypeError(f"this rule needs r, random operands of {self.r_bits} bits, or seed=")
        words = _inputs.integers("r", 0 if r is None else r)
        return _arrays.with_words(self._model, codes, words, flags)

    def _for_each(self, x: ArrayLike, answer: Callable[[int], object]) -> Any:
        codes = _inputs.source_codes(self._model, x)
        answers = np.array([answer(code) for code in codes.ravel().tolist()], dtype=object)
        return _result(answers.reshape(codes.shape))


def _result(array: _Array, flags: NDArray[np.uint8] | None = None) -> Any:
    """What has no axes goes back as one of Python's numbers."""
    result = array if array.ndim else array.item()
    if flags is None:
        return result
    return result, flags if flags.ndim else Flags(flags.item())
