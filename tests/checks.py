"""Measurements of meshes that share no code with the product."""

from collections import Counter

import numpy as np


def ring(loop):
    return list(zip(loop, [*loop[1:], loop[0]]))


def is_closed(polygons):
    sides = Counter(side for polygon in polygons for side in ring(polygon))
    simple = all(len(set(polygon)) == len(polygon) for polygon in polygons)
    return bool(sides) and simple and all(count == 1 == sides[b, a] for (a, b), count in sides.items())


def area_vector(corners):
    offsets = np.asarray(corners) - np.mean(corners, axis=0)
    return np.cross(offsets, np.roll(offsets, -1, axis=0)).sum(axis=0) / 2


def volume(vertices, polygons):
    """Negative where the polygons face inward."""
    points = np.asarray(vertices) - np.mean(vertices, axis=0)
    return sum(area_vector(points[list(each)]) @ points[list(each)].mean(axis=0) for each in polygons) / 3


def solid_volume(reading):
    assert reading.closed and is_closed(reading.polygons)
    return volume(reading.vertices, reading.polygons)


def area(reading):
    return sum(np.linalg.norm(area_vector(reading.vertices[list(each)])) for each in reading.polygons)


def corner_cosines(reading):
    found = []
    for loop in (loop for face in reading.faces for loop in face.loops):
        steps = np.diff(reading.vertices[[*loop, loop[0]]], axis=0)
        steps /= np.linalg.norm(steps, axis=1, keepdims=True)
        found += list((steps * np.roll(steps, 1, axis=0)).sum(axis=1))
    return np.array(found)


def worst_warp(reading):
    """The largest distance of a corner from its face's plane, as a share of the diagonal."""
    spots = (reading.vertices[face.vertices()] for face in reading.faces)
    centred = [each - each.mean(axis=0) for each in spots]
    worst = max(np.abs(each @ np.linalg.svd(each)[2][2]).max() for each in centred)
    return worst / np.linalg.norm(np.ptp(reading.vertices, axis=0))


def codes(result):
    return {message.code for message in result.messages}


def message(result, code):
    return next(each for each in result.messages if each.code == code)


def shuffled(points, edges, seed):
    """The same graph with its points, edges and edge directions in another order."""
    random = np.random.default_rng(seed)
    order = random.permutation(len(points))
    return points[order], random.permuted(random.permutation(np.argsort(order)[edges]), axis=1)
