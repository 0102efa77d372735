"""The face network in PyTorch, for training. linelift.core.neural.network is its twin in NumPy."""

import numpy as np
import torch
from linelift.core.model import Floats
from linelift.core.neural.features import OWN_FEATURES, PAIR_FEATURES
from linelift.core.neural.network import DECODER_LAYERS, ENCODER_LAYERS, HEADS, PAIR_WIDTH, POINTER_WIDTH, STOPS, WIDTH
from linelift.core.neural.prefixes import CHOICE_FEATURES, STEP_FEATURES
from torch import Tensor, nn

_NEVER = -1e9

Batch = dict[str, Tensor]


def batch_of(exercises: list[dict[str, Floats]]) -> Batch:
    """Co-edges and steps are padded to the longest. Candidates, whose number varies most, are listed flat."""
    batch = {}
    for name in ("own", "pairs", "last", "owners", "steps", "closed", "stops"):
        parts = [each[name] for each in exercises]
        shape = np.max([part.shape for part in parts], axis=0)
        batch[name] = np.full((len(parts), *shape), -1 if name in ("owners", "stops") else 0, parts[0].dtype)
        for row, part in zip(batch[name], parts):
            row[tuple(map(slice, part.shape))] = part
    for name in ("rows", "candidates", "relations", "right"):
        batch[name] = np.concatenate([each[name] for each in exercises])
    batch["drawings"] = np.repeat(np.arange(len(exercises)), [len(each["rows"]) for each in exercises])
    batch["absent"] = np.arange(batch["own"].shape[1]) >= np.array([[len(each["own"])] for each in exercises])
    return {name: torch.from_numpy(values) for name, values in batch.items()}


def _feed_forward(inputs: int, hidden: int, outputs: int) -> nn.Module:
    return nn.Sequential(nn.Linear(inputs, hidden), nn.ReLU(), nn.Linear(hidden, outputs))


def _heads(values: Tensor) -> Tensor:
    return values.unflatten(-1, (HEADS, -1)).transpose(1, 2)


