"""The update rule of the training example."""

from fractions import Fraction

import numpy as np
import pytest

from sr_hw import Converter

torch = pytest.importorskip("torch", reason="needs PyTorch")
update = pytest.importorskip("update")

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
    optimizer = update.MomentumSgd([torch.from_numpy(x)], converter, seed=1)
    v = optimizer.velocities[0].numpy()
    for _ in range(2):
        old_x, old_v = x.copy(), v.copy()
        optimizer.step([torch.from_numpy(g)], rate=0.1)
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
        optimizer = update.MomentumSgd([torch.from_numpy(x)], update.storage(rounding), seed=2)
        for _ in range(200):
            optimizer.step([torch.full(x.shape, -0.004)], rate=0.01)
        return x.mean() - 1.5

    # The momentum tends to 10·(g + 1.5e-4), and the first ten steps make one step's travel.
    assert mean_travel("binary32") == pytest.approx(191 * 0.01 * 0.0385, rel=0.01)
    assert mean_travel("12") == pytest.approx(mean_travel("binary32"), rel=0.03)
    assert mean_travel("nearest") == mean_travel("3") == 0


def test_no_word_is_used_twice():
    first, second = torch.ones(2, 1000)
    optimizer = update.MomentumSgd([first, second], update.storage("8"), seed=3)
    optimizer.step([torch.full((1000,), 0.02)] * 2, rate=0.1)
    assert 0.4 < (first == second).float().mean() < 0.6


def test_the_rate_falls_at_the_papers_steps():
    rates = [update.learning_rate(step, 64_000) for step in (0, 31_999, 32_000, 47_999, 48_000)]
    assert rates == pytest.approx([0.1, 0.1, 0.01, 0.01, 0.001])
