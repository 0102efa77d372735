import numpy as np
import pytest
from generators import figures, shapes
from generators.shapes import Shape
from linelift.core import Settings
from linelift.core.camera.estimation import guess_views
from linelift.core.depth import hunches, regularities
from linelift.core.depth.convex import lift_by_planes
from linelift.core.depth.cues import compliance, cubic_corner
from linelift.core.depth.first_guesses import along_axes
from linelift.core.depth.inflation import lift_by_regularities
from linelift.core.depth.optimizers import OPTIMIZERS, Compliance
from linelift.core.depth.terms import linearise, residuals
from linelift.core.model import Camera
from linelift.core.settings import PARAMETERS

ISOMETRIC = 45, np.degrees(np.arctan(0.5**0.5))


def solid(shape):
    return shape.points, shape.edges, figures.true_loops(shape)


def chain(points):
    shape = Shape(np.array(points, float), np.array([(k, k + 1) for k in range(len(points) - 1)]), 0).seen_from()
    return shape.points, shape.edges, []


def gutter():
    arc = np.pad(shapes.ring(16)[:6], ((0, 0), (0, 1)))
    rim = shapes.outline(np.zeros((12, 2)))
    return (
        Shape(np.vstack([arc, arc[::-1] + np.array([0, 0, 2])]), rim.edges, 0).seen_from().points,
        rim.edges,
        [tuple(range(12))],
    )


def notched():
    return shapes.prism([(0, 0), (1, 0), (1, 0.7), (2, 0.7), (2, 0), (3.2, 0), (3.2, 1.5), (0, 1.5)])


BOX = solid(shapes.box().seen_from())
OBEYING = {
    "planarity": solid(shapes.dodecahedron().seen_from()),
    "parallelism": BOX,
    "verticality": solid(shapes.box().seen_from(tilt=0)),
    "isometry": solid(shapes.box().seen_from(*ISOMETRIC)),
    "corner_orthogonality": BOX,
    "skewed_orthogonality": solid(shapes.l_block().seen_from()),
    "skewed_symmetry": solid(shapes.prism([(-1, 0), (1, 0), (1.3, 1), (0, 1.7), (-1.3, 1)]).seen_from()),
    "line_orthogonality": BOX,
    "angle_spread": solid(shapes.dodecahedron().seen_from()),
    "face_perpendicularity": BOX,
    "prismatic_faces": gutter(),
    "collinearity": solid(notched().seen_from()),
    "skewed_chains": chain([(0, 0, 0), (1, 0, 0), (1, 2, 0), (3, 2, 0), (3, 3, 0), (2.5, 3, 0)]),
}


def terms_and_points(regularity):
    points, edges, loops = OBEYING[regularity.__name__]
    return regularity(figures.figure(points, edges, loops)), figures.in_unit_space(points)


def shaken(points):
    """Another object with the very same drawing."""
    return points + np.random.default_rng(0).normal(0, 0.1, len(points))[:, None] * [0, 0, 1]


def test_there_are_thirteen_each_with_a_weight():
    weights = {name.removeprefix("weight_") for name in PARAMETERS if name.startswith("weight_")}
    assert {each.__name__ for each in regularities.REGULARITIES} == weights and len(weights) == 13


@pytest.mark.parametrize("regularity", regularities.REGULARITIES)
def test_term_vanishes_only_on_the_shape_that_obeys_it(regularity):
    terms, points = terms_and_points(regularity)
    assert np.abs(residuals(terms, points)).max() < 1e-7
    assert np.abs(residuals(terms, shaken(points))).max() > 0.05


def assert_jacobian_matches_differences(terms, points):
    jacobian = linearise(terms, points)[1].dense()
    steps = 1e-6 * np.eye(points.size).reshape(-1, *points.shape)
    differences = [(residuals(terms, points + step) - residuals(terms, points - step)) / 2e-6 for step in steps]
    assert jacobian == pytest.approx(np.transpose(differences), abs=1e-5, rel=1e-5)


@pytest.mark.parametrize("regularity", regularities.REGULARITIES)
def test_jacobian(regularity):
    terms, points = terms_and_points(regularity)
    assert_jacobian_matches_differences(terms, shaken(points))


