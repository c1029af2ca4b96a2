"""A bit-exact model of stochastic rounding hardware.

>>> import sr_hw
>>> converter = sr_hw.Converter(to="e4m3", bits=16, overflow="saturate")
>>> converter.round(1.0625, 0x7FFF), converter.round(1.0625, 0x8000)
(1.0, 1.125)
>>> converter.probability(1.0625)
Fraction(1, 2)
"""

import importlib
from typing import TYPE_CHECKING

from . import _native
from ._records import Field, Flags, Outcome, Vector

if TYPE_CHECKING:
    from ._converter import Converter
    from ._identify import Identified, identify
    from ._rng import rng
    from ._tensors import Quantized
    from ._verdict import Verdict
else:
    # These load NumPy, which starts a thread for each core. The commands must not, so they wait.
    _HOMES = {
        "Converter": "._converter",
        "Identified": "._identify",
        "Quantized": "._tensors",
        "Verdict": "._verdict",
        "identify": "._identify",
        "rng": "._rng",
    }

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(importlib.import_module(_HOMES[name], __name__), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *_HOMES})


__all__ = [
    "Converter",
    "Field",
    "Flags",
    "Identified",
    "Outcome",
    "Quantized",
    "Vector",
    "Verdict",
    "identify",
    "profiles",
    "rng",
]
__version__ = _native.VERSION


def profiles(*, every_unit: bool = False) -> dict[str, str]:
    """The names that `profile=` takes, each with its chip and instruction.

    They are the conversions; with `every_unit`, also the operations, dot products and blocks.
    """
    return dict(_native.profiles_of_every_unit() if every_unit else _native.profiles())
