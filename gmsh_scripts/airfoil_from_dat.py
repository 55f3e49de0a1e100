"""Turns an airfoil's coordinates, in Selig's or Lednicer's format, into a Gmsh script of unit chord."""

import argparse
import bisect
import cmath
import itertools
import math
import sys
from collections.abc import Callable
from pathlib import Path

# Intervals per side. Gmsh's splines ignore how points are spaced, so they get many, smoothly spaced.
INTERVALS = 200
FEWEST_POINTS = 9
# The widest trailing edge that is closed, in chords.
WIDEST_GAP = 0.05


def read_points(text: str) -> list[complex]:
    """Each line `x y` as x + iy. Other text is allowed before the first point and after the last."""
    points: list[complex] = []
    stray = None
    for number, line in enumerate(text.splitlines(), 1):
        words = line.split("#")[0].replace(",", " ").split()
        try:
            x, y = (float(word.lower().replace("d", "e")) for word in words)
        except ValueError:
            stray = stray or (number if words and points else None)
            continue
        if stray or not (abs(x) < 1e30 and abs(y) < 1e30):
            raise ValueError(f"line {stray or number}: this is not a point; give two finite numbers, x and y")
        points.append(complex(x, y))
    return points


def outline(points: list[complex]) -> list[complex]:
    """The points from the trailing edge over the upper side to the nose, and back."""
    # Lednicer's format opens with the number of points on each side, and lists both from the nose.
    if points and all(count >= 2 and count.is_integer() for count in (points[0].real, points[0].imag)):
        upper, lower = int(points[0].real), int(points[0].imag)
        if upper + lower == len(points) - 1:
            points = points[upper:0:-1] + points[upper + 1 :]
        elif abs(points[0] - points[-1]) > abs(points[0]) / 2:
            raise ValueError(
                f"it announces {upper} + {lower} points and has {len(points) - 1}; correct that line"
            )
    points = [point for point, _ in itertools.groupby(points)]
    if len(points) < FEWEST_POINTS:
        raise ValueError(f"it has {len(points)} points; give at least {FEWEST_POINTS}, one `x y` per line")
    area = sum((a.conjugate() * b).imag for a, b in itertools.pairwise([*points, points[0]]))
    return points if area > 0 else points[::-1]


def spline(knots: list[float], points: list[complex]) -> Callable[[float], complex]:
    """The natural cubic spline through the points."""
    widths = [b - a for a, b in itertools.pairwise(knots)]
    slopes = [(b - a) / width for (a, b), width in zip(itertools.pairwise(points), widths, strict=True)]
    # Thomas's algorithm for the second derivatives.
    factors, bends = [0.0] * len(points), [0j] * len(points)
    for i in range(1, len(widths)):
        pivot = 2 * (widths[i - 1] + widths[i]) - widths[i - 1] * factors[i - 1]
        factors[i] = widths[i] / pivot
        bends[i] = (6 * (slopes[i] - slopes[i - 1]) - widths[i - 1] * bends[i - 1]) / pivot
    for i in reversed(range(1, len(widths))):
        bends[i] -= factors[i] * bends[i + 1]

    def at(place: float) -> complex:
        i = min(max(bisect.bisect(knots, place), 1), len(widths)) - 1
        b = (place - knots[i]) / widths[i]
        a = 1 - b
        curving = ((a**3 - a) * bends[i] + (b**3 - b) * bends[i + 1]) * widths[i] ** 2 / 6
        return a * points[i] + b * points[i + 1] + curving

    return at


def sides(points: list[complex]) -> tuple[list[complex], list[complex]]:
    """The upper and the lower side from the nose, which moves to the origin, scaled to unit chord."""
    tail = (points[0] + points[-1]) / 2
    nose = max(range(len(points)), key=lambda index: abs(points[index] - tail))
    chord = tail - points[nose]
    if abs(points[0] - points[-1]) > WIDEST_GAP * abs(chord) or abs(cmath.phase(chord)) > math.pi / 4:
        raise ValueError("its ends do not meet at a trailing edge on the right; list the points from there")
    points = [(point - points[nose]) / abs(chord) for point in points]
    # Knots spaced by the root of the distance keep a coarse nose from overshooting.
    knots = [0.0, *itertools.accumulate(abs(b - a) ** 0.5 for a, b in itertools.pairwise(points))]
    if len(set(knots)) < len(knots):
        raise ValueError("two of its points differ only by round-off; remove one of them")
    curve, shares = spline(knots, points), [i / INTERVALS for i in range(INTERVALS + 1)]
    upper, lower = (
        [curve(knots[nose] + share * (knots[end] - knots[nose])) for share in shares] for end in (0, -1)
    )
    return upper, lower


def script(upper: list[complex], lower: list[complex]) -> str:
    tail = (upper[-1] + lower[-1]) / 2
    points = {1: 0j, 2: tail}
    for first, side in ((1000, upper), (2000, lower)):
        # Shearing each side closes an open trailing edge, and leaves no kink.
        shear = (tail - side[-1]) / side[-1].real
        points |= {first + i: side[i] + shear * side[i].real for i in range(1, INTERVALS)}
    lines = ["// An airfoil of unit chord, written by airfoil_from_dat.py.", f"n = {INTERVALS};"]
    lines += [f"Point({tag}) = {{{point.real:.12g}, {point.imag:.12g}, 0}};" for tag, point in points.items()]
    return "\n".join([*lines, Path(__file__).with_name("airfoil_domain.geo").read_text()])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("dat", type=Path, help="the coordinates")
    parser.add_argument("geo", type=Path, help="the script to write, which must not exist")
    arguments = parser.parse_args()
    try:
        upper, lower = sides(outline(read_points(arguments.dat.read_text("utf-8-sig", errors="replace"))))
        text = script(upper, lower)
        with arguments.geo.open("x") as file:
            file.write(text)
    except ValueError as error:
        sys.exit(f"error: {arguments.dat}: {error}")
    except FileExistsError:
        sys.exit(f"error: {arguments.geo}: it exists; move it away, or choose another name")
    except OSError as error:
        sys.exit(f"error: {error.filename}: {error.strerror}; check the path")
    if (gap := abs(upper[-1] - lower[-1])) > 1e-9:
        print(f"closed a trailing edge that was {gap:.2%} of the chord thick", file=sys.stderr)


if __name__ == "__main__":
    main()
