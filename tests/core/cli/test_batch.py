import json
import os
import signal
import subprocess
import sys
import time
from functools import partial
from threading import Thread
from xml.etree import ElementTree

import checks
import numpy as np
import pytest
from generators import shapes
from generators.line_files import write_obj
from linelift.core import Settings, __version__
from linelift.core.cli import main
from linelift.core.cli.batch import run_batch
from linelift.core.cli.task import Task, run_task
from linelift.core.presets import write_preset
from linelift.core.textfiles import whole_file
from linelift.core.workers import Worker, WorkerLost

BLOCK = shapes.l_block().seen_from()
DRAWING = shapes.Shape(BLOCK.points * [1, 1, 0], BLOCK.edges, BLOCK.volume)


def solve(*arguments):
    return main(["solve", *map(str, arguments)])


def rows(report):
    return [json.loads(line) for line in report.read_text().splitlines()]


def outputs(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*.*")}


@pytest.fixture
def folder(tmp_path):
    for name, shape in {"a.obj": BLOCK, "deep/a.obj": DRAWING, "deep/pièce b.OBJ": shapes.box()}.items():
        write_obj(tmp_path / "in" / name, shape)
    (tmp_path / "in" / "broken.svg").write_text("<svg")
    (tmp_path / "in" / "notes.txt").write_text("not lines")
    return tmp_path / "in"


def test_folder_gives_the_same_files_and_rows_with_any_number_of_jobs(folder, tmp_path):
    for jobs in "13":
        assert solve(folder, "--out", tmp_path / jobs, "--jobs", jobs, "--report", tmp_path / f"{jobs}.jsonl") == 1
        assert [row["status"] for row in rows(tmp_path / f"{jobs}.jsonl")] == ["ok", "failed", "ok", "ok"]
    assert outputs(tmp_path / "1") == outputs(tmp_path / "3")
    assert set(outputs(tmp_path / "1")) == {"a.obj", "deep/a.obj", "deep/pièce b.obj"}


def test_shards_of_a_pattern_make_up_the_whole(folder, tmp_path):
    solve(folder / "**" / "a.*", "--out", tmp_path / "whole")
    for shard in ("1/2", "2/2"):
        assert solve(folder / "**" / "a.*", "--out", tmp_path / "shared", "--shard", shard) == 0
    assert outputs(tmp_path / "shared") == outputs(tmp_path / "whole") and len(outputs(tmp_path / "whole")) == 2


def test_a_pattern_that_matches_nothing_is_an_error(tmp_path, capsys):
    assert solve(tmp_path / "*", "--out", tmp_path / "out") == 1
    assert "matches no file" in capsys.readouterr().err


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT] if os.name == "posix" else [])
def test_a_stopped_run_leaves_whole_files_and_resumes(stop, tmp_path):
    for number in range(40):
        write_obj(tmp_path / "in" / f"{number:02}.obj", DRAWING)
    report, out = tmp_path / "report.jsonl", tmp_path / "out"
    flags = [tmp_path / "in", "--out", out, "--format", "json", "--report", report, "--skip-existing"]
    with subprocess.Popen(
        [sys.executable, "-m", "linelift.core.cli", "solve", *flags],
        stdout=subprocess.PIPE,
        start_new_session=True,
        # A shell's background job ignores SIGINT, and its children inherit that.
        preexec_fn=partial(signal.signal, signal.SIGINT, signal.SIG_DFL),
    ) as run:
        run.stdout.readline()
        os.killpg(run.pid, stop)
        assert run.wait() == (130 if stop == signal.SIGINT else -stop)
    before = {path: path.stat().st_mtime_ns for path in out.glob("[0-9]*.json")}
    assert 0 < len(before) < 40 and all(json.loads(path.read_text())["status"] == "ok" for path in before)
    assert solve(*flags) == 0
    assert len({row["input"] for row in rows(report)}) == len(rows(report)) == len(list(out.iterdir())) == 40
    assert all(path.stat().st_mtime_ns == stamp for path, stamp in before.items())


@pytest.mark.skipif(os.name != "posix", reason="the lock is POSIX's")
def test_a_worker_stops_even_if_ctrl_c_cut_a_poll_short():
    worker = Worker()
    worker.start(partial(sum, []))
    worker.process._waitpid_lock.acquire()
    stopping = Thread(target=worker.stop, daemon=True)
    stopping.start()
    stopping.join(60)
    assert worker.process is None and not worker.folder.exists()


