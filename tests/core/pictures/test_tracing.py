"""Pictures of drawings give the strokes that were drawn."""

import numpy as np
import pytest
from generators import hand, pictures, prints, props, shapes, studio
from linelift.core import Cancelled, InputError, solve_picture, solve_strokes
from linelift.core.geometry.polylines import resampled
from linelift.core.pictures.preparation import prepared
from linelift.core.pictures.thinning import skeleton
from linelift.core.pictures.tracing import trace
from manifold3d import CrossSection, JoinType
from PIL import Image, ImageDraw
from scipy.ndimage import gaussian_filter
from scipy.spatial import cKDTree

STEP = props.whole(props.block(3, 2, 0, 1), props.block(1.2, 2, 1, 2.2, (-0.9, 0)))
LINES = pictures.ruled(STEP, *pictures.view("orthographic"))
INK, DRAWN = studio.inked(LINES, (700, 560), 3)


def farthest(strokes, others):
    """The Hausdorff distance."""
    ours, theirs = (np.vstack([resampled(each, 0.5) for each in some]) for some in (strokes, others))
    return max(cKDTree(a).query(b)[0].max() for a, b in ((ours, theirs), (theirs, ours)))


def on_a_desk():
    pixels = studio.photographed(INK)
    pixels[:, :18] //= 3
    return pixels


@pytest.mark.parametrize(
    "make",
    [
        lambda: 1 - INK,
        lambda: INK * 0.8 + 0.1,
        lambda: np.dstack([0 * INK, INK]),
        lambda: np.dstack([np.ones((*INK.shape, 3)), INK]),
        lambda: ((1 - INK) * 65535).astype(np.uint16),
        lambda: studio.photographed(INK),
        lambda: studio.photographed(INK, "lined"),
        lambda: studio.photographed(INK, "squared"),
        on_a_desk,
    ],
    ids=[
        "plain",
        "white on dark",
        "transparent",
        "white on transparent",
        "16 bits",
        "photo",
        "lined",
        "squared",
        "desk",
    ],
)
def test_centre_lines_are_found(make):
    assert farthest(trace(np.atleast_3d(make())).strokes, DRAWN) < 4.5


def test_a_large_picture_with_a_fat_pen_keeps_its_coordinates():
    ink, drawn = studio.inked(LINES, (3200, 2400), 60)
    assert farthest(trace(1 - ink[..., None]).strokes, drawn) < 40


def test_painted_faces_give_their_borders():
    corners = np.array([(300, 60), (520, 170), (520, 380), (300, 500), (80, 380), (80, 170), (300, 290)])
    faces, canvas = [(0, 1, 6, 5), (1, 2, 3, 6), (3, 4, 5, 6)], Image.new("RGB", (600, 560), "white")
    for face, colour in zip(faces, ("#d44", "#4a4", "#44d")):
        ImageDraw.Draw(canvas).polygon([tuple(corners[each]) for each in face], colour)
    borders = [corners[[*face, face[0]]] * (1.0, -1) for face in faces]
    assert farthest(trace(np.asarray(canvas)).strokes, borders) < 6


def in_unit_space(strokes):
    points = np.vstack(strokes)
    return [(each - points.min(axis=0)) / np.ptp(points, axis=0).max() * 500 for each in strokes]


@pytest.mark.parametrize("seed", range(2))
def test_print_gives_its_light_edges_without_its_tints_and_grain(seed):
    pixels = prints.printed(STEP, *pictures.view("orthographic"), np.random.default_rng(seed))
    assert farthest(in_unit_space(trace(pixels[..., None]).strokes), in_unit_space(LINES)) < 8


def test_close_parallel_hairlines_stay_apart():
    picture = np.ones((400, 400, 1))
    picture[[200, 203], 50:350] = 0
    assert sorted(round(np.median(each[:, 1])) for each in trace(picture).strokes) == pytest.approx([-203, -200], abs=1)


def test_flat_shaded_art_gives_its_borders_without_its_shadow():
    view, box = pictures.view("isometric"), props.block(3, 2, 0, 2.5)
    found = trace(prints.flat_shaded(box, *view, np.random.default_rng(0)))
    assert farthest(in_unit_space(found.strokes), in_unit_space(pictures.ruled(box, *view))) < 6
    assert [each.code for each in found.notes] == ["shadow"]


def test_grey_walls_under_a_coloured_roof_are_no_shadow():
    corners = np.array([(300, 60), (520, 170), (520, 380), (300, 500), (80, 380), (80, 170), (300, 290)])
    canvas = Image.new("RGB", (600, 560), "white")
    for face, colour in zip([(0, 1, 6, 5), (1, 2, 3, 6), (3, 4, 5, 6)], ("#d44", "#999", "#bbb")):
        ImageDraw.Draw(canvas).polygon([tuple(corners[each]) for each in face], colour)
    assert not trace(np.asarray(canvas)).notes


