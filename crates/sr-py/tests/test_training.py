"""The data of the training example."""

import itertools
import pickle
import struct

import numpy as np
import pytest

import cifar
import images


@pytest.fixture
def folder(tmp_path):
    """CIFAR-10's six files, with two images each."""
    rng = np.random.default_rng(4)
    for index, name in enumerate([f"data_batch_{n}" for n in range(1, 6)] + ["test_batch"]):
        records = [bytes([label]) + rng.bytes(3072) for label in (index, 9)]
        (tmp_path / f"{name}.bin").write_bytes(b"".join(records))
    return tmp_path


def test_a_record_is_a_label_and_three_planes_of_rows(folder):
    path = folder / "test_batch.bin"
    pixels, labels = cifar.read(folder, ["test_batch"])
    assert labels.tolist() == [5, 9]
    assert pixels[1, 2, 3, 4] == path.read_bytes()[3073 + 1 + 2 * 1024 + 3 * 32 + 4]


def test_the_python_version_reads_the_same(folder):
    pixels, labels = cifar.read(folder, ["test_batch"])
    raw = pixels.astype(np.uint8).tobytes()
    batch = {"data": np.frombuffer(raw, np.uint8).reshape(2, 3072), "labels": [5, 9]}
    # The published files come from Python 2, which kept an array's bytes in a string.
    size = struct.pack("<I", len(raw))
    pickled = pickle.dumps(batch, protocol=3).replace(b"numpy._core", b"numpy.core")
    assert pickle.BINBYTES + size in pickled
    (folder / "old").write_bytes(pickled.replace(pickle.BINBYTES + size, pickle.BINSTRING + size))
    np.testing.assert_equal(cifar.read(folder, ["old"]), (pixels, labels))


def test_cifar10_is_split_and_standardized(folder):
    task = images.cifar10(folder)
    assert task.training.labels.tolist() == [0, 9, 1, 9, 2, 9, 3, 9, 4, 9]
    assert (task.validation.pixels.shape, task.validation.pixels.dtype) == ((2, 3, 32, 32), "f4")
    assert task.training.pixels.mean(axis=(0, 2, 3)) == pytest.approx([0] * 3, abs=1e-5)
    assert task.training.pixels.std(axis=(0, 2, 3)) == pytest.approx([1] * 3, abs=1e-5)


def test_batches_are_moved_images_with_their_own_labels(folder):
    task = images.cifar10(folder)
    padded = np.pad(task.training.pixels, [(0, 0), (0, 0), (4, 4), (4, 4)])
    moves = {
        padded[index, :, top : top + 32, left : left + 32][..., ::step].tobytes(): (label, step)
        for index, label in enumerate(task.training.labels)
        for top, left, step in itertools.product(range(9), range(9), (1, -1))
    }
    batch = next(task.batches(seed=0))
    labels, steps = zip(*(moves[image.tobytes()] for image in batch.pixels), strict=True)
    assert list(labels) == batch.labels.tolist()
    assert set(steps) == {1, -1}


BAD_FILES = {
    "no such file": ("data_batch_3.bin", None),
    "0 bytes": ("data_batch_3.bin", b""),
    "3072 bytes are not whole records": ("data_batch_3.bin", bytes(3072)),
    "image 0 has the label 10": ("data_batch_3.bin", b"\n" * 3073),
    "Python version: Ran out of input": ("data_batch_3", b""),
    "Python version: 'labels'": ("data_batch_3", pickle.dumps({"fine_labels": []})),
    "it calls builtins.print": ("data_batch_3", pickle.dumps(print)),
}


@pytest.mark.parametrize("message", BAD_FILES)
def test_a_bad_file_is_named_with_the_cause(folder, message):
    name, content = BAD_FILES[message]
    (folder / "data_batch_3.bin").unlink()
    if content is not None:
        (folder / name).write_bytes(content)
    with pytest.raises(ValueError, match=f"{name}: .*{message}"):
        images.cifar10(folder)
