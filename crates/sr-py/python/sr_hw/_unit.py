"""Any unit, by its signature alone: a conversion, an operation, a dot product or a block."""

import collections
import functools
import math
import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, _inputs
from ._dtypes import is_integer, unsigned
from ._fixed import fixed
from ._native import Chain, Model, Vectors
from ._records import Field, Flags
from ._shapes import Shape, common_shape, vectors_shape, with_lanes

# A seed, and the index of the first random operand in its stream.
Seeding = tuple[int, int] | None

# What stands for `r` under a deterministic rule, which takes only 0.
_NO_WORD = Field("r", "random", 1, 0, None)


class Unit:
    """Inputs go in the vector's order, and the last is always `r`."""

    def __init__(self, model: Model) -> None:
        self._model, self._native = model, model.unit
        self.fields = tuple(Field(*field) for field in self._native.fields)
        self.operands = [field for field in self.fields if field.role == "operand"]
        self.random = next((field for field in self.fields if field.role == "random"), _NO_WORD)
        self.outputs = [field for field in self.fields if not field.is_input]
        self.finds_scale = any(field.role == "scale" for field in self.outputs)
        self.is_stochastic = self.random.bits > 0
        self.is_cast_of_binary32 = model.takes_slices and model.source == "binary32"
        # How much of a seed's stream one vector takes.
        self.seeded_bytes = 2 if self.random.bits <= 16 else 4 * math.ceil(self.random.bits / 32)

    @functools.cached_property
    def chain(self) -> Chain:
        """What a matrix product runs on. Raises ValueError unless the unit adds products."""
        return Chain(self._native)

    def bind(self, values: Sequence[Any], named: Mapping[str, Any]) -> Sequence[Any]:
        """A call's arguments in order, with None for an `r` that is left out."""
        if not named and len(values) == len(self.operands) + 1:
            return values
        if not named and len(values) == len(self.operands):
            return (*values, None)
        names = [field.name for field in (*self.operands, self.random)]
        inputs = (
            f"the inputs are {', '.join(field.name for field in self.fields if field.is_input)}"
        )
        if len(values) > len(names):
            raise TypeError(f"{len(values)} arguments are too many; {inputs}")
        given = dict(zip(names, values, strict=False))
        for name in named:
            if name not in names or name in given:
                raise TypeError(
                    f"{name} is {'given twice' if name in given else 'unknown'}; {inputs}"
                )
        given = {names[-1]: None, **given, **named}
        if missing := [name for name in names if name not in given]:
            raise TypeError(f"{missing[0]} is missing; {inputs}")
        return [given[name] for name in names]

    def seeding(self, r: ArrayLike | None, seed: int | None, first_index: int) -> Seeding:
        """Checks that there is one source of random bits, and gives it if it is the seed."""
        if seed is not None and r is not None:
            raise TypeError("seed= replaces r; give only one")
        if seed is None and first_index:
            raise TypeError("first_index= counts seeded words; give seed= too")
        bits = self.random.bits
        if bits and seed is None and r is None:
            raise TypeError(f"this rule needs r, random operands of {bits} bits, or seed=")
        return (seed, operator.index(first_index)) if bits and seed is not None else None

    def evaluate(self, inputs: Sequence[Any], seeding: Seeding) -> dict[str, NDArray[Any]]:
        """The codes of the outputs, for arrays that broadcast."""
        fields = [*self.operands, *([] if inputs[-1] is None else [self.random])]
        shape, arrays = self._broadcast(fields, inputs)
        outputs = {
            field.name: np.empty(with_lanes(shape, field), unsigned(field.lane_bits))
            for field in self.outputs
        }
        self._native.evaluate(
            math.prod(shape),
            [elements(field, array) for field, array in arrays.items() if field.bits],
            seeding,
            [(name, it.reshape(-1).view(np.uint8), it.itemsize) for name, it in outputs.items()],
        )
        return outputs

    def complete(self, ports: Sequence[Any]) -> list[int]:
        """The outputs of one vector. Each field is one integer."""
        return list(map(_joined, self._native.complete(self._parts(ports))))

    def records(self, vectors: Vectors) -> Iterator[Any]:
        """A suite as named tuples. Each has an `r`, which is 0 under a deterministic rule."""
        names = [field.name for field in (*self.operands, self.random, *self.outputs)]
        record: Any = collections.namedtuple("Vector", names)  # type: ignore[misc]
        for row in iter(vectors.next_row, None):
            ports = {field.name: _joined(it) for field, it in zip(self.fields, row, strict=True)}
            yield record(**{"r": 0, **ports, "flags": Flags(ports["flags"])})

    def for_each(self, operands: Sequence[Any], answer: Callable[[Any, bool], Any]) -> NDArray[Any]:
        """For each result, `answer` of its threshold and of whether the word 0 rounds it away."""
        if self.outputs[0].lanes == 1 and self.random.lanes > 1:
            raise ValueError(
                f"this unit rounds {self.random.lanes} times, and each rounding depends on the "
                "words before it; ask about one step, with terms= set to its group and no product="
            )
        shape, arrays = self._broadcast(self.operands, operands)
        vectors = zip(*(it.reshape(-1, f.lanes).tolist() for f, it in arrays.items()), strict=True)
        answers = [answer(*lane) for vector in vectors for lane in self._model.respond(vector)]
        return np.array(answers, dtype=object).reshape(with_lanes(shape, self.outputs[0]))

    def trace(self, ports: Sequence[Any]) -> str:
        """The datapath's wires for one vector."""
        return self._native.trace(self._parts(ports))

    def port(self, field: Field, value: Any) -> Any:
        """`value` if it is an integer, or else the codes of its lanes, side by side."""
        if _arrays.is_tensor(value):
            array, dtype = _arrays.view(value)
            if array.ndim == 0 and is_integer(dtype):
                value = array.item()
        if isinstance(value, int | np.integer):
            format_ = fixed(field.format)
            if format_ and value < 0 and field.lanes == 1:
                return int(format_.codes(field.name, np.asarray(value)))
            return value
        codes = _inputs.codes(self._model, field, value)
        if codes.size != field.lanes:
            raise ValueError(f"{field.name} has {codes.size} values; one trace takes {field.lanes}")
        return sum(int(code) << (lane * field.lane_bits) for lane, code in enumerate(codes.flat))

    def word(self, r: Any) -> Any:
        """The random operand of one vector."""
        if r is None and self.random.bits:
            raise TypeError(f"this rule needs r, a random operand of {self.random.bits} bits")
        return 0 if r is None else r

    def _broadcast(
        self, fields: Sequence[Field], inputs: Sequence[Any]
    ) -> tuple[Shape, dict[Field, NDArray[Any]]]:
        """The shape of the vectors, and each field's codes in that shape."""
        arrays = {
            f: _inputs.codes(self._model, f, it) for f, it in zip(fields, inputs, strict=False)
        }
        shapes = {f.name: vectors_shape(f.name, f.lanes, it) for f, it in arrays.items()}
        shape = common_shape(shapes)
        return shape, {f: np.broadcast_to(it, with_lanes(shape, f)) for f, it in arrays.items()}

    def _parts(self, ports: Sequence[Any]) -> list[list[int]]:
        parts = []
        values = map(operator.index, [*ports[:-1], self.word(ports[-1])])
        for field, value in zip([*self.operands, self.random], values, strict=True):
            if value >> field.bits:
                _inputs.check_width(field.name, np.array(value, object), field.bits)
            if field.bits:
                parts.append([(value >> low) & 0xFFFFFFFF for low in range(0, field.bits, 32)])
        return parts


def _joined(parts: Sequence[int]) -> int:
    return sum(part << 32 * index for index, part in enumerate(parts))


def elements(field: Field, array: NDArray[Any]) -> tuple[str, NDArray[Any], int]:
    """An input as the native half takes it: its name, its bytes, and the size of an element."""
    if field.lane_bits <= 64:
        flat = np.ascontiguousarray(array, unsigned(field.lane_bits)).reshape(-1)
        return field.name, flat.view(np.uint8), flat.itemsize
    size = 4 * math.ceil(field.lane_bits / 32)
    joined = b"".join(int(value).to_bytes(size, "little") for value in array.flat)
    return field.name, np.frombuffer(joined, np.uint8), size
