"""Record what PyTorch computes from the shipped weights, for the test of the NumPy network. Run it after training."""

import json
from pathlib import Path

import numpy as np
import torch
from linelift.core.neural.network import WEIGHTS
from training.drawings import examples
from training.lessons import lesson, steps_of
from training.model import Model, batch_of

RECORD = Path(__file__).resolve().parent.parent / "tests" / "core" / "neural" / "pytorch_logits.json"
_SEED = 1
_MOST_POINTS = 120
_FORBIDDEN = -1e6


def main() -> None:
    model = Model()
    with np.load(WEIGHTS) as stored:
        model.load_state_dict({name: torch.from_numpy(stored[name]) for name in stored.files})
    example = next(
        each
        for each in examples(_SEED)
        if len(each.points) < _MOST_POINTS
        and any(len(face.loops) > 1 for face in each.faces)
        and {"cylinder", "cone"} <= {face.surface for face in each.faces}
    )
    known = lesson(example)
    assert known
    steps = steps_of(known.lines, list(zip(known.faces, known.stops)))
    with torch.no_grad():
        logits = model(batch_of([steps]))[0].numpy()
    faces = [
        {
            "co_edges": np.concatenate(loops).tolist(),
            "logits": [row[row > _FORBIDDEN].astype(float).round(4).tolist() for row in logits[steps["owners"] == n]],
        }
        for n, loops in enumerate(known.faces)
    ]
    record = {"points": example.points.tolist(), "edges": example.edges.tolist(), "faces": faces}
    RECORD.write_text(json.dumps(record) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
