"""The images to train on: CIFAR-10 from a folder, or scikit-learn's digits."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import cifar

CLASSES = 10
BATCH = 128


@dataclass(frozen=True)
class Images:
    """Pixels by image, channel, row and column, and each image's class."""

    pixels: NDArray[np.float32]
    labels: NDArray[np.int64]


@dataclass(frozen=True)
class Task:
    """What to learn from and to judge on, and how a training image may be moved."""

    training: Images
    validation: Images
    most_shift: int
    may_mirror: bool

    def batches(self, seed: int) -> Iterator[Images]:
        """Shuffled, augmented batches, without end."""
        rng = np.random.default_rng(seed)
        count = len(self.training.labels)
        size = min(BATCH, count)
        while True:
            for chosen in rng.permutation(count)[: count - count % size].reshape(-1, size):
                pixels = self._augment(self.training.pixels[chosen], rng)
                yield Images(pixels, self.training.labels[chosen])

    def _augment(
        self, pixels: NDArray[np.float32], rng: np.random.Generator
    ) -> NDArray[np.float32]:
        margin, side = (self.most_shift, self.most_shift), pixels.shape[-1]
        moved = np.empty_like(pixels)
        for index, padded in enumerate(np.pad(pixels, [(0, 0), (0, 0), margin, margin])):
            top, left = rng.integers(2 * self.most_shift + 1, size=2)
            crop = padded[:, top : top + side, left : left + side]
            moved[index] = crop[..., ::-1] if self.may_mirror and rng.random() < 0.5 else crop
        return moved


def cifar10(folder: Path) -> Task:
    """Reads CIFAR-10 from `folder`. Its test batch serves for validation."""
    training = Images(*cifar.read(folder, [f"data_batch_{number}" for number in range(1, 6)]))
    validation = Images(*cifar.read(folder, ["test_batch"]))
    return Task(*_standardized(training, validation), most_shift=4, may_mirror=True)


def digits() -> Task:
    """1,797 handwritten digits of 8 × 8 pixels. The last 597 serve for validation."""
    from sklearn.datasets import load_digits

    data = load_digits()
    pixels, labels = data.images[:, np.newaxis].astype(np.float32), data.target.astype(np.int64)
    parts = [Images(pixels[part], labels[part]) for part in (slice(1200), slice(1200, None))]
    return Task(*_standardized(*parts), most_shift=1, may_mirror=False)


def _standardized(training: Images, validation: Images) -> tuple[Images, Images]:
    """Scales both so that each channel of `training` has mean 0 and variance 1."""
    mean = training.pixels.mean(axis=(0, 2, 3), keepdims=True, dtype=np.float64)
    deviation = training.pixels.std(axis=(0, 2, 3), keepdims=True, dtype=np.float64)

    def scaled(data: Images) -> Images:
        centered = data.pixels - mean.astype(np.float32)
        pixels = centered / deviation.astype(np.float32)
        return Images(pixels.astype(np.float32, copy=False), data.labels)

    return scaled(training), scaled(validation)
