"""ResNet-32 for CIFAR-10, after He, Zhang, Ren and Sun: 31 convolutions and a linear layer."""

from torch import Tensor, nn

WIDTHS = (16, 32, 64)
BLOCKS_PER_STAGE = 5


def resnet32(channels: int, classes: int) -> nn.Module:
    """The network for images of `channels` channels, of any size."""
    layers: list[nn.Module] = [_convolution(channels, WIDTHS[0], stride=1), nn.ReLU()]
    widths = [width for width in WIDTHS for _ in range(BLOCKS_PER_STAGE)]
    layers += map(_Block, [WIDTHS[0], *widths], widths)
    layers += [nn.AdaptiveAvgPool2d(1), nn.Flatten(), nn.Linear(WIDTHS[-1], classes)]
    return nn.Sequential(*layers)


class _Block(nn.Module):
    """Two convolutions beside a shortcut. A block that doubles the width halves the image."""

    def __init__(self, inputs: int, outputs: int) -> None:
        super().__init__()
        self.stride = outputs // inputs
        self.new_channels = outputs - inputs
        self.residual = nn.Sequential(
            _convolution(inputs, outputs, self.stride),
            nn.ReLU(),
            _convolution(outputs, outputs, stride=1),
        )

    def forward(self, x: Tensor) -> Tensor:
        # The shortcut has no parameters: it skips pixels, and its new channels are zero.
        kept = x[:, :, :: self.stride, :: self.stride]
        shortcut = nn.functional.pad(kept, (0, 0, 0, 0, 0, self.new_channels))
        return nn.functional.relu(self.residual(x) + shortcut)


def _convolution(inputs: int, outputs: int, stride: int) -> nn.Module:
    convolution = nn.Conv2d(inputs, outputs, 3, stride, padding=1, bias=False)
    nn.init.kaiming_normal_(convolution.weight, nonlinearity="relu")
    return nn.Sequential(convolution, nn.BatchNorm2d(outputs))
