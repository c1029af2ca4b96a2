"""Times `Converter.encode` beside ml_dtypes' cast and gfloat's `round_ndarray`, on one thread."""

import argparse
import time
from collections.abc import Callable
from typing import Any

import gfloat
import numpy as np
from gfloat import formats
from numpy.typing import NDArray

import sr_hw

BITS = 16
TARGETS = {
    "e4m3": formats.format_info_ocp_e4m3,
    "e5m2": formats.format_info_ocp_e5m2,
    "e2m1": formats.format_info_ocp_e2m1,
    "bf16": formats.format_info_bfloat16,
}
ROWS = [(target, "uint32") for target in TARGETS] + [("e4m3", "uint16"), ("e4m3", "int64")]


def best_time(work: Callable[[], object], runs: int) -> float:
    """The least processor time of `runs` runs, in seconds."""
    times = []
    for _ in range(runs):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def measure(target: str, count: int, dtype: str) -> str:
    """One row of the table."""
    rng = np.random.default_rng(0)
    x = rng.standard_normal(count, dtype=np.float32)
    r = rng.integers(1 << BITS, size=count, dtype=np.uint32)
    words = r.astype(dtype)
    converter = sr_hw.Converter(to=target, bits=BITS, overflow="saturate")

    def with_gfloat(values: NDArray[Any]) -> Any:
        mode = gfloat.RoundMode.StochasticFastest
        return gfloat.round_ndarray(TARGETS[target], values, mode, True, r, BITS)

    # gfloat computes in its input's type: it is exact in binary64, and faster in binary32.
    if not np.array_equal(converter.round(x, words), with_gfloat(x.astype(np.float64))):
        raise SystemExit(f"{target}: sr_hw and gfloat disagree")
    ours = best_time(lambda: converter.encode(x, words), runs=30)
    cast = best_time(lambda: x.astype(converter.dtype), runs=10)
    peer = best_time(lambda: with_gfloat(x), runs=3)
    cells = [f"{1e9 * seconds / count:.2f} ns" for seconds in (ours, cast, peer)]
    return f"| {target} | {dtype} | {' | '.join(cells)} | {cast / ours:.1f}× | {peer / ours:.0f}× |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=1 << 22, help="elements (default: 2^22)")
    count = parser.parse_args().count
    print("| target | words | `encode` | ml_dtypes | gfloat | against ml_dtypes | against gfloat |")
    print("|---|---|---|---|---|---|---|")
    for target, dtype in ROWS:
        print(measure(target, count, dtype), flush=True)


if __name__ == "__main__":
    main()
