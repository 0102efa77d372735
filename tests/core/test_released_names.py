"""A program that was written against a released version keeps working: names are added, never changed."""

import json

import interface
import pytest
from linelift import core
from linelift.core.formats.result_json import format_json


@pytest.mark.parametrize("released", interface.released("names"))
def test_public_names_remain(released):
    assert set(released) <= set(core.__all__)


@pytest.mark.parametrize(("name", "released"), interface.released_items("arguments"))
def test_arguments_and_fields_keep_their_names_and_places(name, released):
    current, by_place = interface.arguments()[name], [each for each in released if not each.endswith("=")]
    assert current[: len(by_place)] == by_place
    assert set(released) <= set(current)


@pytest.mark.parametrize("released", interface.released("defaults"))
def test_settings_keep_their_defaults(released):
    assert released.items() <= interface.defaults().items()


@pytest.mark.parametrize("released", interface.released("choices"))
def test_new_choices_go_last(released):
    assert {name: interface.choices()[name][: len(each)] for name, each in released.items()} == released


@pytest.mark.parametrize("released", interface.released("flags"))
def test_flags_remain_with_their_choices(released):
    current = interface.flags()
    assert all(set(choices) <= set(current[flag]) for flag, choices in released.items())


@pytest.mark.parametrize("released", interface.released("json"))
def test_json_fields_remain(released):
    result = core.solve_wireframe([(0, 0, 0), (1, 0, 0), (0, 1, 0)], [(0, 1), (1, 2), (2, 0)])
    assert set(released) <= set(json.loads(format_json(result, 0)))