def test_jacobians_of_equal_lengths_and_angles():
    points, _, loops = BOX
    assert_jacobian_matches_differences(
        [hunches.mirrored_corners(loops), hunches.mirrored_sides(loops)], shaken(points)
    )


def test_gradient_by_relief_under_a_perspective_camera():
    figure = figures.figure(*BOX)
    terms = [terms for each in regularities.REGULARITIES for terms in each(figure)]
    cost = Compliance(terms, Camera(np.array([0.1, 0.2]), 0.4), figure.drawing.points, lambda: None)
    relief = shaken(figures.in_unit_space(BOX[0]))[:, 2]
    differences = [(cost(relief + step) - cost(relief - step)) / 2e-6 for step in 1e-6 * np.eye(8)]
    assert 2 * cost.model(relief)[2] == pytest.approx(differences, rel=1e-5)


def test_compliance_falls_smoothly_to_nothing():
    weights = compliance(np.linspace(0, 20, 2000), 7)
    assert (weights[0], weights[-1]) == (pytest.approx(1), 0) and -0.002 < np.diff(weights).min() <= np.diff(
        weights
    ).max() <= 0


def test_a_narrow_fan_is_no_cube_corner():
    fans = [np.column_stack([np.cos(each), np.sin(each)]) for each in np.radians([(0, 120, 250), (0, 25, 235)])]
    assert cubic_corner(np.array(fans)) == pytest.approx([1, 0])


def depth_error(solver, shape, loops, **settings):
    figure = figures.figure(shape.points, shape.edges, loops)
    view = next(guess_views(figure.drawing, figure.classes, "auto"))
    relief, true = (
        next(solver(figure, view, Settings(**settings), figures.ignore)),
        figures.in_unit_space(shape.points)[:, 2],
    )
    return min(np.ptp(relief - true), np.ptp(relief + true))


@pytest.mark.parametrize("optimizer", OPTIMIZERS)
def test_each_optimizer_finds_the_box_from_a_poor_guess(optimizer):
    figure, true = figures.figure(*BOX), figures.in_unit_space(BOX[0])
    terms = regularities.planarity(figure) + regularities.line_orthogonality(figure)
    cost, start = Compliance(terms, Camera(), figure.drawing.points, lambda: None), shaken(true)[:, 2]
    assert np.ptp(OPTIMIZERS[optimizer](cost, start, np.random.default_rng(0)) - true[:, 2]) < 0.3 * np.ptp(
        start - true[:, 2]
    )


def test_weights_decide_what_is_obeyed():
    shape = shapes.box().seen_from()
    only_upright = {name: float("verticality" in name) for name in PARAMETERS if name.startswith("weight_")}
    assert depth_error(lift_by_regularities, shape, BOX[2]) < 1e-6
    assert depth_error(lift_by_regularities, shape, BOX[2], **only_upright) > 0.05


def first_guess(figure, view, settings, progress):
    yield along_axes(figure, view)


@pytest.mark.parametrize("solver", [lift_by_regularities, lift_by_planes])
@pytest.mark.parametrize("name", shapes.slanted_solids())
def test_corners_that_no_axis_reaches_get_their_depth_from_the_method(name, solver):
    shape = shapes.slanted_solids()[name].seen_from()
    loops = figures.true_loops(shape)
    assert depth_error(solver, shape, loops) < 1e-3 and depth_error(first_guess, shape, loops) > 0.02


def test_planes_survive_wrong_faces():
    shape = shapes.slanted_solids()["house"].seen_from()
    loops = figures.true_loops(shape)
    # The floor and a wall are replaced by the bent loop round both.
    walls = {frozenset((0, 1, 6, 5)), frozenset((1, 2, 7, 6))}
    assert walls <= figures.as_sets(loops)
    loops = [loop for loop in loops if frozenset(loop) not in walls] + [(0, 1, 2, 7, 6, 5)]
    assert depth_error(lift_by_planes, shape, loops) < 1e-6 and depth_error(first_guess, shape, loops) > 0.02
