"""Strokes for the mouse, in pixels of the screen."""

from math import cos, radians, sin

# fmt: off
CHAIR = [
    [(215, 681), (188, 673), (188, 486), (277, 430), (277, 231), (295, 220)],
    [(215, 681), (233, 669), (233, 529)],
    [(215, 681), (215, 524), (337, 556), (337, 713), (365, 720), (365, 533)],
    [(188, 486), (365, 533), (454, 477), (277, 430)],
    [(305, 624), (277, 617), (277, 540)],
    [(305, 624), (323, 613), (323, 553)],
    [(305, 624), (305, 548)],
    [(295, 220), (472, 267), (454, 278), (277, 231)],
    [(454, 477), (454, 278)],
    [(472, 267), (472, 652), (454, 664), (454, 507), (383, 552), (383, 709)],
    [(365, 720), (383, 709)],
    [(427, 524), (427, 656), (454, 664)],
]
COTTAGE = [
    [(241, 664), (241, 512), (178, 372), (115, 429), (115, 582), (241, 664)],
    [(241, 664), (545, 587), (545, 435), (241, 512)],
    [(178, 372), (393, 318)],
    [(467, 299), (482, 295), (545, 435)],
    [(421, 416), (421, 306), (392, 287), (392, 353), (421, 416), (466, 404)],
    [(421, 306), (466, 294), (466, 404)],
    [(392, 287), (438, 276), (466, 294)],
]
BOTTLE = [
    [(227, 436), (231, 447), (235, 452), (257, 466), (291, 475), (330, 478), (369, 475), (403, 466), (425, 452),
     (429, 447), (433, 436)],
    [(227, 436), (228, 684), (241, 699), (267, 711), (291, 717), (330, 720), (369, 717), (393, 711), (419, 699),
     (432, 684), (433, 436)],
    [(227, 436), (231, 426), (293, 340)],
    [(293, 342), (296, 348), (304, 353), (330, 357), (356, 353), (364, 348), (367, 342)],
    [(293, 342), (293, 235)],
    [(293, 235), (296, 241), (304, 246), (330, 250), (356, 246), (364, 241), (367, 235)],
    [(293, 235), (296, 229), (304, 224), (330, 220), (356, 224), (364, 229), (367, 235)],
    [(367, 340), (429, 426), (433, 436)],
    [(367, 342), (367, 235)],
]
SWORD = [(230, 200), (256, 255), (254, 570), (315, 572), (316, 598), (245, 597), (244, 700), (216, 700), (217, 598),
         (146, 597), (146, 571), (205, 570), (204, 254), (230, 201)]
HALF_VASE = [(560, 700), *((625 + round(40 * sin(0.22 * step + 0.2)), 700 - 14 * step) for step in range(26)),
             (560, 350)]
CHAIR_VIEWS = [
    [(330, 250), (530, 250), (530, 680), (495, 680), (495, 520), (365, 520), (365, 680), (330, 680), (330, 250)],
    [(495, 250), (530, 250), (530, 680), (495, 680), (495, 520), (365, 520), (365, 680), (330, 680), (330, 480),
     (495, 480), (495, 250)],
]


Corner = tuple[float, float, float]


def on_a_house(corners: list[Corner], toward: Corner) -> tuple[list[list[Corner]], list[Corner]]:
    """A chimney's lines and a doorway, on the sides of a gabled house that face that way."""
    eaves, ridge = sorted({round(z, 4) for _, _, z in corners})[1:]
    along = int(abs(max(corners, key=lambda each: each[2])[1]) > 1e-3)
    halves = [max(each[axis] for each in corners) * (1 if toward[axis] > 0 else -1) for axis in (0, 1)]

    def at(on: float, out: float, z: float | None = None) -> Corner:
        """In shares of the way from the middle to the near gable and the near eaves; on the roof unless z is given."""
        x, y = (out, on) if along else (on, out)
        return x * halves[0], y * halves[1], ridge + out * (eaves - ridge) if z is None else z

    top, plan = 1.12 * ridge, [(-0.1, 0.7), (0.3, 0.7), (0.3, 0.25), (-0.1, 0.25)]
    rim, feet = [at(*each, top) for each in plan], [at(*each) for each in plan]
    chimney = [[*rim, rim[0]], [rim[0], *feet[:3], rim[2]], [rim[1], feet[1]]]
    return chimney, [at(1, out, z) for out, z in ((-0.3, 0), (-0.3, 0.75 * eaves), (0.3, 0.75 * eaves), (0.3, 0))]


