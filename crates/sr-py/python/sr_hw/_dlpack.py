"""DLPack objects as NumPy arrays.

NumPy imports only the types that it has. For bfloat16 and the narrow floats, the exported
descriptor is first relabelled as unsigned integers of the same size. The data is not touched.
"""

import ctypes
from typing import Any

import numpy as np
from numpy.typing import NDArray

_UNSIGNED = 1
# The floats that NumPy lacks, by the code, bits and lanes of a `DLDataType` in dlpack.h.
_DTYPES = {
    (4, 16, 1): "bfloat16",
    (7, 8, 1): "float8_e3m4",
    (8, 8, 1): "float8_e4m3",
    (9, 8, 1): "float8_e4m3b11fnuz",
    (10, 8, 1): "float8_e4m3fn",
    (11, 8, 1): "float8_e4m3fnuz",
    (12, 8, 1): "float8_e5m2",
    (13, 8, 1): "float8_e5m2fnuz",
    (14, 8, 1): "float8_e8m0fnu",
    (17, 4, 2): "float4_e2m1fn_x2",
}


class _Tensor(ctypes.Structure):
    """The start of a `DLTensor`, with which a `DLManagedTensor` begins too."""

    _fields_ = (
        ("data", ctypes.c_void_p),
        ("device", ctypes.c_int32 * 2),
        ("ndim", ctypes.c_int32),
        ("code", ctypes.c_uint8),
        ("bits", ctypes.c_uint8),
        ("lanes", ctypes.c_uint16),
    )


class _Versioned(ctypes.Structure):
    """The start of a `DLManagedTensorVersioned`."""

    _fields_ = (
        ("version", ctypes.c_uint32 * 2),
        ("manager", ctypes.c_void_p),
        ("deleter", ctypes.c_void_p),
        ("flags", ctypes.c_uint64),
        ("tensor", _Tensor),
    )


_capsule_name = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)(
    ("PyCapsule_GetName", ctypes.pythonapi)
)
_capsule_pointer = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)


class _Relabelled:
    """Exports what `exporter` does, and notes the dtype if it had to be hidden from NumPy."""

    def __init__(self, exporter: Any) -> None:
        self._exporter = exporter
        self.hidden_dtype: str | None = None

    def __dlpack__(self, **options: Any) -> Any:
        capsule = self._exporter.__dlpack__(**options)
        tensor = _descriptor(capsule)
        self.hidden_dtype = _DTYPES.get((tensor.code, tensor.bits, tensor.lanes))
        if self.hidden_dtype is not None:
            tensor.code, tensor.bits, tensor.lanes = _UNSIGNED, tensor.bits * tensor.lanes, 1
        return capsule

    def __dlpack_device__(self) -> Any:
        return self._exporter.__dlpack_device__()


def _descriptor(capsule: object) -> Any:
    if _capsule_name(capsule) == b"dltensor_versioned":
        return _Versioned.from_address(_capsule_pointer(capsule, b"dltensor_versioned")).tensor
    return _Tensor.from_address(_capsule_pointer(capsule, b"dltensor"))


def view(exporter: object) -> tuple[NDArray[Any], str]:
    """The object's own memory, and the name of its dtype."""
    relabelled = _Relabelled(exporter)
    array = np.from_dlpack(relabelled)
    return array, relabelled.hidden_dtype or array.dtype.name
