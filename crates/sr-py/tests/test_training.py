"""The parts of the training example that need no PyTorch: the update rule and the data."""

import itertools
import pickle
import struct
from fractions import Fraction

import numpy as np
import pytest

import cifar
import images
import update
from sr_hw import Converter

COPIES = 20_000


def assert_drawn_from_the_definition(stored, unrounded, converter):
    """Each stored value is a neighbour, and the upper one as often as sr-ref says."""
    lo = (unrounded.view(np.uint32) & 0xFFFF0000).view(np.float32)
    hi = (lo.view(np.uint32) + 0x10000).view(np.float32)
    assert ((stored == lo) | (stored == hi)).all()
    for value in np.unique(unrounded):
        is_away = (stored == hi)[unrounded == value]
        q = float(converter.probability(value))
        assert abs(is_away.mean() - q) <= 5 * np.sqrt(q * (1 - q) / is_away.size)


@pytest.mark.parametrize("rounding", ["nearest", "3", "8", "12"])
def test_each_step_rounds_momentum_and_then_parameters(rounding):
    converter = update.storage(rounding)
    x = np.tile(np.float32([1.0, -0.375, 0.011]), (COPIES, 1))
    g = np.tile(np.float32([0.0123, 0.0009, -0.31]), (COPIES, 1))
    optimizer = update.MomentumSgd([x], converter, seed=1)
    [v] = optimizer.velocities
    for _ in range(2):
        old_x, old_v = x.copy(), v.copy()
        optimizer.step([g], rate=0.1)
        assert_drawn_from_the_definition(v, 0.9 * old_v + (g + 1e-4 * old_x), converter)
        assert_drawn_from_the_definition(x, old_x - 0.1 * v, converter)


def test_names_choose_the_rounding():
    x = np.float32(1 + 2.0**-7 * (1 - 2.0**-16))
    for bits in (3, 8, 12):
        assert update.storage(str(bits)).probability(x) == 1 - Fraction(1, 2**bits)
    assert update.storage("nearest") == Converter(to="bf16", rule="rne")
    with pytest.raises(ValueError, match="choose binary32, nearest or r"):
        update.storage("r8")


def test_small_steps_are_lost_to_nearest_and_kept_by_sr():
    def mean_travel(rounding):
        x = np.full(2000, 1.5, np.float32)
        optimizer = update.MomentumSgd([x], update.storage(rounding), seed=2)
        for _ in range(200):
            optimizer.step([np.full_like(x, -0.004)], rate=0.01)
        return x.mean() - 1.5

    # The momentum tends to 10·(g + 1.5e-4), and the first ten steps make one step's travel.
    assert mean_travel("binary32") == pytest.approx(191 * 0.01 * 0.0385, rel=0.01)
    assert mean_travel("12") == pytest.approx(mean_travel("binary32"), rel=0.03)
    assert mean_travel("nearest") == mean_travel("3") == 0


def test_no_word_is_used_twice():
    first, second = np.ones((2, 1000), np.float32)
    optimizer = update.MomentumSgd([first, second], update.storage("8"), seed=3)
    optimizer.step([np.full(1000, 0.02, np.float32)] * 2, rate=0.1)
    assert 0.4 < (first == second).mean() < 0.6


def test_the_rate_falls_at_the_papers_steps():
    rates = [update.learning_rate(step, 64_000) for step in (0, 31_999, 32_000, 47_999, 48_000)]
    assert rates == pytest.approx([0.1, 0.1, 0.01, 0.01, 0.001])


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
