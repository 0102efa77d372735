import bpy
import linelift
import pytest


@pytest.fixture(autouse=True)
def fresh_scene():
    bpy.ops.wm.read_factory_settings(use_empty=True)
    linelift.register()
    yield
    linelift.unregister()