def _ring(z: float, first: int, last: int, radius: float = 0.27) -> list[Corner]:
    """Of the mug, between two bearings in steps of 20 degrees. The camera's right is at 0."""
    angles = (0.6 + radians(20 * step) for step in range(first, last + 1))
    return [(0.3 + radius * cos(each), -0.05 + radius * sin(each), z) for each in angles]


def _leg(x: float, y: float, tops: tuple[float, float, float]) -> list[list[Corner]]:
    """Its three edges that show run up to these heights, where the table's top hides them."""
    feet = [(x - 0.11, y - 0.11), (x + 0.11, y - 0.11), (x + 0.11, y + 0.11)]
    ends = [(*foot, top) for foot, top in zip(feet, tops)]
    return [[ends[0], *((*foot, 0.0) for foot in feet), ends[2]], [ends[1], (*feet[1], 0.0)]]


# What the tour's camera sees of each, in the world, with its lowest and its highest corner.
FURNITURE: dict[str, tuple[list[list[Corner]], Corner, Corner]] = {
    "table": (
        [
            [(-1.2, -0.7, 1.2), (1.2, -0.7, 1.2), (1.2, 0.7, 1.2), (-1.2, 0.7, 1.2), (-1.2, -0.7, 1.2)],
            [(-1.2, -0.7, 1.2), (-1.2, -0.7, 1), (1.2, -0.7, 1), (1.2, 0.7, 1), (1.2, 0.7, 1.2)],
            [(1.2, -0.7, 1.2), (1.2, -0.7, 1)],
            *_leg(-0.95, -0.45, (0.91, 0.91, 0.76)),
            *_leg(-0.95, 0.45, (0.3, 0.3, 0.15)),
            *_leg(0.95, -0.45, (0.91, 0.91, 0.85)),
            *_leg(0.95, 0.45, (0.62, 0.85, 0.85)),
        ],
        (-1.2, -0.7, 0),
        (1.2, 0.7, 1.2),
    ),
    "mug": (
        [_ring(1.85, 0, 18), [*_ring(1.85, 9, 9), *_ring(1.2, 9, 18), *_ring(1.85, 0, 0)], _ring(1.85, 0, 18, 0.2)],
        (0.03, -0.32, 1.2),
        (0.57, 0.22, 1.85),
    ),
    "crate": (
        [
            [(-0.1, 1.7, 0.7), (-0.1, 1.7, 1), (0.9, 1.7, 1), (0.9, 2.7, 1), (-0.1, 2.7, 1), (-0.1, 1.7, 1)],
            [(0.9, 2.7, 1), (0.9, 2.7, 0), (0.9, 1.7, 0), (0.48, 1.7, 0)],
            [(0.9, 1.7, 1), (0.9, 1.7, 0)],
        ],
        (-0.1, 1.7, 0),
        (0.9, 2.7, 1),
    ),
}


GABLE = [(470, 620), (470, 470), (560, 335), (650, 400), (650, 550), (470, 620)]
BACK = [(290, 540), (290, 390), (380, 255)]
HOUSE = [GABLE, [GABLE[0], *BACK, GABLE[2]], [BACK[1], GABLE[1]]]

BOX = [
    [(430, 620), (620, 550), (620, 430), (500, 375), (310, 445), (310, 565), (430, 620)],
    [(310, 445), (430, 500), (620, 430)],
    [(430, 500), (430, 620)],
]


def _arc(x: float, y: float, wide: float, high: float, first: int, last: int) -> list[tuple[float, float]]:
    """Of an ellipse about that centre, anticlockwise between two bearings in steps of 15 degrees."""
    return [(x + wide * cos(radians(15 * k)), y - high * sin(radians(15 * k))) for k in range(first, last + 1)]


HANDLE = [_arc(620, 490, 85, 50, -6, 6), _arc(620, 490, 62, 30, -6, 6)]  # on the box
ROOF = [BACK[1], BACK[2], GABLE[2], GABLE[1], BACK[1]]

ON_THE_HANDLE = (670, 490)  # once they are solids
ON_A_LEG = (528, 490)  # once they are solids
