"""The NumPy network, its weights, and the drawings that it learns from."""

import json
from itertools import islice
from pathlib import Path

import checks
import numpy as np
import pytest
from linelift.core.neural.coedges import co_edges
from linelift.core.neural.features import own_features, pair_features
from linelift.core.neural.network import WEIGHTS, Network
from linelift.core.neural.prefixes import choices
from training.drawings import examples
from training.lessons import exercise, lesson


def test_numpy_gives_the_logits_that_pytorch_gave():
    record = json.loads(Path(__file__).with_name("pytorch_logits.json").read_text(encoding="utf-8"))
    lines = co_edges(np.array(record["points"]), np.array(record["edges"]))
    pairs = pair_features(lines)
    network, compared = Network(own_features(lines), pairs), 0
    for face in record["faces"]:
        network.restart()
        for count, expected in enumerate(face["logits"], 1):
            prefix = np.array([face["co_edges"][:count]])
            offered = choices(lines, pairs, prefix)
            onward, stops = network.step(prefix[:, -1], offered)
            assert [*onward, *stops[offered.closed].ravel()] == pytest.approx(expected, abs=2e-3)
            compared += len(expected)
    assert compared > 100


def test_the_weights_are_small_and_need_no_pickle():
    assert WEIGHTS.stat().st_size < 5e6
    with np.load(WEIGHTS, allow_pickle=False) as stored:
        assert all(np.isfinite(stored[name]).all() for name in stored.files)


def test_a_seed_gives_the_same_drawings_and_another_seed_others():
    first, again, other = ([each.points.tolist() for each in islice(examples(seed), 4)] for seed in (5, 5, 6))
    assert first == again != other


def test_each_generated_line_has_two_faces_and_the_mask_allows_them():
    surfaces = set()
    for example in islice(examples(5), 30):
        assert checks.is_closed([loop for face in example.faces for loop in face.loops])
        surfaces |= {face.surface for face in example.faces}
        if known := lesson(example):
            steps = exercise(known, np.random.default_rng(0))
            may_go_on = np.bincount(steps["rows"], steps["right"], len(steps["stops"])) > 0
            assert np.where(steps["stops"] < 0, may_go_on, steps["closed"]).all()
    assert {"plane", "cylinder", "cone"} <= surfaces
