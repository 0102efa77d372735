"""The one place that ranks finished solids and sets the status that the user sees."""

from .completion import appraise_completion, appraise_shell
from .findings import nothing_drawn, tangled
from .page import judge_page
from .round_solids import appraise_features, appraise_round, has_leaning_wall
from .sketch import Candidate, appraise, appraise_skeleton, judge_sketch, turned
from .wire import is_sound, judge_wireframe

__all__ = [
    "Candidate",
    "appraise",
    "appraise_completion",
    "appraise_features",
    "appraise_round",
    "appraise_shell",
    "appraise_skeleton",
    "has_leaning_wall",
    "is_sound",
    "judge_page",
    "judge_sketch",
    "judge_wireframe",
    "nothing_drawn",
    "tangled",
    "turned",
]
