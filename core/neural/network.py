"""The Transformer's forward pass. scripts/training/model.py is the same network in PyTorch, under the same names."""

from functools import cache
from pathlib import Path

import numpy as np
from scipy.special import softmax

from ..model import Floats, Ints, Surface
from .prefixes import Choices

WEIGHTS = Path(__file__).with_name("weights.npz")
# The tokens that end a face, each naming its surface.
STOPS: tuple[Surface, ...] = ("plane", "cylinder", "cone", "other")

# These sizes are those of the stored weights.
WIDTH = 96  # of a co-edge's state
PAIR_WIDTH = 32  # of the embedding of a pair of co-edges
POINTER_WIDTH = 64  # of the layer that rates each candidate
HEADS = 4  # of each attention
ENCODER_LAYERS = 4
DECODER_LAYERS = 2

_ATTENTION_SCALE = (WIDTH // HEADS) ** -0.5  # one over the root of a head's width, as in scaled dot-product attention


@cache
def _weights() -> dict[str, Floats]:
    with np.load(WEIGHTS, allow_pickle=False) as stored:
        return {name: stored[name].astype(np.float32) for name in stored.files}


class Network:
    """Encodes one drawing, and then decodes many faces of it side by side, one co-edge at a time."""

    def __init__(self, own: Floats, pairs: Floats) -> None:
        self.pairs = np.maximum(_linear("pair", pairs), 0)
        state = _feed_forward("embed", own)
        for name in (f"encoder.{layer}" for layer in range(ENCODER_LAYERS)):
            normed = _layer_norm(f"{name}.norm", state)
            state = state + _attend(f"{name}.look", normed, _linear(f"{name}.look.memory", normed), self.pairs)
            state = state + _normed_feed_forward(f"{name}.feed", state)
        self.context = _layer_norm("encoded", state)
        self.keys = _linear("key", self.context)
        self.memories = [_linear(f"decoder.{layer}.look.memory", self.context) for layer in range(DECODER_LAYERS)]
        self.pasts: dict[int, Floats] = {}

    def restart(self) -> None:
        self.pasts = {}

    def keep(self, faces: Ints) -> None:
        """Go on with these of the faces so far. One that is named twice branches."""
        self.pasts = {layer: past[faces] for layer, past in self.pasts.items()}

    def step(self, last: Ints, choices: Choices) -> tuple[Floats, Floats]:
        """Logits of each candidate (m,), and of each face's stop tokens (q, 4)."""
        state, pairs = self.context[last] + _linear("step", choices.steps), self.pairs[last]
        for layer, memory in enumerate(self.memories):
            name = f"decoder.{layer}"
            state = state + self._attend_to_past(layer, _layer_norm(f"{name}.recall_norm", state))
            state = state + _attend(f"{name}.look", _layer_norm(f"{name}.norm", state), memory, pairs)
            state = state + _normed_feed_forward(f"{name}.feed", state)
        state = _layer_norm("decoded", state)
        pointers, keys = _linear("pointer", state)[choices.faces], self.keys[choices.candidates]
        related = np.maximum(_linear("relate", choices.relations) + (pointers + keys)[:, :POINTER_WIDTH], 0)
        matches = (pointers * keys)[:, POINTER_WIDTH:].sum(axis=1) / POINTER_WIDTH**0.5
        return matches + _feed_forward("judge", related)[:, 0], _linear("stop", state)

    def _attend_to_past(self, layer: int, state: Floats) -> Floats:
        """Attention to the face's own earlier steps, whose keys and values are kept."""
        name = f"decoder.{layer}"
        fresh = _linear(f"{name}.recall", state).reshape(len(state), 3, HEADS, 1, -1)
        past = np.concatenate([self.pasts[layer], fresh[:, 1:]], axis=3) if layer in self.pasts else fresh[:, 1:]
        self.pasts[layer] = past
        shares = softmax(fresh[:, 0] @ past[:, 0].swapaxes(-1, -2) * _ATTENTION_SCALE, axis=-1)
        return _linear(f"{name}.recalled", (shares @ past[:, 1]).reshape(len(state), WIDTH))


def _linear(name: str, values: Floats) -> Floats:
    weight = _weights()[f"{name}.weight"]
    product = values.reshape(-1, values.shape[-1]) @ weight.T + _weights()[f"{name}.bias"]
    return product.reshape(*values.shape[:-1], len(weight))


def _layer_norm(name: str, values: Floats) -> Floats:
    centred = values - values.mean(axis=-1, keepdims=True)
    scaled = centred / np.sqrt((centred**2).mean(axis=-1, keepdims=True) + 1e-5)
    return scaled * _weights()[f"{name}.weight"] + _weights()[f"{name}.bias"]


def _feed_forward(name: str, values: Floats) -> Floats:
    return _linear(f"{name}.2", np.maximum(_linear(f"{name}.0", values), 0))


def _normed_feed_forward(name: str, state: Floats) -> Floats:
    return _feed_forward(f"{name}.1", _layer_norm(f"{name}.0", state))


def _attend(name: str, state: Floats, memory: Floats, pairs: Floats) -> Floats:
    """Attention to every co-edge. How it lies to the asking one (q, n, PAIR_WIDTH) biases it, and is read too."""
    queries = _linear(f"{name}.query", state).reshape(len(state), HEADS, -1).swapaxes(0, 1)
    keys, values = memory.reshape(len(memory), 2, HEADS, -1).transpose(1, 2, 0, 3)
    biases = _linear(f"{name}.lean", pairs).transpose(2, 0, 1)
    shares = softmax(queries @ keys.swapaxes(1, 2) * _ATTENTION_SCALE + biases, axis=-1)
    read = (shares @ values).swapaxes(0, 1), shares.swapaxes(0, 1) @ pairs
    return _linear(f"{name}.out", np.hstack([each.reshape(len(state), -1) for each in read]))