def test_a_slow_file_costs_only_itself(tmp_path):
    slow = Task(
        write_obj(tmp_path / "a.obj", DRAWING),
        tmp_path / "a.json",
        Settings(faces="genetic", generations=1000, population=1000),
    )
    quick = Task(slow.source, tmp_path / "b.json", Settings())
    first, second = run_batch([slow, quick], run_task, 1, 2.0)
    assert (first["messages"][0]["code"], second["status"]) == ("timeout", "ok")
    assert json.loads(slow.target.read_text())["status"] == "failed"


@pytest.mark.parametrize(
    ("work", "cause"),
    [
        (partial(os._exit, 9), "code 9$"),
        (partial(sys.exit, "out of luck"), "code 1: out of luck"),
        (partial(divmod, 1, 0), "ZeroDivisionError"),
    ],
)
def test_a_worker_survives_a_crash(work, cause):
    def finish(worker, work):
        worker.start(work)
        while not worker.finished():
            time.sleep(0.01)
        return worker.outcome()

    worker = Worker()
    with pytest.raises(WorkerLost, match=cause):
        finish(worker, work)
    assert finish(worker, partial(divmod, 7, 2)) == (3, 1)
    worker.stop()
    assert not worker.folder.exists()


def test_a_worker_that_cannot_start_says_why(tmp_path, monkeypatch):
    worker = Worker([str(tmp_path / "no-python")])
    with pytest.raises(WorkerLost, match=r"could not start.*no-python"):
        worker.start(int)
    assert not worker.folder.exists()
    monkeypatch.setattr(sys, "executable", None)
    with pytest.raises(WorkerLost, match="no Python program"):
        Worker().start(int)


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (tmp_path / "a.obj").write_text("old")
    with pytest.raises(OSError, match="No space"), whole_file(tmp_path / "a.obj") as scratch:
        scratch.write_text("half")
        raise OSError(28, "No space left on device")
    assert outputs(tmp_path) == {"a.obj": b"old"}


def test_a_result_that_cannot_be_written_is_a_failed_row(tmp_path):
    (tmp_path / "a.stl").mkdir()
    row = run_task(Task(write_obj(tmp_path / "a.obj", BLOCK), tmp_path / "a.stl", Settings()))
    assert (row["status"], row["output"], row["messages"][0]["code"]) == ("failed", None, "not-written")


def test_stl_holds_the_closed_solid_as_triangles(tmp_path):
    run_task(Task(write_obj(tmp_path / "a.obj", BLOCK), tmp_path / "a.stl", Settings()))
    corners = np.frombuffer((tmp_path / "a.stl").read_bytes()[84:], "3<f4, (3, 3)<f4, <u2")["f1"].astype(float)
    assert np.linalg.det(corners).sum() / 6 == pytest.approx(BLOCK.volume)
    assert sum(np.linalg.norm(checks.area_vector(each)) for each in corners) == pytest.approx(2 * 4.44 + 10.4 * 1.5)


def test_flags_override_a_settings_file(tmp_path):
    write_preset(tmp_path / "preset.json", Settings(kind="skeleton"))
    flags = write_obj(tmp_path / "a.obj", DRAWING), "--out", tmp_path / "out", "--settings", tmp_path / "preset.json"
    for more, has_faces in (((), False), (("--kind", "auto"), True)):
        assert solve(*flags, *more) == 0
        assert ("\nf " in (tmp_path / "out" / "a.obj").read_text()) == has_faces


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("{", "line 1"),
        ('{"settings": {"tidi": 1}}', "no setting 'tidi'"),
        ('{"settings": {"tidy": "x"}}', "tidy must be"),
    ],
)
def test_a_bad_settings_file_stops_the_run(text, cause, tmp_path, capsys):
    (tmp_path / "preset.json").write_text(text)
    assert solve("a.obj", "--out", tmp_path, "--settings", tmp_path / "preset.json") == 2
    assert cause in capsys.readouterr().err


@pytest.mark.skipif(os.name != "posix", reason="Windows allows no such name")
def test_names_stay_plain_text(tmp_path, capsys):
    name = "<b>&\x1b[31m"
    assert solve(write_obj(tmp_path / f"{name}.obj", DRAWING), "--out", tmp_path / "out", "--preview") == 0
    picture = ElementTree.parse(tmp_path / "out" / f"{name}.preview.svg")
    assert picture.findtext("{*}text") == "<b>&\\x1b[31m.obj: ok" and len(picture.findall(".//{*}polygon")) >= 3
    assert "\x1b" not in capsys.readouterr().out


def test_a_file_beyond_the_limit_is_refused(tmp_path):
    with (tmp_path / "a.obj").open("wb") as huge:
        huge.truncate(100_000_001)
    assert (
        "100,000,000 bytes" in run_task(Task(tmp_path / "a.obj", tmp_path / "a.stl", Settings()))["messages"][0]["text"]
    )


def test_version(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out == f"linelift {__version__}\n"
