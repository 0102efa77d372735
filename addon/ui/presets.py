"""Presets of the solver's settings. Saved ones are the files that the command's --settings reads."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import bpy

from ...core.errors import LineliftError
from ...core.presets import read_preset, write_preset
from ...core.settings import BOTH, PARAMETERS, Settings, for_job
from ..state.controls import PANEL_DEFAULTS, controls, panel_values, settings_from
from .properties import props

_BUILT_IN: dict[str, dict[str, Any]] = {
    "Rough Doodle": {"sloppiness": 0.09, "tidy": 2.0},
    "Exact Drawing": {"tidy": 0.5, "hidden": "drawn"},
    "Sheet Metal": {"kind": "sheet"},
}


def preset_folder() -> Path:
    """Where presets are saved: outside the add-on's folder, which may be read-only and is replaced by upgrades."""
    return Path(bpy.utils.user_resource("CONFIG"), "linelift", "presets")


def _apply(context: Any, settings: Settings) -> None:
    for job in BOTH:
        for name, value in asdict(for_job(settings, job)[0]).items():
            # A preset is about how lines are read, and switches colours only on.
            if name in controls(job) and (name not in PANEL_DEFAULTS or value):
                setattr(panel_values(context, job), name, value)


def _name_property() -> Any:
    return props.StringProperty(name="Name", description="The preset's name")


class LINELIFT_OT_apply_preset(bpy.types.Operator):
    """Use this preset's settings"""

    bl_idname = "linelift.apply_preset"
    bl_label = "Apply Preset"
    bl_options = {"INTERNAL", "UNDO"}
    __annotations__ = {"name": _name_property()}

    def execute(self: Any, context: Any) -> set[Any]:
        path = preset_folder() / f"{self.name}.json"
        try:
            values = _BUILT_IN[self.name] if self.name in _BUILT_IN and not path.exists() else read_preset(path)
            _apply(context, Settings(**values))
        except LineliftError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        return {"FINISHED"}


class LINELIFT_OT_save_preset(bpy.types.Operator):
    """Keep these settings under a name, for other files and for the command line"""

    bl_idname = "linelift.save_preset"
    bl_label = "Save Preset"
    __annotations__ = {"name": _name_property()}

    def invoke(self, context: Any, event: Any) -> set[Any]:
        return context.window_manager.invoke_props_dialog(self)

    def execute(self: Any, context: Any) -> set[Any]:
        name = self.name.strip()
        changed: dict[str, Any] = {}
        for job in ("wire", "sketch"):
            values = asdict(settings_from(panel_values(context, job), job))
            own = (key for key in values if key not in PANEL_DEFAULTS)
            changed |= {key: values[key] for key in own if values[key] != PARAMETERS[key].default}
        if not name or name.startswith(".") or set(name) & set('/\\:*?"<>|'):
            self.report({"ERROR"}, "Give the preset a name that a file could have")
            return {"CANCELLED"}
        try:
            write_preset(path := preset_folder() / f"{name}.json", Settings(**changed))
        except OSError as error:
            self.report({"ERROR"}, f"Cannot save the preset: {error}")
            return {"CANCELLED"}
        self.report({"INFO"}, f"Saved {path}")
        return {"FINISHED"}


class LINELIFT_OT_reset_settings(bpy.types.Operator):
    """Put every setting back to its default"""

    bl_idname = "linelift.reset_settings"
    bl_label = "Reset Settings"
    bl_options = {"UNDO"}

    def execute(self, context: Any) -> set[Any]:
        for job in BOTH:
            for name, parameter in controls(job).items():
                setattr(panel_values(context, job), name, PANEL_DEFAULTS.get(name, parameter.default))
        return {"FINISHED"}


class LINELIFT_MT_presets(bpy.types.Menu):
    """Sets of settings for different kinds of drawing"""

    bl_label = "Presets"

    def draw(self: Any, context: Any) -> None:
        for name in dict.fromkeys([*_BUILT_IN, *sorted(path.stem for path in preset_folder().glob("*.json"))]):
            self.layout.operator("linelift.apply_preset", text=name, translate=False).name = name


CLASSES = (LINELIFT_OT_apply_preset, LINELIFT_OT_save_preset, LINELIFT_OT_reset_settings, LINELIFT_MT_presets)
