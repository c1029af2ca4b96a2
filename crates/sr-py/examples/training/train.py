"""Trains ResNet-32 with bfloat16 parameters under each rounding, and prints the results as CSV.

This is the training experiment of El Arar, Fasi, Filip and Mikaitis, "Probabilistic error analysis
of limited-precision stochastic rounding". It needs PyTorch, and scikit-learn for --digits.
"""

import argparse
import sys
from pathlib import Path

import torch

import images
import sr_hw
from resnet import resnet32
from update import MomentumSgd, learning_rate, storage

PAPER_STEPS = 64_000
PROGRESS_LINES = 20


def train(
    task: images.Task, converter: sr_hw.Converter | None, options: argparse.Namespace
) -> torch.nn.Module:
    """One run. Runs with one seed start from the same weights and see the same batches."""
    torch.manual_seed(options.seed)
    network = resnet32(task.training.pixels.shape[1], images.CLASSES).to(options.device)
    parameters = list(network.parameters())
    optimizer = MomentumSgd(parameters, converter, options.seed)
    for step, batch in zip(range(options.steps), task.batches(options.seed), strict=False):
        pixels, labels = tensors(batch, options.device)
        loss = torch.nn.functional.cross_entropy(network(pixels), labels)
        optimizer.step(torch.autograd.grad(loss, parameters), learning_rate(step, options.steps))
        if step % max(options.steps // PROGRESS_LINES, 1) == 0:
            print(f"step {step} of {options.steps}: loss {loss.item():.4f}", file=sys.stderr)
    return network


def judge(network: torch.nn.Module, data: images.Images, device: str) -> tuple[float, float]:
    """The mean loss, and the accuracy in percent."""
    pixels, labels = tensors(data, device)
    network.eval()
    with torch.no_grad():
        scores = torch.cat([network(part) for part in torch.split(pixels, images.BATCH)])
    right = scores.argmax(dim=1) == labels
    loss = torch.nn.functional.cross_entropy(scores, labels)
    return float(loss), 100 * float(right.float().mean())


def tensors(data: images.Images, device: str) -> tuple[torch.Tensor, torch.Tensor]:
    return torch.from_numpy(data.pixels).to(device), torch.from_numpy(data.labels).to(device)


def command_line() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description=__doc__, epilog="Example: %(prog)s --digits --steps 400"
    )
    data = parser.add_mutually_exclusive_group(required=True)
    data.add_argument("--cifar10", type=Path, metavar="FOLDER", help="CIFAR-10, unpacked")
    data.add_argument("--digits", action="store_true", help="scikit-learn's 8 x 8 digits")
    parser.add_argument(
        "--rounding",
        nargs="+",
        default=["binary32", "nearest", "3", "8", "12"],
        help="binary32, nearest, or a number of random bits (default: binary32 nearest 3 8 12)",
    )
    parser.add_argument("--steps", type=int, default=PAPER_STEPS, help="default: %(default)s")
    parser.add_argument("--seed", type=int, default=0, help="default: %(default)s")
    parser.add_argument("--device", default="cpu", help="PyTorch's device (default: %(default)s)")
    return parser


def main() -> None:
    parser = command_line()
    options = parser.parse_args()
    if options.steps < 1 or options.seed < 0:
        parser.error("--steps must be 1 or more, and --seed 0 or more")
    try:
        converters = [storage(name) for name in options.rounding]
        task = images.digits() if options.digits else images.cifar10(options.cifar10)
    except (ValueError, OSError) as error:
        parser.error(str(error))

    print("rounding,training_loss,training_accuracy,validation_loss,validation_accuracy")
    for name, converter in zip(options.rounding, converters, strict=True):
        print(f"rounding: {name}", file=sys.stderr)
        network = train(task, converter, options)
        scores = [judge(network, data, options.device) for data in (task.training, task.validation)]
        print(name, *(f"{loss:.5f},{share:.2f}" for loss, share in scores), sep=",", flush=True)


if __name__ == "__main__":
    main()
