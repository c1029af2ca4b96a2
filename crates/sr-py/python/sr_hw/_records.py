"""What a unit takes and gives."""

import enum
from typing import NamedTuple


class Flags(enum.IntFlag):
    """Exception flags, at the bit positions that TestFloat and RISC-V use."""

    INEXACT = 0x01
    UNDERFLOW = 0x02
    OVERFLOW = 0x04
    INVALID = 0x10


class Field(NamedTuple):
    """One field of a vector, and a design's port: `lanes` lanes side by side, lane 0 lowest."""

    name: str
    role: str
    """An input is an `operand` or `random`; an output a `result`, a `scale` or `flags`."""
    lanes: int
    lane_bits: int
    format: str | None

    @property
    def bits(self) -> int:
        """The width of all lanes together."""
        return self.lanes * self.lane_bits

    @property
    def is_input(self) -> bool:
        """Whether the unit reads the field, and does not write it."""
        return self.role in ("operand", "random")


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
