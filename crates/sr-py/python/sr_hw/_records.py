"""What a conversion gives."""

import enum
from typing import NamedTuple


class Flags(enum.IntFlag):
    """Exception flags, at the bit positions that TestFloat and RISC-V use."""

    INEXACT = 0x01
    UNDERFLOW = 0x02
    OVERFLOW = 0x04
    INVALID = 0x10


class Outcome(NamedTuple):
    """A result with its flags. For a packed instruction, `y` has lane 0 lowest."""

    y: int
    flags: Flags


class Vector(NamedTuple):
    """A test vector: the values of a design's four ports. `r` is 0 under a deterministic rule."""

    x: int
    r: int
    y: int
    flags: Flags
