"""The files of CIFAR-10: its binary version, or the Python version that torchvision downloads."""

import io
import pickle
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

# An image is its red, green and blue planes, row by row. A binary record is a label and an image.
_IMAGE = (3, 32, 32)
_RECORD = np.dtype([("label", np.uint8), ("pixels", np.uint8, _IMAGE)])

_Batch = tuple[NDArray[np.uint8], NDArray[np.int64]]


def read(folder: Path, names: list[str]) -> tuple[NDArray[np.float32], NDArray[np.int64]]:
    """The pixels, from 0 to 255, and the labels of the batches `names`, such as test_batch."""
    pixels, labels = zip(*(_read_batch(folder / name) for name in names), strict=True)
    return np.concatenate(pixels, dtype=np.float32), np.concatenate(labels)


def _read_batch(stem: Path) -> _Batch:
    path, parse = (stem, _pickled) if stem.is_file() else (stem.with_suffix(".bin"), _binary)
    if not path.is_file():
        raise ValueError(
            f"{path}: no such file; give the folder cifar-10-batches-bin or cifar-10-batches-py"
        )
    try:
        pixels, labels = parse(path.read_bytes())
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from error
    [strays] = np.nonzero((labels < 0) | (labels > 9))
    if strays.size:
        raise ValueError(f"{path}: image {strays[0]} has the label {labels[strays[0]]}, not 0 to 9")
    return pixels, labels


def _binary(data: bytes) -> _Batch:
    if not data or len(data) % _RECORD.itemsize:
        raise ValueError(f"{len(data)} bytes are not whole records of {_RECORD.itemsize} bytes")
    records = np.frombuffer(data, _RECORD)
    return records["pixels"], records["label"].astype(np.int64)


def _pickled(data: bytes) -> _Batch:
    try:
        batch = _ArrayUnpickler(io.BytesIO(data), encoding="latin1").load()
        labels = np.array(batch["labels"], np.int64)
        return batch["data"].reshape(len(labels), *_IMAGE), labels
    except (pickle.UnpicklingError, EOFError, LookupError, TypeError, AttributeError) as error:
        raise ValueError(f"not a batch of CIFAR-10's Python version: {error}") from error


class _ArrayUnpickler(pickle.Unpickler):
    """A pickle may call any function. This one lets it build arrays, and nothing else."""

    def find_class(self, module: str, name: str) -> Any:
        if name == "_reconstruct" and module in ("numpy.core.multiarray", "numpy._core.multiarray"):
            return np.empty(0).__reduce__()[0]
        if module == "numpy" and name in ("ndarray", "dtype"):
            return getattr(np, name)
        raise pickle.UnpicklingError(f"it calls {module}.{name}")
