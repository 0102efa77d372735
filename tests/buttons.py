"""Press a button where there is no window."""

import time
from functools import partial
from types import SimpleNamespace

import bpy
from linelift.addon.jobs import running
from linelift.addon.state.controls import controls


class Button(running.JobOperator):
    """Sketch to Solid as a button runs it. Without a window Blender sends no events, so the test does."""

    job = "sketch_job"

    def __init__(self, **options):
        vars(self).update({name: each.default for name, each in controls("sketch").items()} | options)
        self.reports = []
        self.outcome = self.guarded(bpy.context, partial(self.begin, bpy.context, blocking=False))

    def report(self, levels, text):
        self.reports.append((*levels, text))

    def wait(self, until=bool):
        while self.outcome == {"RUNNING_MODAL"} and not until():
            time.sleep(0.02)
            self.outcome = self.modal(bpy.context, SimpleNamespace(type="TIMER"))
        return self.outcome
