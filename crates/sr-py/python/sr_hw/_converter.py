"""What the model of one spec computes."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, SupportsIndex, cast, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _conversion, _inputs, _keys, _matmul, _tensors
from ._conversion import Wanted
from ._outputs import Destination
from ._records import Flags, Outcome, Vector
from ._specified import Specified
from ._tensors import Quantized
from ._trial import Function, Trial
from ._typing import ForEach, OnArrays, Typed
from ._verdict import Verdict

_Array = NDArray[Any]
_Input = ArrayLike | None
_Port = SupportsIndex | None


class Converter(Specified):
    """The model of one spec. It never changes, so threads may share it.

    The keywords are the spec's keys, with `_` for `-` and `from_` for `from`. They override the
    YAML file `spec`, which overrides the vendor's `profile`.
    """

    @Typed[OnArrays[np.unsignedinteger[Any]]]()
    def encode(
        self,
        *inputs: _Input,
        seed: int | None = None,
        first_index: int = 0,
        flags: bool = False,
        out: Any = None,
        **named: _Input,
    ) -> Any:
        """The target's codes; with `flags=True`, the pair (codes, flags).

        The inputs are a vector's, in order or by name: `x, r`, or `a, b, r` for an adder. They
        broadcast. An operand holds values of its format, or their bit patterns as unsigned NumPy
        integers; for a packed instruction, its last axis is the lanes. `r` holds one random operand
        for each vector. In its place, `seed` draws them from ChaCha8 in row-major order, beginning
        at word `first_index` of the stream.

        An array may be NumPy's, PyTorch's or any DLPack object. The result is NumPy's; or it is
        `out`, which must hold integers of the codes' size, or have the target's dtype.
        """
        given = self._unit.bind(inputs, named)
        if out is None:
            return _result(*self._encode(given, seed, first_index, Wanted(flags)))
        destination = Destination(out)
        wanted = Wanted(flags, destination.bits_for(self._unit.outputs[0]))
        codes, raised = self._encode(given, seed, first_index, wanted)
        return _with_flags(destination.take_codes(codes), raised)

    @Typed[OnArrays[np.floating[Any]]]()
    def round(
        self,
        *inputs: _Input,
        seed: int | None = None,
        first_index: int = 0,
        flags: bool = False,
        out: Any = None,
        **named: _Input,
    ) -> Any:
        """As `encode`, but gives the values of the codes.

        `out` may have any dtype of floats that holds them, and may be an operand itself. Under a
        block format it is `dequantize` of `quantize`, and takes the latter's arguments.
        """
        if self._unit.finds_scale and not flags:
            quantize: Callable[..., Quantized] = self.quantize
            quantized = quantize(*inputs, seed=seed, first_index=first_index, **named)
            return self.dequantize(quantized, out=out)
        given = self._unit.bind(inputs, named)
        if out is None:
            codes, raised = self._encode(given, seed, first_index, Wanted(flags))
            return _result(self._decoder(codes), raised)
        destination, y = Destination(out), self._unit.outputs[0]
        into = destination.bits_for(y) if destination.has_dtype_of(y) else None
        codes, raised = self._encode(given, seed, first_index, Wanted(flags, into))
        return _with_flags(self._decode_into(destination, codes), raised)

    def evaluate(
        self, *inputs: _Input, seed: int | None = None, first_index: int = 0, **named: _Input
    ) -> dict[str, _Array]:
        """As `encode`, but gives the codes of every output, by its name."""
        unit = self._unit
        given = unit.bind(inputs, named)
        seeding = unit.seeding(given[-1], seed, first_index)
        return unit.evaluate(given, seeding)

    def matmul(
        self,
        a: ArrayLike,
        b: ArrayLike,
        c: _Input = None,
        *,
        seed: int | None = None,
        first_index: int = 0,
        threads: int | None = None,
        out: Any = None,
    ) -> Any:
        """The values of `c + a @ b`, as a dot product or an FMA computes them, bit for bit.

        `a` is (..., K) and `b` is (K, N) or (K,). Each result is a chain of instructions along K,
        of which the last is padded with zeros. Instruction s gets the words that `round` would draw
        for all results at `first_index + s * result.size`. So `threads`, by default one for each
        core, changes no bit.
        """
        destination = None if out is None else Destination(out)
        codes = _matmul.matmul(self._model, self._unit, (a, b, c), seed, first_index, threads)
        if destination is None:
            return _result(self._decoder(codes))
        return self._decode_into(destination, codes)

    def quantize(
        self,
        x: ArrayLike,
        r: _Input = None,
        *,
        seed: int | None = None,
        first_index: int = 0,
        amax: ArrayLike | None = None,
        packed: bool = False,
        axis: int = -1,
    ) -> Quantized:
        """The codes and scales of a tensor, in blocks along `axis`, padded with zeros.

        `r`, `seed` and `first_index` are as for `encode`, with a block for each vector. NVFP4's
        `amax` is by default the greatest finite magnitude in `x`. If `packed`, FP4 has two codes
        to a byte, the first in its low half.
        """
        seeding = self._unit.seeding(r, seed, first_index)
        return _tensors.quantize(self._model, self._unit, x, r, seeding, amax, packed, axis)

    def dequantize(
        self,
        codes: Quantized | ArrayLike,
        scales: _Input = None,
        *,
        tensor_scale: ArrayLike | None = None,
        axis: int | None = None,
        out: Any = None,
    ) -> NDArray[np.floating[Any]]:
        """The values of what `quantize` gave, or of bare codes and scales, which keep any padding.

        Each is rounded once to float32, or is exact in float64 if the source is binary64.
        """
        if isinstance(codes, Quantized):
            if scales is not None or tensor_scale is not None or axis not in (None, codes.axis):
                raise TypeError("give what quantize returned, alone; or else codes and scales")
            quantized = codes
        elif scales is None:
            raise TypeError("give what quantize returned, alone; or else codes and scales")
        else:
            axis = -1 if axis is None else axis
            quantized = _tensors.from_arrays(self._unit, codes, scales, tensor_scale, axis)
        values = _tensors.dequantize(self._model, self._unit, quantized)
        return values if out is None else cast(_Array, Destination(out).take_values(values))

    @overload
    def decode(self, y: int | np.generic) -> float: ...
    @overload
    def decode(self, y: _Array | Sequence[Any]) -> NDArray[np.floating[Any]]: ...
    @overload
    def decode(self, y: ArrayLike, *, out: Any = None) -> Any: ...
    def decode(self, y: ArrayLike, *, out: Any = None) -> Any:
        """The exact values of the target's codes: float32 if that holds them all, or float64.

        Those of `intW` and `uintW` are integers.
        """
        codes = _inputs.target_codes(self._model, y).copy()
        if out is None:
            return _result(self._decoder(codes))
        return self._decode_into(Destination(out), codes)

    def ports(self, *inputs: _Port, **named: _Port) -> dict[str, int]:
        """What a design's output ports must show, by name, given its input ports.

        Each is a bit pattern: the whole field, with lane 0 lowest.
        """
        outputs = self._unit.complete(self._unit.bind(inputs, named))
        return {field.name: it for field, it in zip(self._unit.outputs, outputs, strict=True)}

    def convert(self, *inputs: _Port, **named: _Port) -> Outcome:
        """As `ports`, for a unit whose outputs are `y` and `flags`."""
        given = self._unit.bind(inputs, named)
        if self._model.is_conversion:
            y, flags = self._model.convert(given[0], self._unit.word(given[1]))
        else:
            self._require_no_scale("ports")
            y, flags = self._unit.complete(given)
        return Outcome(y, Flags(flags))

    def explain(self, *inputs: _Input | _Port, **named: _Input | _Port) -> str:
        """The wires of each stage of the datapath, for one vector.

        An integer is a bit pattern, as for `ports`. Any other operand is as for `encode`.
        """
        unit = self._unit
        *operands, r = unit.bind(inputs, named)
        ports = list(map(unit.port, unit.operands, operands))
        if self._model.is_conversion:
            return self._model.trace(ports[0], unit.word(r))
        return unit.trace([*ports, r])

    @Typed[ForEach[Fraction]]()
    def probability(self, *operands: ArrayLike, **named: ArrayLike) -> Any:
        """The exact share of random words that round each result away from zero."""
        given = self._operands(operands, named)
        if self._model.is_conversion:
            return self._for_each_x(given[0], lambda x: Fraction(self._model.probability(x)))
        return _result(self._unit.for_each(given, self._share))

    @Typed[ForEach[int | None]]()
    def threshold(self, *operands: ArrayLike, **named: ArrayLike) -> Any:
        """The least random word that rounds each result the other way than 0 does, or None."""
        given = self._operands(operands, named)
        if self._model.is_conversion:
            return self._for_each_x(given[0], self._model.threshold)
        return _result(self._unit.for_each(given, lambda threshold, _: threshold))

    def suite(
        self,
        name: str = "directed",
        *,
        count: int | None = None,
        seed: int = 0,
        assume: _keys.Clauses = None,
    ) -> Iterator[Any]:
        """The vectors that `vecgen gen --suite NAME` writes, made as they are asked for.

        Each is a named tuple of the ports' values; for a conversion, a `Vector`.
        """
        vectors = self._model.assuming(_keys.clauses(assume)).suite(name, count, seed)
        names = [field.name for field in (*self._unit.operands, *self._unit.outputs)]
        if names != ["x", "y", "flags"]:
            return self._unit.records(vectors)
        return (Vector(x, r, y, Flags(flags)) for x, r, y, flags in vectors)

    def check(
        self,
        function: Function,
        *,
        any_nan: bool = False,
        any_zero: bool = False,
        assume: _keys.Clauses = None,
        statistical: bool = False,
        supply_words: bool = False,
        suite: str | None = None,
        count: int | None = None,
        seed: int = 0,
        repeat: int | None = None,
        device: Any = None,
    ) -> Verdict:
        """Runs the directed suite through `function`, and gives the verdict of `vecgen check`.

        The function is called once, with an array for each input: `x`, or `a, b`, and then `r`
        under a stochastic rule. They are NumPy's, or PyTorch's on `device`. It returns `y` as codes
        (integers) or as values (floats); for a block, `y, scale` or the dequantised values alone.
        It may add `flags`. `suite`, `count` and `seed` choose other vectors.

        A function that draws its own noise takes no `r`. With `statistical`, it is called several
        times, and judged by how often it gives each result: on `repeat` draws of each probe, and on
        the directed suite's inputs. With `supply_words`, its one draw from `torch.randint`,
        `torch.rand` or a NumPy generator gives our words, and it is judged bit for bit.

        `assume` is a clause such as "no-nan", or a list of them. The function is given only inputs
        that meet them. With `any_zero`, +0 matches -0.
        """
        if statistical and supply_words:
            raise TypeError("give statistical= or supply_words=, not both")
        if (statistical or supply_words) and not self.bits:
            option = "statistical" if statistical else "supply_words"
            raise ValueError(f"a deterministic rule draws no noise; leave {option}= out")
        trial = Trial(self._model, statistical, assume, supply_words)
        advice = "it takes r under a stochastic rule, unless it draws its own: statistical=True"
        trial.check_takes_inputs(function, advice)
        usual = "probe" if statistical else "directed"
        trial.add(usual if suite is None else suite, count, seed, repeat)
        command = ["check", *_keys.flags(self._model.entries)]
        return trial.judge(function, command, any_nan, device, any_zero)

    def rtl(self) -> str:
        """The datapath as the SystemVerilog module of `vecgen rtl`."""
        return self._model.rtl()

    def _require_no_scale(self, instead: str) -> None:
        if self._unit.finds_scale:
            raise TypeError(f"this spec gives a scale beside y; call {instead}")

    def _encode(
        self, inputs: Sequence[Any], seed: int | None, first_index: int, wanted: Wanted
    ) -> _conversion.Encoded:
        model, unit, r = self._model, self._unit, inputs[-1]
        if not model.is_conversion:
            self._require_no_scale("quantize or evaluate")
            outputs = unit.evaluate(inputs, unit.seeding(r, seed, first_index))
            return outputs["y"], outputs["flags"] if wanted.flags else None
        x = _inputs.codes(model, unit.operands[0], inputs[0])
        if seeding := unit.seeding(r, seed, first_index):
            return _conversion.with_seed(model, x, *seeding, wanted)
        return _conversion.with_words(model, x, _inputs.integers("r", unit.word(r)), wanted)

    def _decode_into(self, destination: Destination, codes: _Array) -> Any:
        if destination.has_dtype_of(self._unit.outputs[0]):
            return destination.take_codes(codes)
        return destination.take_values(self._decoder(codes))

    def _operands(self, operands: Sequence[Any], named: Mapping[str, Any]) -> Sequence[Any]:
        *given, r = self._unit.bind(operands, named)
        if r is not None:
            raise TypeError("this holds for every random word, so it takes no r")
        return given

    def _for_each_x(self, x: ArrayLike, answer: Callable[[int], object]) -> Any:
        codes = _inputs.codes(self._model, self._unit.operands[0], x)
        answers = np.array([answer(code) for code in codes.ravel().tolist()], dtype=object)
        return _result(answers.reshape(codes.shape))

    def _share(self, threshold: int | None, is_away_at_zero: bool) -> Fraction:
        as_at_zero = Fraction(1) if threshold is None else Fraction(threshold, 1 << self.bits)
        return as_at_zero if is_away_at_zero else 1 - as_at_zero


def _result(array: _Array, flags: NDArray[np.uint8] | None = None) -> Any:
    """What has no axes goes back as one of Python's numbers."""
    return _with_flags(array if array.ndim else array.item(), flags)


def _with_flags(result: Any, flags: NDArray[np.uint8] | None) -> Any:
    if flags is None:
        return result
    return result, flags if flags.ndim else Flags(flags.item())
