"""Saves the two factors of one weight gradient of distilgpt2, for `sr-analysis advise`.

x.npy is the layer's input and dy.npy its output's gradient, with a row for each of 4,096 tokens.
Each is scaled so that its greatest magnitude is e4m3's, as FP8 training does. It needs PyTorch and
transformers.
"""

import argparse
from pathlib import Path
from typing import Any

import numpy as np
import torch
import transformers

MODEL, LAYER = "distilbert/distilgpt2", "transformer.h.3.mlp.c_fc"
SEQUENCES, LENGTH = 8, 512
E4M3_MAX = 448


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("text", type=Path, help="a text of at least 4,096 tokens")
    text = parser.parse_args().text.read_text(encoding="utf-8")
    library: Any = transformers
    tokens = library.AutoTokenizer.from_pretrained(MODEL)(text, verbose=False).input_ids
    if len(tokens) < SEQUENCES * LENGTH:
        parser.error(f"the text has {len(tokens)} tokens; give {SEQUENCES * LENGTH} or more")

    model = library.AutoModelForCausalLM.from_pretrained(MODEL)
    seen: list[torch.Tensor] = []
    model.get_submodule(LAYER).register_forward_hook(lambda _, x, y: seen.extend([x[0], y]))
    inputs, gradients = [], []
    for sequence in torch.tensor(tokens[: SEQUENCES * LENGTH]).reshape(SEQUENCES, 1, LENGTH):
        loss = model(sequence, labels=sequence).loss
        y, x = seen.pop(), seen.pop()
        inputs.append(x.detach()[0])
        gradients.append(torch.autograd.grad(loss, y)[0][0])
    for name, parts in ("x.npy", inputs), ("dy.npy", gradients):
        matrix = torch.cat(parts)
        np.save(name, (matrix / matrix.abs().max() * E4M3_MAX).numpy())


if __name__ == "__main__":
    main()
