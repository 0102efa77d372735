import bpy
import interface
import linelift
import pytest
import scenes
from generators import shapes
from linelift.addon.state.controls import controls, settings_from
from linelift.addon.ui import properties
from linelift.core import Settings


@pytest.mark.parametrize("job", ["sketch", "wire"])
def test_panel_and_operator_offer_every_parameter_with_its_default(job):
    operator = getattr(bpy.ops.linelift, f"{job}_to_solid").get_rna_type()
    assert all(operator.properties[name].description for name in controls(job))
    assert settings_from(getattr(bpy.context.scene.linelift, job), job) == Settings(colours=job == "sketch")


@pytest.mark.parametrize("job", ["sketch", "wire"])
@pytest.mark.parametrize("end", [0, 1])
def test_every_slider_end_is_a_valid_setting(job, end):
    values = getattr(bpy.context.scene.linelift, job)
    numbers = {name: each for name, each in controls(job).items() if type(each.default) is float and name != "size"}
    for name, parameter in numbers.items():
        setattr(values, name, parameter.limits[end])
    settings = settings_from(values, job)
    assert [getattr(settings, name) for name in numbers] == [each.limits[end] for each in numbers.values()]


@pytest.mark.parametrize(("name", "released"), interface.released_items("operators"))
def test_released_operators_keep_their_properties_and_choices(name, released):
    current = interface.properties(getattr(bpy.ops.linelift, name).get_rna_type())
    assert {key: current[key][: len(choices)] for key, choices in released.items()} == released


@pytest.mark.parametrize(("name", "released"), interface.released_items("stored"))
def test_what_files_store_keeps_its_names_and_choices(name, released):
    current = interface.properties(getattr(properties, name).bl_rna)
    assert {key: current[key][: len(choices)] for key, choices in released.items()} == released


def test_settings_survive_saving(tmp_path):
    bpy.context.scene.linelift.sketch.projection = "cabinet"
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "kept.blend"))
    bpy.ops.wm.read_factory_settings(use_empty=True)
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "kept.blend"))
    assert bpy.context.scene.linelift.sketch.projection == "cabinet"


def test_a_script_gets_the_defaults_whatever_the_panel_says():
    bpy.context.scene.linelift.wire.kind = "solid"
    square = shapes.outline(shapes.ring(4))
    wire = scenes.wire_mesh(square.points, square.edges)
    bpy.ops.linelift.wire_to_solid()
    assert len(wire.data.polygons) == 1


def test_unregistering_removes_everything():
    linelift.unregister()
    left = [name for name in dir(bpy.types) if name.startswith("LINELIFT")], hasattr(bpy.context.scene, "linelift")
    linelift.register()
    assert left == ([], False)
