"""An SVG is read as its picture shows it."""

import numpy as np
import pytest
from linelift.core import InputError
from linelift.core.formats import parse_svg
from linelift.core.formats.pictures import decode_with_pillow
from linelift.core.geometry.polylines import resampled
from scipy.spatial import cKDTree

LINE = '<path d="M20 50H180" stroke="#000"/>'
HALF = [[(20, 50), (100, 50)]]


def read(body):
    return parse_svg(f'<svg viewBox="0 0 200 100">{body}</svg>')


def box(left, top, right, bottom):
    return [(left, top), (right, top), (right, bottom), (left, bottom), (left, top)]


def farthest(found, lines):
    """The Hausdorff distance to lines on the page."""
    ours, theirs = (
        np.vstack([resampled(np.array(line, float), 0.2) for line in each]) for each in (found.strokes, lines)
    )
    return max(cKDTree(a).query(b)[0].max() for a, b in ((ours, theirs * (1, -1)), (theirs * (1, -1), ours)))


@pytest.mark.parametrize(
    ("body", "lines"),
    [
        ('<path d="M20 49H100V51H20Z"/>', HALF),
        (f'{LINE}<path d="M100 50H190" stroke="#fff" stroke-width="9"/>', HALF),
        (f'{LINE}<rect x="100" y="9" width="99" height="80" fill="white"/>', HALF),
        (f'<clipPath id="c"><rect width="100" height="99"/></clipPath><g clip-path="url(#c)">{LINE}</g>', HALF),
        (f'<svg width="100" height="100">{LINE}</svg>', HALF),
        (f"<style>g {{transform: translate(10px, 0) scale(0.5, 1)}}</style><g>{LINE}</g>", HALF),
        (
            '<rect x="20" y="20" width="80" height="50" fill="#c84"/><rect x="70" y="10" width="60" height="80"/>',
            [box(70, 10, 130, 90), [(70, 20), (20, 20), (20, 70), (70, 70)]],
        ),
    ],
    ids=["pen outline", "eraser", "white fill", "clip", "viewport", "css", "paint order"],
)
def test_what_shows_is_read_and_counted(body, lines):
    found = read(body)
    assert farthest(found, lines) < 1.5
    assert "traced" in [each.code for each in found.notes]


def test_plain_strokes_stay_exact_beside_a_fill():
    found = read(f'{LINE}<path d="M20 70H180" stroke="#000" stroke-dasharray="4 2"/><circle cx="90" cy="22" r="15"/>')
    assert [each.tolist() for each in found.strokes[:2]] == [[[20, -50], [180, -50]], [[20, -70], [180, -70]]]
    assert found.hidden == [False, True, False]


def test_what_is_left_out_is_counted():
    found = read(f'{LINE}<text>a</text><image href="photo.png"/><path d="M300 9h50v50" stroke="#000"/>')
    assert len(found.strokes) == 1
    nouns = ("piece of text", "embedded picture", "shape off the page")
    assert [each.text for each in found.notes] == [f"Left out 1 {noun}" for noun in nouns]


def test_width_opacity_and_tone_are_weight():
    styles = ("", 'stroke-width="2"', 'opacity="0.5"', 'stroke-opacity="25%"', 'style="stroke:#ccc"')
    weights = read("".join(LINE.replace("/>", f" {each}/>") for each in styles)).weights
    assert weights == pytest.approx([1, 2, 0.5, 0.25, 0.2])


TWO_FACES = '<path d="M20 20H60V60H20Z" {0}/><path d="M60 20H90V60H60Z" {0}/>'
SQUARE = '<rect x="20" y="20" width="60" height="60" {}/>'


@pytest.mark.parametrize(
    ("sheet", "paint"),
    [
        ("", 'style="fill: light-dark(#fff, var(--dark, #121212)); stroke: light-dark(rgb(0, 0, 0), #fff)"'),
        (":root {--ink: #123; --paper: var(--none, white)} path {stroke: var(--ink); fill: var(--paper)}", ""),
        ("", 'fill="oklch(0.99 0 0)" stroke="color-mix(in srgb, red, var(--from-the-web-page))"'),
    ],
    ids=["light-dark", "var", "newer colours"],
)
def test_paint_that_resvg_cannot_read_loses_no_stroke(sheet, paint):
    found = read(f"<style>{sheet}</style>{TWO_FACES.format(paint)}")
    assert [len(each) for each in found.strokes] == [5, 5] and not found.notes


def test_a_stroke_that_does_not_scale_keeps_its_width():
    paint = 'fill="#fff" stroke="#000" vector-effect="non-scaling-stroke" transform="scale(40)"'
    found = read(f'<path d="M1 1H2V2H1Z" {paint}/><path d="M2 1H3V2H2Z" {paint}/>')
    assert [len(each) for each in found.strokes] == [5, 5] and not found.notes


@pytest.mark.parametrize(
    ("style", "more"),
    [("", ""), ("", '<circle cx="19000" cy="19000" r="2"/>'), ("transform: translate(0, 0)", "")],
    ids=["alone", "far from a dot", "moved by css"],
)
def test_a_small_drawing_on_a_large_page(style, more):
    body = f'{LINE}<rect x="100" y="9" width="99" height="80" fill="white"/>'
    found = parse_svg(f'<svg viewBox="0 0 20000 20000"><g style="{style}">{body}</g>{more}</svg>')
    assert farthest(found.only([each[0, 0] < 999 for each in found.strokes]), HALF) < 1.5


def test_a_stroke_that_nothing_covers_stays_however_faint():
    found = read(f'{SQUARE.format("")}<path d="M82 50H180" stroke="#000" stroke-opacity="0.02"/>')
    assert found.strokes[0].tolist() == [[82, -50], [180, -50]]


@pytest.mark.parametrize(
    "body",
    [
        '<filter id="f"><feMorphology operator="dilate" radius="4"/></filter>' + SQUARE.format('filter="url(#f)"'),
        '<pattern id="p" width="20000" height="20000" patternUnits="userSpaceOnUse"><path d="M0 0h9v9z"/></pattern>'
        + SQUARE.format('fill="url(#p)"'),
        '<filter id="F"><feGaussianBlur stdDeviation="3"/></filter><circle cx="150" cy="50" r="20" filter="url(#F)"/>'
        + SQUARE.format(""),
    ],
    ids=["filter", "huge pattern", "blurred shadow"],
)
def test_filters_and_patterns_are_not_drawn(body):
    assert farthest(read(body), [box(20, 20, 80, 80)]) < 1.5


def test_many_layers_are_drawn_with_fewer_pixels():
    sizes = []

    def decode(data):
        sizes.append(max((pixels := decode_with_pillow(data)).shape))
        return pixels

    body = '<g opacity="0.999">' * 95 + SQUARE.format("") + "</g>" * 95
    found = parse_svg(f'<svg viewBox="0 0 200 100">{body}</svg>', decode)
    assert max(sizes) < 1000 and farthest(found, [box(20, 20, 80, 80)]) < 1.5


def test_masks_that_multiply_are_refused():
    masks = (f'<mask id="m{n}">' + SQUARE.format(f'mask="url(#m{n + 1})"') * 9 + "</mask>" for n in range(9))
    with pytest.raises(InputError, match="masked parts that cover the drawing"):
        read("".join(masks) + SQUARE.format('mask="url(#m0)"'))


def test_a_stretched_viewport_is_read_where_it_shows():
    found = read(f'<svg width="200" height="100" viewBox="0 0 200 200" preserveAspectRatio="none">{LINE}</svg>')
    assert farthest(found, [[(20, 25), (180, 25)]]) < 1.5
