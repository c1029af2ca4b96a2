"""The types of methods whose result depends on their arguments, each stated once."""

from collections.abc import Callable, Sequence
from typing import Any, Generic, Literal, Protocol, TypeVar, cast, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

_Element_co = TypeVar("_Element_co", bound=np.generic, covariant=True)
_Answer_co = TypeVar("_Answer_co", covariant=True)
_Input = ArrayLike | None


class OnArrays(Protocol[_Element_co]):
    """An array gives an array, and `flags=True` a pair. Scalars give Python's numbers."""

    @overload
    def __call__(
        self, x: NDArray[Any], *inputs: _Input, flags: Literal[False] = ..., **named: _Input
    ) -> NDArray[_Element_co]: ...
    @overload
    def __call__(
        self, x: NDArray[Any], *inputs: _Input, flags: Literal[True], **named: _Input
    ) -> tuple[NDArray[_Element_co], NDArray[np.uint8]]: ...
    @overload
    def __call__(self, *inputs: _Input, flags: bool = ..., **named: _Input) -> Any: ...


class ForEach(Protocol[_Answer_co]):
    """A scalar gives one answer, and an array gives an array of them."""

    @overload
    def __call__(self, x: float | np.generic, *operands: float | np.generic) -> _Answer_co: ...
    @overload
    def __call__(
        self, x: NDArray[Any] | Sequence[Any], *operands: ArrayLike
    ) -> NDArray[np.object_]: ...
    @overload
    def __call__(self, *operands: ArrayLike, **named: ArrayLike) -> Any: ...


_Method = TypeVar("_Method")


class Typed(Generic[_Method]):
    """`@Typed[P]()` leaves a method as it is, and has a type checker take it for the protocol P."""

    def __call__(self, method: Callable[..., Any]) -> _Method:
        return cast(_Method, method)
