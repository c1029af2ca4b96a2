"""The model on PyTorch's tensors. Importing this module imports PyTorch.

The model runs on the CPU. A tensor on another device is copied there, and its result back.
"""

import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray

from . import _matmul
from ._conversion import Wanted
from ._converter import Converter
from ._dtypes import DTYPE_NAMES, FP4_PAIRS, field_dtype
from ._fixed import fixed
from ._tensors import Quantized
from ._unit import Unit

__all__ = ["Generator", "Quantized", "dequantize", "matmul", "quantize", "round", "round_ste"]

# The dtype of each format that has one in this version of PyTorch.
_DTYPES = {
    format_: getattr(torch, name) for format_, name in DTYPE_NAMES.items() if hasattr(torch, name)
}
_CPU = torch.device("cpu")


@dataclasses.dataclass
class Generator:
    """The stream of random words that `seed=` draws. Each call takes the next ones.

    Its two fields are its whole state, so save them with a checkpoint. Give each thread its own.
    """

    seed: int = 0
    position: int = 0
    """How many bytes of the stream are used up. Words of any width may share one generator."""

    def __post_init__(self) -> None:
        if not 0 <= self.seed < 1 << 64 or self.position < 0:
            raise ValueError("choose a seed from 0 to 2**64 - 1, and a position of 0 or more")

    def _first_index(self, unit: Unit) -> int:
        return -(-self.position // unit.seeded_bytes)

    def _advance(self, unit: Unit, words: int) -> None:
        if unit.is_stochastic:
            self.position = (self._first_index(unit) + words) * unit.seeded_bytes


def round(
    converter: Converter,
    *operands: Any,
    generator: Generator | None = None,
    axis: int = -1,
    out: torch.Tensor | None = None,
) -> torch.Tensor:
    """The rounded values, in the target's dtype where PyTorch has one. They have no gradient.

    The operands and `out` are those of `Converter.round`. Under a block format the values are
    dequantised, from blocks along `axis`. Without a `generator`, each call draws a seed from
    PyTorch's own, so `torch.manual_seed` repeats a run.
    """
    unit = converter._unit
    if unit.finds_scale:
        quantized = quantize(converter, *operands, generator=generator, axis=axis)
        return dequantize(converter, quantized, out=out)
    if axis != -1:
        raise TypeError("axis= is for block formats; leave it out")
    seed, first_index = _seeding(unit, generator)
    if out is not None:
        converter.round(*operands, seed=seed, first_index=first_index, out=out)
    elif unit.is_cast_of_binary32 and _is_one_plain_tensor(operands):
        # A model has many small tensors, on which the checks of the general path would dominate.
        x = operands[0].numpy(force=True).view(np.uint32)
        out = _values(converter, converter._model.encode_seeded(x, seed, first_index))
    else:
        codes, _ = converter._encode(unit.bind((*operands, None), {}), seed, first_index, Wanted())
        out = _on_device_of(operands, _values(converter, codes))
    if generator is not None:
        generator._advance(unit, out.numel() // unit.outputs[0].lanes)
    return out


def round_ste(
    converter: Converter, x: torch.Tensor, *, generator: Generator | None = None, axis: int = -1
) -> torch.Tensor:
    """As `round`, but in the dtype of `x`, and with the gradient of the identity.

    A value that this dtype lacks, as bfloat16 lacks most of NVFP4's, is rounded again to nearest.
    """
    rounded = round(converter, x, generator=generator, axis=axis)
    # Autograd sees only the clone. `x + (rounded - x).detach()` would not be exact.
    result = x.clone()
    result.detach().copy_(rounded)
    return result


def matmul(
    converter: Converter,
    a: torch.Tensor,
    b: torch.Tensor,
    c: torch.Tensor | None = None,
    *,
    generator: Generator | None = None,
) -> torch.Tensor:
    """As `Converter.matmul`, with a result like that of `round`, on as many threads as PyTorch."""
    unit = converter._unit
    seed, first_index = _seeding(unit, generator)
    threads = torch.get_num_threads()
    codes = _matmul.matmul(converter._model, unit, (a, b, c), seed, first_index, threads)
    if generator is not None:
        generator._advance(unit, codes.size * unit.chain.draws(len(b)))
    return _on_device_of([a, b], _values(converter, codes))


def quantize(
    converter: Converter,
    x: torch.Tensor,
    *,
    generator: Generator | None = None,
    axis: int = -1,
    amax: float | torch.Tensor | None = None,
    packed: bool = False,
) -> Quantized:
    """As `Converter.quantize`, but `codes` and `scales` are tensors.

    Each has its format's dtype where PyTorch has one, and is `uint8` otherwise.
    """
    seed, first_index = _seeding(converter._unit, generator)
    quantized = converter.quantize(
        x, seed=seed, first_index=first_index, axis=axis, amax=amax, packed=packed
    )
    if generator is not None:
        generator._advance(converter._unit, quantized.scales.size)

    def typed(array: NDArray[np.uint8], dtype: str | None) -> Any:
        tensor = torch.from_numpy(array).view(getattr(torch, dtype or "", torch.uint8))
        return _on_device_of([x], tensor)

    codes_dtype, scales_dtype = map(field_dtype, converter._unit.outputs[:2])
    if converter._model.target_bits == 8 and fixed(converter._model.target):
        codes_dtype = converter.dtype.name
    if packed and codes_dtype == DTYPE_NAMES["e2m1"]:
        codes_dtype = FP4_PAIRS
    codes, scales = typed(quantized.codes, codes_dtype), typed(quantized.scales, scales_dtype)
    return dataclasses.replace(quantized, codes=codes, scales=scales)


def dequantize(
    converter: Converter, quantized: Quantized, *, out: torch.Tensor | None = None
) -> torch.Tensor:
    """As `Converter.dequantize`, but gives a tensor."""
    values = converter.dequantize(quantized, out=out)
    return _on_device_of([quantized.codes], torch.from_numpy(values)) if out is None else out


def _seeding(unit: Unit, generator: Generator | None) -> tuple[Any, int]:
    """`seed` and `first_index`. A deterministic rule leaves PyTorch's generator where it is."""
    if generator is not None:
        return generator.seed, generator._first_index(unit)
    return torch.randint(1 << 62, (), device=_CPU).item() if unit.is_stochastic else 0, 0


def _is_one_plain_tensor(operands: Sequence[Any]) -> bool:
    if len(operands) != 1 or not isinstance(x := operands[0], torch.Tensor):
        return False
    return bool(x.dtype is torch.float32 and x.is_cpu and x.is_contiguous())


def _values(converter: Converter, codes: NDArray[Any]) -> torch.Tensor:
    dtype = _DTYPES.get(converter._unit.outputs[0].format or "")
    if dtype is None:
        return torch.from_numpy(converter._decoder(codes))
    return torch.from_numpy(codes).view(dtype)


def _on_device_of(operands: Sequence[Any], result: torch.Tensor) -> torch.Tensor:
    for operand in operands:
        if isinstance(operand, torch.Tensor) and not operand.is_cpu:
            return result.to(operand.device)
    return result
