"""The two operators. They run a job and turn its outcome into reports."""

from importlib import import_module
from typing import Any

import bpy

from ..core.errors import LineliftError
from ..core.settings import Job
from .panels import draw_settings
from .properties import controls, panel_values, with_controls


class _JobOperator:
    bl_options: Any = {"REGISTER", "UNDO"}
    job: Job
    layout: Any
    properties: Any
    report: Any

    def invoke(self, context: Any, event: Any) -> set[Any]:
        """From a button or a menu, the sidebar's values apply. A script gets the defaults."""
        for name in controls(self.job):
            if not self.properties.is_property_set(name):
                setattr(self, name, getattr(panel_values(context, self.job), name))
        return self.execute(context)

    def draw(self, context: Any) -> None:
        draw_settings(self.layout, self, self.job)

    def execute(self, context: Any) -> set[Any]:
        windows = context.window_manager
        windows.progress_begin(0, 100)
        try:
            # Imported here, because the jobs bring in SciPy and that would slow Blender's start.
            job = import_module(f".{self.job}_job", __package__)
            reports = job.run(context, self, lambda fraction, stage: windows.progress_update(100 * fraction))
        except ModuleNotFoundError as error:
            self.report({"ERROR"}, f"Linelift needs {error.name}. Install the zip that was built for this platform")
            return {"CANCELLED"}
        except LineliftError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        finally:
            windows.progress_end()
        # The status bar shows the last report, so warnings go last.
        for level, text in sorted(reports, key=lambda report: report[0] != "INFO"):
            self.report({level}, text)
        return {"FINISHED"}


@with_controls("sketch", remembered=False)
class LINELIFT_OT_sketch_to_solid(_JobOperator, bpy.types.Operator):
    """Make a solid from the active drawing, which is kept"""

    bl_idname = "linelift.sketch_to_solid"
    bl_label = "Sketch to Solid"
    job = "sketch"


@with_controls("wire", remembered=False)
class LINELIFT_OT_wire_to_solid(_JobOperator, bpy.types.Operator):
    """Give the selected wireframes their faces. In Edit Mode, fill the selected edges"""

    bl_idname = "linelift.wire_to_solid"
    bl_label = "Wire to Solid"
    job = "wire"


CLASSES = (LINELIFT_OT_sketch_to_solid, LINELIFT_OT_wire_to_solid)
