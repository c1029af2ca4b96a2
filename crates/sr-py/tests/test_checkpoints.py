"""FP8, FP6 and FP4 tensors give `gen`, `bias` and `advise` what their values in float32 give."""

import json
import subprocess
import sysconfig
from pathlib import Path

import ml_dtypes
import numpy as np
import pytest

SCRIPTS = Path(sysconfig.get_path("scripts"))
# Each format's dtype, and its name in a .safetensors file.
TYPES = {
    "e4m3": (ml_dtypes.float8_e4m3fn, "F8_E4M3"),
    "e5m2": (ml_dtypes.float8_e5m2, "F8_E5M2"),
    "e3m2": (ml_dtypes.float6_e3m2fn, "F6_E3M2"),
    "e2m3": (ml_dtypes.float6_e2m3fn, "F6_E2M3"),
    "e2m1": (ml_dtypes.float4_e2m1fn, "F4"),
}
COMMANDS = [
    "vecgen gen --to e2m1 --bits 4 --inputs",
    "sr-analysis bias --to e2m1 --bits 4 --rules sr --widths 2 --json",
    "sr-analysis advise --to bf16 --runs 3 --no-cells --json --inputs",
]


def write_safetensors(path, dtype, tensors):
    """Narrow codes are packed as DLPack and PyTorch pack them: the first in the lowest bits."""
    header, data = {}, b""
    for name, array in tensors.items():
        width = ml_dtypes.finfo(array.dtype).bits
        bits = np.unpackbits(array.view(np.uint8).reshape(-1, 1), 1, width, "little")
        packed = np.packbits(bits, bitorder="little").tobytes()
        offsets = [len(data), len(data) + len(packed)]
        header[name] = {"dtype": dtype, "shape": array.shape, "data_offsets": offsets}
        data += packed
    text = json.dumps(header).encode()
    path.write_bytes(len(text).to_bytes(8, "little") + text + data)


def results(command, folder, arguments):
    program, *flags = command.split()
    line = [SCRIPTS / program, *flags, *arguments.split()]
    output = subprocess.run(line, cwd=folder, check=True, capture_output=True, text=True).stdout
    # A vector file's header names the tensor's file.
    return [line for line in output.splitlines() if not line.startswith("//")]


@pytest.mark.parametrize("format_", TYPES)
def test_narrow_tensors_feed_every_command(format_, tmp_path):
    dtype, name = TYPES[format_]
    values = np.random.default_rng(0).uniform(-2, 6, (4, 8)).astype(dtype)
    np.save(tmp_path / "wide.npy", values.astype(np.float32))
    np.save(tmp_path / "narrow.npy", values)
    write_safetensors(tmp_path / "1.safetensors", name, {"first": values[:1]})
    write_safetensors(tmp_path / "2.safetensors", name, {"rest": values[1:]})
    shards = {"rest": "2.safetensors", "first": "1.safetensors"}
    (tmp_path / "model.safetensors.index.json").write_text(json.dumps({"weight_map": shards}))

    for command in COMMANDS:
        wanted = results(command, tmp_path, "wide.npy")
        assert len(wanted) >= values.size
        assert results(command, tmp_path, f"narrow.npy --raw-type {format_}") == wanted
        assert results(command, tmp_path, "model.safetensors.index.json") == wanted
