"""Drawing tubes with a depth buffer, so that the 3D view needs no OpenGL.

The buffers are [y, x]: the `depths`, which grow towards the eye, the `lights` that fall there, and
the `owners` of what is seen, or -1.
"""

import numpy as np

from msaview.kernels.compiler import F32, I32, F32x2, F64x2, I32x2, helper, kernel


@helper
def _fill(
    seen: F32x2, a: int, b: int, c: int, owner: int, depths: F32x2, lights: F32x2, owners: I32x2
) -> None:
    """A triangle of rows of `seen`, which are x, y, depth and light; unless it faces away."""
    ax, ay, bx, by, cx, cy = seen[a, 0], seen[a, 1], seen[b, 0], seen[b, 1], seen[c, 0], seen[c, 1]
    area = (bx - ax) * (cy - ay) - (by - ay) * (cx - ax)
    if not area < 0:
        return
    left, right = max(0, int(min(ax, bx, cx) + 1)), min(depths.shape[1], int(max(ax, bx, cx) + 1))
    top, bottom = max(0, int(min(ay, by, cy) + 1)), min(depths.shape[0], int(max(ay, by, cy) + 1))
    share = 1 / area
    for y in range(top, bottom):
        for x in range(left, right):
            v = ((x - ax) * (cy - ay) - (y - ay) * (cx - ax)) * share
            w = ((bx - ax) * (y - ay) - (by - ay) * (x - ax)) * share
            if v >= -1e-4 and w >= -1e-4 and v + w <= 1.0001:
                depth = (1 - v - w) * seen[a, 2] + v * seen[b, 2] + w * seen[c, 2]
                if depth > depths[y, x]:
                    depths[y, x], owners[y, x] = depth, owner
                    lights[y, x] = (1 - v - w) * seen[a, 3] + v * seen[b, 3] + w * seen[c, 3]


@kernel
def draw_tubes(
    corners: F32x2,
    residues: I32,
    first: int,
    view: F64x2,
    lamp: F32,
    depths: F32x2,
    lights: F32x2,
    owners: I32x2,
) -> None:
    """A mesh as `structures.cartoon` makes it, whose residues are numbered from `first`.

    `view` is [4, 3], and takes (x, y, z, 1) to a pixel and a depth. `lamp` points to the light.
    """
    seen, sides = np.empty((len(corners), 4), np.float32), len(corners) // len(residues)
    for at in range(len(corners)):
        own = corners[at]
        for axis in range(3):
            turned = own[0] * view[0, axis] + own[1] * view[1, axis] + own[2] * view[2, axis]
            seen[at, axis] = turned + view[3, axis]
        seen[at, 3] = own[3] * lamp[0] + own[4] * lamp[1] + own[5] * lamp[2]
    for ring in range(len(residues)):
        if residues[ring] >= 0:
            for side in range(sides):
                a, b = ring * sides + side, ring * sides + (side + 1 if side + 1 < sides else 0)
                _fill(seen, a, b, b + sides, first + residues[ring], depths, lights, owners)
                _fill(seen, a, b + sides, a + sides, first + residues[ring], depths, lights, owners)


@kernel
def shade(
    depths: F32x2,
    lights: F32x2,
    owners: I32x2,
    inks: F32x2,
    ground: F32,
    far: float,
    near: float,
    rim: int,
    pixels: I32x2,
) -> None:
    """Into 0xffRRGGBB. `inks[owner]` is red, green, blue and how solid it is.

    What is `far` fades into the `ground`, and the `rim` of what lies before something is dark.
    """
    height, width = depths.shape
    for y in range(height):
        for x in range(width):
            owner, packed = owners[y, x], -1
            if owner < 0:
                pixels[y, x] = (
                    -1 << 24 | int(ground[0]) << 16 | int(ground[1]) << 8 | int(ground[2])
                )
                continue
            depth, light = depths[y, x], max(0.0, lights[y, x])
            behind = min(
                depths[max(y - rim, 0), x], depths[min(y + rim, height - 1), x],
                depths[y, max(x - rim, 0)], depths[y, min(x + rim, width - 1)],
            )  # fmt: skip
            gloss = light * light * light * light
            bright, gloss = 0.55 + 0.47 * light, 45 * gloss * gloss * gloss
            if depth - behind > 1.6:
                bright, gloss = 0.62 * bright, 0.0
            clear = inks[owner, 3] * (
                0.42 + 0.58 * min(1.0, max(0.0, (depth - far) / (near - far)))
            )
            for part in range(3):
                lit = min(255.0, inks[owner, part] * bright + gloss)
                packed = packed << 8 | int(ground[part] + clear * (lit - ground[part]))
            pixels[y, x] = packed
