"""Networks, lofts and rods from Blender's objects."""

import bpy
import numpy as np
import pytest
import scenes
from generators import shapes
from generators.curve_networks import network


def made(**options):
    before = set(bpy.data.objects)
    assert bpy.ops.linelift.wire_to_solid(**options) == {"FINISHED"}
    (new,) = set(bpy.data.objects) - before
    return new


def test_a_wire_mesh_that_is_a_network_stays_beside_its_quads():
    curves = network("cube", 1, False).curves
    starts = np.delete(np.arange(sum(map(len, curves))), np.cumsum(list(map(len, curves))) - 1)
    wire = scenes.wire_mesh(np.vstack(curves), np.column_stack([starts, starts + 1]))
    assert len(made(density=2).data.polygons) == 96
    assert (len(wire.data.edges), len(wire.data.polygons)) == (len(starts), 0)


def test_ribs_that_are_separate_objects_are_one_loft():
    true = network("closed", 1, False)
    scenes.select(*[scenes.curve([each]) for each in true.curves])
    loft = made()
    assert scenes.solid_volume(loft) > 0.5 and any(face.use_smooth for face in loft.data.polygons)


def test_strokes_in_space_are_joined():
    scenes.grease_pencil(network("globe", 2, True).curves)
    assert len(made(density=1).data.polygons) == 24


def test_rods_have_their_thickness_in_scene_units():
    box = shapes.box()
    wire = scenes.wire_mesh(box.points, box.edges)
    wire.scale = (2, 2, 2)
    rods = made(kind="skeleton", thickness=0.2)
    sizes = np.ptp(scenes.world_points(rods), axis=0)
    assert sizes == pytest.approx(2 * np.ptp(box.points, axis=0) + 0.2, abs=0.03) and not wire.data.polygons
