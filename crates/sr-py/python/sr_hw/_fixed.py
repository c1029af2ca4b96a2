"""Fixed-point formats. A code is the bit pattern of a *stored integer*, the value times 2**F."""

import functools
import re
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._dtypes import as_bits, unsigned


class Fixed(NamedTuple):
    """`intW`, `uintW`, `sfixW_EnF` or `ufixW_EnF`."""

    name: str
    is_signed: bool
    width: int
    fraction_length: int

    @property
    def least(self) -> int:
        """The least stored integer."""
        return -(1 << self.width - 1) if self.is_signed else 0

    @property
    def greatest(self) -> int:
        """The greatest stored integer."""
        return (1 << self.width - self.is_signed) - 1

    @property
    def dtype(self) -> np.dtype[Any]:
        """The least dtype that holds every stored integer."""
        return np.dtype(f"{'i' if self.is_signed else 'u'}{unsigned(self.width).itemsize}")

    def stored(self, codes: NDArray[Any]) -> NDArray[Any]:
        """The stored integers of `codes`."""
        integers = codes.astype(self.dtype)
        # The shifts extend the sign.
        spare = self.dtype.type(8 * integers.itemsize - self.width)
        integers <<= spare
        integers >>= spare
        return integers

    def codes(self, name: str, stored: NDArray[Any]) -> NDArray[Any]:
        """The codes of stored integers, of any dtype. Raises ValueError if one is out of range."""
        if (
            stored.size
            and not self.least <= int(stored.min()) <= int(stored.max()) <= self.greatest
        ):
            held = range(self.least, self.greatest + 1)
            index, value = next(
                (i, int(v)) for i, v in np.ndenumerate(stored) if int(v) not in held
            )
            raise ValueError(
                f"{name}{list(index) if index else ''} = {value} is outside {self.name}, whose "
                f"integers run from {self.least} to {self.greatest}"
            )
        bits = as_bits(stored.astype(self.dtype, copy=False))
        if self.width == 8 * bits.itemsize:
            return bits
        return np.asarray(bits & bits.dtype.type((1 << self.width) - 1))

    def codes_of_values(self, name: str, values: NDArray[np.float64]) -> NDArray[Any]:
        """The codes of floats. Raises ValueError unless the format holds each."""
        with np.errstate(all="ignore"):
            stored = np.asarray(np.ldexp(values, self.fraction_length))
        # Both ends are powers of two or zero, so they are exact as floats.
        is_in_range = (stored >= float(self.least)) & (stored < float(self.greatest + 1))
        is_held = is_in_range & (stored == np.floor(stored))
        if not is_held.all():
            raise ValueError(
                f"{name} = {float(values.flat[np.argmin(is_held)])!r} is not a {self.name} value, "
                "so it would be rounded twice; if that is what you want, round it with a Converter "
                "first"
            )
        return self.codes(name, stored.astype(self.dtype))


@functools.cache
def fixed(format_: str | None) -> Fixed | None:
    """The format of this name, as a spec prints it, if it is fixed-point."""
    match = re.fullmatch(r"(int|uint|sfix|ufix)(\d+)(?:_En(\d+))?", format_ or "")
    if match is None:
        return None
    return Fixed(match[0], not match[1].startswith("u"), int(match[2]), int(match[3] or 0))
