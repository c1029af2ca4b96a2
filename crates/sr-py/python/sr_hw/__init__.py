"""A bit-exact model of stochastic rounding hardware.

>>> import sr_hw
>>> converter = sr_hw.Converter(to="e4m3", bits=16, overflow="saturate")
>>> converter.round(1.0625, 0x7FFF), converter.round(1.0625, 0x8000)
(1.0, 1.125)
>>> converter.probability(1.0625)
Fraction(1, 2)
"""

from . import _native
from ._converter import Converter
from ._records import Field, Flags, Outcome, Vector
from ._tensors import Quantized

__all__ = ["Converter", "Field", "Flags", "Outcome", "Quantized", "Vector", "profiles"]
__version__ = _native.VERSION


def profiles(*, every_unit: bool = False) -> dict[str, str]:
    """The names that `profile=` takes, each with its chip and instruction.

    They are the conversions; with `every_unit`, also the operations and the block formats.
    """
    return dict(_native.profiles_of_every_unit() if every_unit else _native.profiles())
