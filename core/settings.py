"""Every solver parameter, declared once. The panel, the operators and the command's flags come from here."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from numbers import Integral, Real
from typing import Any, Literal, TypeAlias

from .errors import InputError

Job: TypeAlias = Literal["sketch", "wire"]
SKETCH: tuple[Job, ...] = ("sketch",)
WIRE: tuple[Job, ...] = ("wire",)
BOTH = SKETCH + WIRE
RECEDING_SCALES = {"cabinet": 0.5, "cavalier": 1.0}  # of the slanted lines, in these oblique projections
OBLIQUE = ("oblique", *RECEDING_SCALES)


@dataclass(frozen=True)
class Choice:
    """One value of a parameter. A .blend file stores a choice by its position, so new ones go last."""

    name: str
    label: str
    help: str
    jobs: tuple[Job, ...] = BOTH


HINT_KINDS = (
    Choice("prism", "Box or Prism", "One part with flat sides, which may taper or step"),
    Choice("turned", "Turned", "One part that is round about an axis: a cylinder, a cone, a vase"),
    Choice("tube", "Tube", "One tube along a path: a handle, a pipe, a rod"),
    Choice("blob", "Blob", "One rounded lump: a ball, a dome, a cushion"),
    Choice("cut", "Cut", "One hole, pocket or notch"),
    Choice("detail", "Detail", "An outline on a face, such as a window, which becomes a face of its own"),
    Choice("nothing", "Nothing", "No part of the object. Leave these strokes out"),
)


@dataclass(frozen=True)
class Parameter:
    default: Any
    label: str
    help: str
    jobs: tuple[Job, ...] = BOTH
    limits: tuple[float, float] = (0, 1)
    choices: tuple[Choice, ...] = ()
    group: str = ""  # the sub-panel; empty for the main one
    only_with: tuple[str, ...] = ()  # another parameter's name, then the values that make this one matter

    def fault(self, value: Any) -> str:
        """What the value should have been; empty where it is fine."""
        if self.choices:
            names = [choice.name for choice in self.choices]
            return "" if value in names else f"one of {', '.join(names)}"
        if isinstance(self.default, bool):
            return "" if isinstance(value, bool) else "true or false"
        whole = isinstance(self.default, int)
        low, high = self.limits
        if isinstance(value, Integral if whole else Real) and low <= float(value) <= high:
            return ""
        return f"a {'whole ' if whole else ''}number from {low} to {high}"


def _declare(*args: Any, **keywords: Any) -> Any:
    parameter = Parameter(*args, **keywords)
    return field(default=parameter.default, metadata={"parameter": parameter})


def _section(group: str, *only_with: str, usual: tuple[float, float] = (0, 1)) -> Callable[..., Any]:
    """A function that declares the parameters of one sketch method, in the sub-panel `group`."""

    def declare(default: Any, label: str, help: str, limits: tuple[float, float] = usual) -> Any:
        return _declare(default, label, help, SKETCH, limits, group=group, only_with=only_with)

    return declare


_genetic = _section("Genetic Search", "faces", "genetic")
_annealing = _section("Annealing", "faces", "annealing")
_weight = _section("Regularity Weights", "depth", "regularities", usual=(0, 100))


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Solver parameters. Raises `InputError` for a value out of range."""

    kind: str = _declare(
        "auto",
        "Kind",
        "What the lines are meant to be",
        choices=(
            Choice("auto", "Automatic", "A solid where the lines close one, else a sheet"),
            Choice("solid", "Solid", "Accept only a closed solid"),
            Choice("sheet", "Sheet", "Open borders are intended"),
            Choice("skeleton", "Skeleton", "Lift a sketch's lines into space with no faces. Make rods of a wireframe"),
        ),
    )
    hidden: str = _declare(
        "auto",
        "Hidden Side",
        "Whether you also drew the edges that are out of sight, and if not, whether to make that side up",
        SKETCH,
        choices=(
            Choice("auto", "Automatic", "Tell it from the lines"),
            Choice("drawn", "Drawn", "Every line is there, as if the object were glass"),
            Choice("infer", "Infer", "Only what you see is drawn. Complete the back"),
            Choice("leave-open", "Leave Open", "Only what you see is drawn. Make just that"),
        ),
    )
    sloppiness: float = _declare(
        0.0,
        "Sloppiness",
        "Widest gap between strokes that still meet, as a share of the drawing's size. 0 measures it",
        SKETCH,
        (0, 0.2),
    )
    tidy: float = _declare(
        1.0,
        "Straighten",
        "How readily nearly square corners, parallels and equal lengths are made exact. 0 keeps your slants",
        SKETCH,
        (0, 3),
    )
    details: str = _declare(
        "ignore",
        "Details",
        "What becomes of doors, windows and other closed outlines on a face",
        SKETCH,
        choices=(
            Choice("ignore", "Ignore", "Leave them out"),
            Choice("lay-in", "Lay In", "Make each a face of its own, squared up and flush"),
            Choice("recess", "Recess", "Make each a shallow recess"),
        ),
    )
    segments: int = _declare(32, "Segments", "Sides of a whole circle in the mesh", SKETCH, (6, 256))
    flip_depth: bool = _declare(False, "Flip Depth", "Swap near and far, to see the solid from below", SKETCH)
    gap: float = _declare(
        1e-4,
        "Gap",
        "Line ends closer than this are joined, as a share of the wireframe's size",
        WIRE,
        (0, 0.1),
    )
    join_crossings: bool = _declare(False, "Join Crossings", "Put a vertex where two lines cross", WIRE)
    faces: str = _declare(
        "auto",
        "Faces",
        "How faces are found",
        choices=(
            Choice("auto", "Automatic", "Choose the faces that give each line two"),
            Choice("projection", "Projection", "Peel loops off a projection (Zhao, Gao and Wang)", WIRE),
            Choice("genetic", "Genetic", "Breed sets of faces (Liu and Tang)", SKETCH),
            Choice("annealing", "Annealing", "Shake a set of faces ever less (Liu and Tang)", SKETCH),
            Choice("neural", "Neural", "Ask a small trained network (Wang, Zheng and Zhou)", SKETCH),
        ),
        group="Methods",
    )
    depth: str = _declare(
        "auto",
        "Depth",
        "How depth is found",
        SKETCH,
        choices=(
            Choice("auto", "Automatic", "Keep the regularities that can hold together"),
            Choice("regularities", "Regularities", "Weigh thirteen regularities (Lipson and Shpitalni)"),
            Choice("convex", "Planes", "Fit the faces' planes to three axes (Wang, Zheng and Zhou)"),
        ),
        group="Methods",
    )
    completion: str = _declare(
        "auto",
        "Completion",
        "How an object's back is inferred",
        SKETCH,
        choices=(
            Choice("auto", "Automatic", "Carve it, and where that fails search for its edges"),
            Choice("carving", "Carving", "Continue the faces to where their planes meet"),
            Choice("varley", "Edge Search", "Add the likeliest hidden edge, again and again (Varley)"),
        ),
        group="Methods",
    )
    match_neighbourhoods: bool = _declare(
        True,
        "Match Corners",
        "Edge Search rejects an edge that has material on different sides at its two ends",
        SKETCH,
        group="Methods",
        only_with=("completion", "varley"),
    )
    optimizer: str = _declare(
        "least-squares",
        "Optimizer",
        "How the Regularities method looks for the best depth",
        SKETCH,
        choices=(
            Choice("least-squares", "Least Squares", "All corners at once; much the fastest"),
            Choice("brent", "Brent", "One corner at a time"),
            Choice("conjugate-gradient", "Conjugate Gradient", "Downhill along the slope"),
            Choice("genetic", "Genetic", "Breed random solids"),
        ),
        group="Methods",
        only_with=("depth", "regularities"),
    )
    population: int = _genetic(50, "Population", "Face sets in each generation", (2, 1000))
    generations: int = _genetic(15, "Generations", "Rounds of breeding", (0, 1000))
    mutation_rate: float = _genetic(0.05, "Mutation", "Chance that a child loses each of its faces")
    crossover_rate: float = _genetic(0.9, "Crossover", "Chance that two parents mix their faces")
    start_temperature: float = _annealing(300.0, "Start Heat", "Hotter accepts worse face sets at first", (1e-3, 1e4))
    end_temperature: float = _annealing(0.001, "End Heat", "The search ends once it is this cold", (1e-6, 1e4))
    trials: int = _annealing(10, "Trials", "Changes tried at each heat", (1, 1000))
    cooling: float = _annealing(0.9, "Cooling", "Share of the heat that each step keeps", (0.01, 0.999))
    weight_planarity: float = _weight(3.0, "Flat Faces", "Faces are flat")
    weight_parallelism: float = _weight(1.0, "Parallel Lines", "Lines that look parallel are so")
    weight_verticality: float = _weight(0.01, "Upright Lines", "Upright lines lean neither toward you nor away")
    weight_isometry: float = _weight(0.05, "Even Scale", "Lines are as long in space as they look, to one scale")
    weight_corner_orthogonality: float = _weight(0.3, "Cube Corners", "Three lines that could meet squarely do")
    weight_skewed_orthogonality: float = _weight(0.5, "Square Faces", "Faces with two directions have right angles")
    weight_skewed_symmetry: float = _weight(0.2, "Mirrored Faces", "Faces that look symmetric at a slant are so")
    weight_line_orthogonality: float = _weight(0.05, "Right Angles", "Any two lines that meet do so squarely")
    weight_angle_spread: float = _weight(0.05, "Even Angles", "All angles between lines are alike")
    weight_face_perpendicularity: float = _weight(0.05, "Square Folds", "Faces that meet do so squarely")
    weight_prismatic_faces: float = _weight(1.0, "Extruded Faces", "A face between parallel curves is an extrusion")
    weight_collinearity: float = _weight(0.3, "Lines in a Row", "Lines that look in line are so")
    weight_skewed_chains: float = _weight(0.5, "Flat Chains", "Zigzags and symmetric runs of lines are flat")
    projection: str = _declare(
        "auto",
        "Projection",
        "How the sketch was drawn",
        SKETCH,
        choices=(
            Choice("auto", "Automatic", "Tell it from the lines"),
            Choice("orthographic", "Orthographic", "Parallel lines, no face seen square on; isometric too"),
            Choice("oblique", "Oblique", "A true front with slanted sides, as cabinet or cavalier"),
            Choice("cabinet", "Cabinet", "Oblique, with the slanted lines drawn at half length"),
            Choice("cavalier", "Cavalier", "Oblique, with the slanted lines drawn at full length"),
            Choice("perspective", "Perspective", "Lines that meet in one, two or three vanishing points"),
        ),
    )
    parts: str = _declare(
        "joined",
        "Parts",
        "What becomes of a thing that is made of several parts",
        SKETCH,
        choices=(
            Choice("joined", "Joined", "One closed body"),
            Choice("separate", "Separate", "Each part is a closed object of its own"),
        ),
    )
    shape: str = _declare(
        "auto",
        "Shape",
        "What a flat outline becomes. Any but Automatic takes every drawing for flat",
        SKETCH,
        choices=(
            Choice("auto", "Automatic", "The likeliest, with the others as further readings"),
            Choice("extrude", "Extrude", "A slab with the outline's holes, corners and arcs"),
            Choice("revolve", "Revolve", "Turn a symmetric outline, or half of one, about its axis"),
            Choice("inflate", "Inflate", "A smooth body of even quads, fit to sculpt"),
            Choice("tube", "Tube", "Follow the strokes, and join them where they meet"),
        ),
    )
    thickness: float = _declare(
        0.0, "Thickness", "Depth of an extruded outline, or diameter of a tube or rod. 0 is automatic", BOTH, (0, 1e9)
    )
    colours: bool = _declare(
        False, "Colours", "Give each face the colour of the fill over it, or else of its part's strokes", SKETCH
    )
    density: int = _declare(
        0, "Density", "Quads along each side of a cell, in a curve network or a loft. 0 is automatic", WIRE, (0, 64)
    )
    seed: int = _declare(
        0, "Seed", "Another number makes the random searches take other paths", SKETCH, (0, 2**31 - 1), group="Methods"
    )

    def __post_init__(self) -> None:
        for name, parameter in PARAMETERS.items():
            value = getattr(self, name)
            if wanted := parameter.fault(value):
                raise InputError(f"{name} must be {wanted}, not {value!r}")


PARAMETERS: dict[str, Parameter] = {each.name: each.metadata["parameter"] for each in fields(Settings)}


def for_job(settings: Settings, job: Job) -> tuple[Settings, list[str]]:
    """The settings with the default for each choice that the job lacks, and a sentence on each such change.

    A batch may mix both jobs.
    """
    notes = []
    for name, parameter in PARAMETERS.items():
        if any(each.name == getattr(settings, name) and job not in each.jobs for each in parameter.choices):
            notes.append(f"Used {name} '{parameter.default}', as '{getattr(settings, name)}' is not for a {job} input")
            settings = replace(settings, **{name: parameter.default})
    return settings, notes
