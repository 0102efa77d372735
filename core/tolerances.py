"""Tolerances that several stages share. Lengths are shares of the input's diameter."""

# Points closer than this are one point, even in single precision.
SAME_POINT = 2e-7

ON_SURFACE = 2e-5  # how far a vertex may be from its face's surface
NEAR_SURFACE = 5e-4  # the looser limit, for where ON_SURFACE closes nothing

# Input thinner than this is a drawing, not a wireframe.
FLAT_INPUT = 1e-4

EXACT_NOISE = 2e-6  # the error assumed in the junctions of an exact drawing
HAND_NOISE = 5e-3  # the error assumed in the junctions of a steady hand's drawing

# The roughness that exact lines are given, since a mesh has chords where they have arcs.
RULED = 0.002

# Axes are plain to see where each two of them make at least as many corners as in a box.
BOX_SUPPORT = 8

# By Euler's formula, about six edges at most meet at a surface's average vertex.
DENSEST_SURFACE = 6.4

SQUARE_ON = 0.99863  # the cosine of 3 degrees: a direction that is nearer than this to an axis runs along it

NUDGE = 1e-6  # the step of a finite difference
