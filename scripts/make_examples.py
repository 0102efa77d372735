"""Write examples/."""

from pathlib import Path

from generators import hand, outlines, props, shapes, turnarounds
from generators.figures import visible_lines
from generators.line_files import write_obj, write_svg
from generators.round_parts import picture

ROOT = Path(__file__).resolve().parent.parent

if __name__ == "__main__":
    folder, steady = ROOT / "examples", hand.HANDS["steady"]
    write_svg(folder / "house.svg", hand.sketch(visible_lines(shapes.house().seen_from(35, 33)), steady, 1))
    write_svg(folder / "table.svg", hand.sketch(visible_lines(shapes.table().seen_from(28, 26)), steady, 1))
    write_svg(folder / "steps.svg", hand.sketch(shapes.stairs(3).seen_from(52, 24), steady, 1, dashed=True))
    write_svg(folder / "crank.svg", hand.traced(picture("crank", with_hidden=False).lines))
    holes = [shapes.ring(24, 0.5, (x, 1)) for x in (1, 3)]
    write_obj(folder / "bracket.obj", shapes.prism([(0, 0), (4, 0), (4, 2), (0, 2)], 0.5, holes, round_holes=True))

    for name, figure in (("sword", "sword"), ("vase", "half a vase"), ("creature", "creature"), ("branch", "branch")):
        write_svg(folder / f"{name}.svg", [2 * each for each in outlines.by_hand(outlines.FIGURES[figure])])
    bracket = turnarounds.page_of(turnarounds.bracket(), turnarounds.THIRD_ANGLE)
    write_svg(folder / "bracket_views.svg", turnarounds.with_dashes(*bracket))
    write_svg(folder / "chair_views.svg", turnarounds.page_of(props.PROPS["chair"](), turnarounds.FRONT_AND_SIDE, 1)[0])