class _Look(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.query, self.memory = nn.Linear(WIDTH, WIDTH), nn.Linear(WIDTH, 2 * WIDTH)
        self.lean, self.out = nn.Linear(PAIR_WIDTH, HEADS), nn.Linear(WIDTH + HEADS * PAIR_WIDTH, WIDTH)

    def forward(self, state: Tensor, context: Tensor, pairs: Tensor, leans: Tensor) -> Tensor:
        keys, values = map(_heads, self.memory(context).chunk(2, dim=-1))
        queries = _heads(self.query(state)) * (WIDTH // HEADS) ** -0.5
        shares = (queries @ keys.transpose(2, 3) + leans).softmax(-1)
        read = (shares @ values).transpose(1, 2), shares.transpose(1, 2) @ pairs
        return self.out(torch.cat([each.flatten(2) for each in read], dim=-1))


class _Layer(nn.Module):
    def __init__(self, decodes: bool) -> None:
        super().__init__()
        if decodes:
            self.recall_norm = nn.LayerNorm(WIDTH)
            self.recall, self.recalled = nn.Linear(WIDTH, 3 * WIDTH), nn.Linear(WIDTH, WIDTH)
        self.norm, self.look = nn.LayerNorm(WIDTH), _Look()
        self.feed = nn.Sequential(nn.LayerNorm(WIDTH), _feed_forward(WIDTH, 2 * WIDTH, WIDTH))


def _leans(layers: nn.ModuleList, pairs: Tensor, absent: Tensor) -> tuple[Tensor, ...]:
    """Every layer's attention biases in one product, since reading the pairs is what takes time."""
    weight, bias = (torch.cat([getattr(layer.look.lean, part) for layer in layers]) for part in ("weight", "bias"))
    leans = (weight @ pairs.flatten(1, 2).transpose(1, 2)).unflatten(2, pairs.shape[1:3])
    return (leans + (bias[:, None, None] + _NEVER * absent[:, None, None])).split(HEADS, dim=1)


class Model(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.embed, self.pair = _feed_forward(OWN_FEATURES, WIDTH, WIDTH), nn.Linear(PAIR_FEATURES, PAIR_WIDTH)
        self.encoder = nn.ModuleList(_Layer(False) for _ in range(ENCODER_LAYERS))
        self.decoder = nn.ModuleList(_Layer(True) for _ in range(DECODER_LAYERS))
        self.encoded, self.decoded = nn.LayerNorm(WIDTH), nn.LayerNorm(WIDTH)
        self.step, self.stop = nn.Linear(STEP_FEATURES, WIDTH), nn.Linear(WIDTH, len(STOPS))
        self.pointer, self.key = nn.Linear(WIDTH, 2 * POINTER_WIDTH), nn.Linear(WIDTH, 2 * POINTER_WIDTH)
        self.relate = nn.Linear(CHOICE_FEATURES, POINTER_WIDTH)
        self.judge = _feed_forward(POINTER_WIDTH, POINTER_WIDTH, 1)
        # Attention starts out selective. From even shares it takes long to find the few neighbours.
        nn.init.normal_(self.pair.weight, std=0.4)
        for layer in (*self.encoder, *self.decoder):
            nn.init.normal_(layer.look.lean.weight, std=0.5)

    def forward(self, batch: Batch) -> Tensor:
        """Logits (drawings, steps, co-edges and then stops). What may not follow has a very low one."""
        pairs, state = self.pair(batch["pairs"]).relu_(), self.embed(batch["own"])
        for layer, leans in zip(self.encoder, _leans(self.encoder, pairs, batch["absent"])):
            normed = layer.norm(state)
            state = state + layer.look(normed, normed, pairs, leans)
            state = state + layer.feed(state)
        context, owners = self.encoded(state), batch["owners"]

        last = (batch["last"] + context.shape[1] * torch.arange(len(context))[:, None]).flatten()
        state, pairs = (
            each.flatten(0, 1).index_select(0, last).unflatten(0, owners.shape) for each in (context, pairs)
        )
        state, earlier = state + self.step(batch["steps"]), (owners[:, :, None] == owners[:, None]).tril()[:, None]
        for layer, leans in zip(self.decoder, _leans(self.decoder, pairs, batch["absent"])):
            asked = map(_heads, layer.recall(layer.recall_norm(state)).chunk(3, dim=-1))
            recalled = nn.functional.scaled_dot_product_attention(*asked, earlier)
            state = state + layer.recalled(recalled.transpose(1, 2).flatten(2))
            state = state + layer.look(layer.norm(state), context, pairs, leans)
            state = state + layer.feed(state)
        state = self.decoded(state)

        drawings, rows, candidates = batch["drawings"], batch["rows"], batch["candidates"]
        pointers = self.pointer(state).flatten(0, 1).index_select(0, drawings * state.shape[1] + rows)
        keys = self.key(context).flatten(0, 1).index_select(0, drawings * context.shape[1] + candidates)
        (asking, pointing), (answering, pointed) = pointers.chunk(2, dim=1), keys.chunk(2, dim=1)
        related = (self.relate(batch["relations"]) + asking + answering).relu_()
        scores = (pointing * pointed).sum(dim=1) / POINTER_WIDTH**0.5 + self.judge(related)[:, 0]
        logits = torch.full((*owners.shape, context.shape[1]), _NEVER).index_put((drawings, rows, candidates), scores)
        return torch.cat([logits, self.stop(state) + _NEVER * ~batch["closed"][..., None]], dim=-1)


def losses(logits: Tensor, batch: Batch) -> Tensor:
    """Of each step. Any co-edge of a loop that is still to come is a right way to go on."""
    right = torch.zeros(logits.shape, dtype=torch.bool)
    right[batch["drawings"], batch["rows"], batch["candidates"]] = batch["right"]
    right[..., -len(STOPS) :] = batch["stops"][..., None] == torch.arange(len(STOPS))
    return (logits.logsumexp(-1) - (logits + _NEVER * ~right).logsumexp(-1))[batch["owners"] >= 0]