def test_darkness_is_weight():
    picture = np.ones((300, 300, 1))
    picture[50:53, 30:270], picture[200:203, 30:270] = 0, 0.6
    found = trace(picture)
    light, dark = (weight for _, weight in sorted(zip((each[0, 1] for each in found.strokes), found.weights)))
    assert light / dark == pytest.approx(0.4, abs=0.03)


def test_thinning_keeps_a_ring_whole():
    radii = np.hypot(*np.indices((61, 61)) - 30)
    pixels, pairs = skeleton((radii > 16) & (radii < 26))
    assert (np.bincount(pairs.ravel()) == 2).all() and np.hypot(*(pixels - 30).T) == pytest.approx(21, abs=1.6)


def test_a_turned_photograph_becomes_its_solid(tmp_path):
    turn = np.array([(np.cos(0.06), np.sin(0.06)), (-np.sin(0.06), np.cos(0.06))])
    strokes = [each @ turn for each in pictures.freehand(LINES, hand.HANDS["steady"])]
    Image.fromarray(studio.photographed(studio.inked(strokes, (700, 560), 2.5)[0])).save(tmp_path / "a.jpg")
    assert pictures.is_like(solve_picture(tmp_path / "a.jpg").readings[0], STEP)


def test_outlines_of_a_pens_lines_are_read_as_the_lines():
    block = shapes.l_block().seen_from()
    dots = (
        CrossSection.hull_points(np.vstack([line, line + 1e-4, line - np.array([1e-4, 0])]))
        for line in block.points[block.edges, :2]
    )
    ink = sum((each.offset(0.012, JoinType.Round) for each in dots), CrossSection())
    result = solve_strokes([np.vstack([each, each[:1]]) for each in ink.to_polygons()])
    assert hand.shape_error(result.readings[0], block) < 0.02
    assert "pen-outlines" in [each.code for each in result.messages]


@pytest.mark.parametrize("pixels", [np.ones((1, 1)), np.zeros((40, 3), np.uint8), np.zeros((50, 50, 4))])
def test_a_blank_picture_has_no_lines(pixels):
    assert solve_picture(pixels).messages[0].code == "no-lines"


@pytest.mark.parametrize(
    ("pixels", "cause"),
    [
        ([1, 2], "shape"),
        (np.ones((4, 4, 5)), "shape"),
        (np.full((4, 4), 255.0), "from 0 to 1"),
        (np.ones((1, 70_000), bool), "along one side"),
        ("no.png", "cannot be read"),
    ],
)
def test_malformed_pixels(pixels, cause):
    with pytest.raises(InputError, match=cause):
        solve_picture(pixels)


def printed_text():
    page = Image.new("L", (384, 191), "white")
    ImageDraw.Draw(page).text(
        (8, 8), "Here is a page of plain print, and it has no drawing on it at all.\n" * 12, "black"
    )
    return np.asarray(page)


def texture():
    grain = gaussian_filter(np.random.default_rng(0).normal(size=(300, 400)), 1.5)
    return (0.5 + grain).clip(0, 1)


@pytest.mark.parametrize("make", [printed_text, texture, lambda: np.random.default_rng(0).random((300, 300))])
def test_a_picture_that_is_no_line_drawing_is_refused(make):
    with pytest.raises(InputError, match="is no line drawing"):
        solve_picture(make())


def test_a_drawing_beside_print_is_traced():
    page = np.hstack([1 - INK, np.pad(printed_text() / 255, ((0, len(INK) - 191), (0, 0)), constant_values=1)])
    strokes = [each for each in trace(page[..., None]).strokes if each[:, 0].max() < INK.shape[1]]
    assert farthest(strokes, DRAWN) < 4.5


def test_a_thin_picture_is_reduced_like_any_other():
    assert max(prepared(np.ones((1, 60_000, 1)), lambda: None).colours.shape) <= 1500


def test_tracing_can_be_cancelled():
    def cancel(fraction, stage):
        raise Cancelled(stage)

    with pytest.raises(Cancelled, match="Tracing"):
        solve_picture(1 - INK, progress=cancel)


@pytest.mark.parametrize(
    "corners",
    [[(130, 130), (930, 102), (950, 800), (154, 828)], [(190, 120), (900, 130), (990, 820), (90, 800)]],
    ids=["turned", "in perspective"],
)
def test_the_edge_of_a_sheet_on_a_desk_is_set_aside(corners):
    canvas = Image.new("RGB", (1100, 920), "#593b21")
    ImageDraw.Draw(canvas).polygon(corners, "white")
    found = trace(np.asarray(canvas) / 255 * (1 - np.pad(INK, ((180, 180), (200, 200))))[..., None])
    assert farthest(found.strokes, [each + np.array([200, -180]) for each in DRAWN]) < 6
    assert [each.code for each in found.notes] == ["frame"]
