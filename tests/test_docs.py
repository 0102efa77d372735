"""The examples in the docs run, and the docs know every message."""

import re
import shlex
import shutil
from pathlib import Path

import pytest
from linelift.core.cli import main

ROOT = Path(__file__).parent.parent


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(encoding="utf-8"), re.S)


@pytest.mark.parametrize("example", blocks("api.md", "python"), ids=lambda text: text[26:45])
def test_api_examples(example):
    assert "assert" in example
    exec(example, {})


@pytest.mark.parametrize("line", "".join(blocks("command.md", "sh")).splitlines())
def test_command_examples(line, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    assert main(shlex.split(line)[1:]) == 0
    assert any((tmp_path / "out").iterdir())


def test_every_message_is_explained():
    source = " ".join(path.read_text(encoding="utf-8") for path in (ROOT / "core").rglob("*.py"))
    made = re.findall(r'(?:Message\(\s*(?:"\w+"|level),|failure\(|\.report\(|fault\([^"()]*,)\s*"([a-z-]+)"', source)
    explained = re.findall(r"`([a-z-]+)`", (ROOT / "docs" / "messages.md").read_text(encoding="utf-8"))
    assert len(set(made)) > 25 and set(made) <= set(explained)
