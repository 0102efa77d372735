"""Train the face network on generated parts. Run it again to go on from its last checkpoint."""

import argparse
import pickle
import time
from collections.abc import Iterator
from functools import partial
from itertools import count, islice
from multiprocessing import Pool
from pathlib import Path

import numpy as np
import torch
from linelift.core.neural.network import WEIGHTS
from training.drawings import examples
from training.lessons import Lesson, exercise, lesson
from training.model import Model, batch_of, losses

_SHARD = 1000
_BATCH_CO_EDGES, _PART_CO_EDGES = 1000, 250  # small parts of a batch stay in the processor's cache
_RATE, _WARM_STEPS, _COOLING_SHARE = 2.5e-3, 150, 0.6
_CHECKPOINT_STEPS = 250


def shard(folder: Path, seed: int, number: int) -> list[Lesson]:
    path = folder / f"lessons-{seed}-{number}.pickle"
    if not path.exists():
        made = list(islice(filter(None, map(lesson, examples(seed, number))), _SHARD))
        path.with_suffix(".part").write_bytes(pickle.dumps(made))
        path.with_suffix(".part").replace(path)
    return pickle.loads(path.read_bytes())


def batches(lessons: list[Lesson], seed: int) -> Iterator[list[list[Lesson]]]:
    """Each batch has parts of mixed sizes. The drawings within a part are of like size, so little is padding."""
    sizes, per_batch = np.array([len(each.lines) for each in lessons]), _BATCH_CO_EDGES // _PART_CO_EDGES
    for epoch in count():
        random = np.random.default_rng([seed, epoch])
        order = np.argsort(sizes + random.random(len(sizes)))
        parts = np.split(order, np.flatnonzero(np.diff(np.cumsum(sizes[order]) // _PART_CO_EDGES)) + 1)
        for chosen in random.permutation(len(parts))[len(parts) % per_batch :].reshape(-1, per_batch):
            yield [[lessons[number] for number in parts[part]] for part in chosen]


def train(lessons: list[Lesson], steps: int, seed: int, checkpoint: Path) -> Model:
    torch.manual_seed(seed)
    model, done = Model(), 0
    optimizer = torch.optim.AdamW(model.parameters(), betas=(0.9, 0.98), weight_decay=0.02, fused=True)
    if checkpoint.exists():
        stored = torch.load(checkpoint)
        model.load_state_dict(stored["model"])
        optimizer.load_state_dict(stored["optimizer"])
        done = stored["done"]
    began, recent = time.perf_counter(), []
    for step, parts in islice(enumerate(batches(lessons, seed), 1), done, steps):
        random = np.random.default_rng([seed, step, 1])
        optimizer.param_groups[0]["lr"] = _RATE * min(step / _WARM_STEPS, 1, (1 - step / steps) / _COOLING_SHARE)
        optimizer.zero_grad()
        for part in parts:
            batch = batch_of([exercise(each, random) for each in part])
            loss = losses(model(batch), batch)
            (loss.sum() / _BATCH_CO_EDGES).backward()
            recent.append(loss.mean().item())
        torch.nn.utils.clip_grad_norm_(model.parameters(), 1.0)
        optimizer.step()
        if step % _CHECKPOINT_STEPS == 0 or step == steps:
            state = {"model": model.state_dict(), "optimizer": optimizer.state_dict(), "done": step}
            torch.save(state, checkpoint.with_suffix(".part"))
            checkpoint.with_suffix(".part").replace(checkpoint)
            print(f"step {step}: loss {np.mean(recent):.4f}, {time.perf_counter() - began:.0f} s", flush=True)
            recent = []
    return model


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path, help="a folder for the drawings and the checkpoint")
    parser.add_argument("--drawings", type=int, default=30_000, help="rounded up to whole thousands")
    parser.add_argument("--steps", type=int, default=8000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--out", type=Path, default=WEIGHTS, help="default: the weights that Linelift loads")
    options = parser.parse_args()
    options.work.mkdir(parents=True, exist_ok=True)
    with Pool() as pool:
        shards = pool.map(partial(shard, options.work, options.seed), range(-(-options.drawings // _SHARD)), 1)
    torch.set_num_threads(options.threads)
    torch.set_flush_denormal(True)
    checkpoint = options.work / f"checkpoint-{options.seed}-{options.drawings}-{options.steps}.pt"
    model = train([each for lessons in shards for each in lessons], options.steps, options.seed, checkpoint)
    np.savez_compressed(options.out, **{name: each.half().numpy() for name, each in model.state_dict().items()})


if __name__ == "__main__":
    main()
