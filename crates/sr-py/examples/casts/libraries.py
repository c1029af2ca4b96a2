"""The casts of six libraries, as functions that `sr_hw.identify` can call."""

import dataclasses
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


@dataclasses.dataclass(frozen=True)
class Cast:
    """One cast. It takes `x`, and also `r` if it has `bits`."""

    call: str
    function: Callable[..., Any]
    to: str
    source: str = "binary32"
    bits: int | None = None


def astype(dtype: Any) -> Callable[[Array], Array]:
    return lambda x: x.astype(dtype)


def of_numpy() -> Iterator[Cast]:
    for source in "binary32", "binary64":
        yield Cast("astype(float16)", astype(np.float16), "fp16", source)


def of_ml_dtypes() -> Iterator[Cast]:
    import ml_dtypes

    for name, to in [
        ("bfloat16", "bf16"),
        ("float8_e5m2", "e5m2"),
        ("float8_e4m3fn", "e4m3"),
        ("float8_e4m3fnuz", "e4m3fnuz"),
        ("float6_e3m2fn", "e3m2"),
        ("float4_e2m1fn", "e2m1"),
    ]:
        yield Cast(f"astype({name})", astype(getattr(ml_dtypes, name)), to)
    yield Cast("astype(bfloat16)", astype(ml_dtypes.bfloat16), "bf16", "binary64")


def of_torch() -> Iterator[Cast]:
    import torch

    def cast(name: str, to: str, source: str = "binary32") -> Cast:
        dtype = getattr(torch, name)
        return Cast(f"to({name})", lambda x: torch.from_numpy(x).to(dtype), to, source)

    yield cast("float16", "fp16")
    yield cast("bfloat16", "bf16")
    yield cast("float8_e5m2", "e5m2")
    yield cast("float8_e4m3fn", "e4m3")
    yield cast("float8_e4m3fnuz", "e4m3fnuz")
    yield cast("float16", "fp16", "binary64")


def of_onnxruntime() -> Iterator[Cast]:
    import onnxruntime
    from onnx import TensorProto, helper

    def cast(name: str, to: str, **options: Any) -> Cast:
        # The second node widens the result again, since NumPy has no FP8 for it to come in.
        nodes = [
            helper.make_node("Cast", ["x"], ["narrow"], to=getattr(TensorProto, name), **options),
            helper.make_node("Cast", ["narrow"], ["y"], to=TensorProto.FLOAT),
        ]
        x, y = ([helper.make_tensor_value_info(it, TensorProto.FLOAT, [None])] for it in "xy")
        graph, opset = helper.make_graph(nodes, "cast", x, y), helper.make_opsetid("", 21)
        model = helper.make_model(graph, opset_imports=[opset], ir_version=10)
        settings = onnxruntime.SessionOptions()
        settings.graph_optimization_level = onnxruntime.GraphOptimizationLevel.ORT_DISABLE_ALL
        session = onnxruntime.InferenceSession(model.SerializeToString(), settings)
        call = ", ".join([name, *(f"{key}={value}" for key, value in options.items())])
        return Cast(f"Cast({call})", lambda x: session.run(None, {"x": x})[0], to)

    yield cast("FLOAT16", "fp16")
    yield cast("BFLOAT16", "bf16")
    for saturate in 1, 0:
        yield cast("FLOAT8E5M2", "e5m2", saturate=saturate)
        yield cast("FLOAT8E4M3FN", "e4m3", saturate=saturate)


def of_gfloat() -> Iterator[Cast]:
    import gfloat
    from gfloat import formats

    def cast(mode: str, bits: int | None = None) -> Cast:
        # gfloat computes in its input's type, so it is exact only in binary64.
        def function(x: Array, r: Array | None = None) -> Any:
            info, rule = formats.format_info_ocp_e4m3, gfloat.RoundMode[mode]
            return gfloat.round_ndarray(info, x.astype(np.float64), rule, False, r, bits or 0)

        return Cast(f"round_ndarray({mode})", function, "e4m3", bits=bits)

    yield cast("TiesToEven")
    yield cast("TowardZero")
    for mode in "StochasticFastest", "StochasticFast", "Stochastic":
        yield cast(mode, bits=8)


def of_apytypes() -> Iterator[Cast]:
    from apytypes import APyFloatArray, QuantizationMode

    def cast(to: str, exponent_bits: int, fraction_bits: int, mode: str) -> Cast:
        def function(x: Array) -> Any:
            wide = APyFloatArray.from_bits(x.view(np.uint32), exp_bits=8, man_bits=23)
            narrow = wide.cast(exponent_bits, fraction_bits, quantization=QuantizationMode[mode])
            return narrow.to_bits(numpy=True)

        return Cast(f"cast({exponent_bits}, {fraction_bits}, {mode})", function, to)

    yield cast("fp16", 5, 10, "TIES_EVEN")
    yield cast("bf16", 8, 7, "TIES_AWAY")
    yield cast("e5m2", 5, 2, "TO_ZERO")


# By the name of each library's package.
LIBRARIES: dict[str, Callable[[], Iterator[Cast]]] = {
    "numpy": of_numpy,
    "ml_dtypes": of_ml_dtypes,
    "torch": of_torch,
    "onnxruntime": of_onnxruntime,
    "gfloat": of_gfloat,
    "apytypes": of_apytypes,
}
