"""The network of `methods/parts/context.py`, in PyTorch, with the table and the gap weights."""

import numpy as np
import torch

from msaview.methods.parts.context import DILATIONS, DIMENSIONS, FIRST_REACH
from tests.training.data import SHAPES


class Trainee(torch.nn.Module):
    """`labels` is a second head, which only helps the training."""

    def __init__(self, input_count, channels, table):
        super().__init__()

        def drawn(*shape, size=1.0):
            return torch.randn(*shape) * size / np.sqrt(np.prod(shape[:-1]))

        weights = {
            "first": drawn(2 * FIRST_REACH + 1, input_count, channels, size=2.0),
            "first_bias": torch.zeros(channels),
            "last": drawn(channels, DIMENSIONS + 2, size=0.15),
            "labels": drawn(channels, SHAPES + 3, size=0.3),
            "table": torch.tensor(table, dtype=torch.float32),
            "moves": torch.tensor([-4.9, 0.2, -7.2, 2.2, -4.6]),
        }
        for layer in range(len(DILATIONS)):
            weights[f"wide{layer}"] = drawn(3, channels, channels)
            weights[f"bias{layer}"] = torch.zeros(channels)
            weights[f"back{layer}"] = drawn(channels, channels, size=0.3)
        self.weights = torch.nn.ParameterDict(weights)

    def forward(self, inputs):
        weights = self.weights
        state = _convolved(inputs, weights["first"], weights["first_bias"], 1)
        for layer, step in enumerate(DILATIONS):
            hidden = _convolved(state, weights[f"wide{layer}"], weights[f"bias{layer}"], step)
            state = torch.addmm(state[step:-step], hidden.relu_(), weights[f"back{layer}"])
        return (state @ weights["last"]).float(), (state @ weights["labels"]).float()

    @property
    def table(self):
        return (self.weights["table"] + self.weights["table"].T) / 2

    @property
    def log_moves(self):
        """No gap may extend more readily than one at an end."""
        raw = self.weights["moves"]
        return torch.where(
            torch.tensor([0, 1, 0, 1, 0]) > 0, torch.nn.functional.logsigmoid(raw), raw
        )

    def save(self, path):
        stored = dict(self.weights) | {"table": self.table, "moves": self.log_moves}
        del stored["labels"]
        np.savez_compressed(
            path, **{key: each.detach().numpy().astype(np.float16) for key, each in stored.items()}
        )


def _convolved(values, taps, bias, step):
    length = len(values) - step * (len(taps) - 1)
    windows = torch.cat([values[tap * step :][:length] for tap in range(len(taps))], 1)
    return torch.addmm(bias, windows, taps.flatten(0, 1))
