"""Drafts of a drawing that grows."""

import pickle

import numpy as np
import pytest
from generators import pictures, props
from linelift.core import Settings, solve_strokes
from linelift.core.effort import running_budget
from linelift.core.following import follow
from linelift.core.model import Linework


def linework(strokes):
    return Linework(strokes, [False] * len(strokes), [1.0] * len(strokes))


def drawn(solid):
    return pictures.ruled(solid, *pictures.view(pictures.VIEWS[0], 1))


def test_a_draft_grows_the_last_assembly_by_the_new_part():
    body = props.PROPS["portal"]()
    whole = body + props.block(0.4, 0.4, 0.9, 2.2)
    strokes, after = drawn(body), drawn(whole)
    leads = pickle.loads(pickle.dumps(follow(linework(strokes), Settings(), [], False).leads))
    stages = set()
    draft = follow(linework(after), Settings(), leads, True, lambda _, stage: stages.add(stage))
    assert pictures.is_like(draft.result.readings[0], whole)
    assert len(draft.result.readings[0].faces) == len(leads[0].outcome.result.readings[0].faces) + 5
    assert "Assembling parts" in stages and "Finding parts" not in stages


def test_an_object_that_no_stroke_changed_is_not_solved_again():
    box = drawn(props.block(2, 1.4, 0, 1))
    both = box + [np.add(each, (8, 0)) for each in drawn(props.block(1, 1.4, 0, 2))]
    before = follow(linework(box), Settings(), [], False)
    after = follow(linework(both), Settings(), before.leads, False)
    assert sum(each.outcome.result is before.leads[0].outcome.result for each in after.leads) == 1
    assert np.array_equal(after.result.readings[0].vertices, solve_strokes(both).readings[0].vertices)
    other = follow(linework(box), Settings(flip_depth=True), before.leads, False)
    assert other.leads[0].outcome.result is not before.leads[0].outcome.result


def test_an_object_that_is_not_solved_again_is_still_charged_to_the_budget():
    box = linework(drawn(props.block(2, 1.4, 0, 1)))
    fresh, again = [], []
    leads = follow(box, Settings(), [], False, lambda *_: fresh.append(running_budget().amount)).leads
    follow(box, Settings(), leads, False, lambda *_: again.append(running_budget().amount))
    assert len(again) < len(fresh) and again[-1] == pytest.approx(fresh[-1])


def test_a_stroke_that_the_last_solid_cannot_explain_gets_no_draft():
    box = drawn(props.block(2, 1.4, 0, 1))
    top = max(np.vstack(box), key=lambda point: point[1])
    leads = follow(linework(box), Settings(), [], False).leads
    draft = follow(linework([*box, top + np.array([(0, 0), (0.1, 1.5)])]), Settings(), leads, True)
    assert not draft.result.readings and draft.leads == leads


def test_a_stroke_along_a_missing_line_keeps_the_last_solid():
    solid = props.PROPS["portal"]()
    strokes = sorted(drawn(solid), key=lambda line: -np.linalg.norm(line[-1] - line[0]))
    before = follow(linework(strokes[:-1]), Settings(), [], False)
    stages = set()
    draft = follow(linework(strokes), Settings(), before.leads, True, lambda _, stage: stages.add(stage))
    assert pictures.is_like(draft.result.readings[0], solid) and "Finding parts" not in stages
