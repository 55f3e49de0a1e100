"""The upper halves of blunt bodies with their noses at the origin, in boxes that hold their bow shocks."""

import math
from dataclasses import dataclass

from ..answers import pitot
from ..waves import Point, steepest_turn, tan, wave
from .sketch import Dice, Edge, Sketch, boxed, cell_size

# A flat face's bow shock is about that of a circle with its sonic point, at 45°, on the shoulder.
FLAT_RADIUS, FLAT_LEAD = 1.45, 0.43
SIZE = 0.2


@dataclass(frozen=True)
class BowShock:
    """Billig's hyperbola."""

    standoff: float
    radius: float
    asymptote: float

    def height(self, x: float) -> float:
        stretch = 1 + (x + self.standoff) * self.asymptote**2 / self.radius
        return self.radius / self.asymptote * math.sqrt(stretch**2 - 1)

    def place_of_slope(self, slope: float) -> float:
        stretch = 1 / math.sqrt(1 - (self.asymptote / slope) ** 2)
        return self.radius / self.asymptote**2 * (stretch - 1) - self.standoff


def bow_shock(mach: float, axisymmetric: bool, flat: bool, flank: float) -> BowShock:
    if axisymmetric:
        standoff, radius = 0.143 * math.exp(3.24 / mach**2), 1.143 * math.exp(0.54 / (mach - 1) ** 1.2)
    else:
        standoff, radius = 0.386 * math.exp(4.67 / mach**2), 1.386 * math.exp(1.8 / (mach - 1) ** 0.75)
    if flat:
        standoff, radius = FLAT_RADIUS * standoff + FLAT_LEAD, FLAT_RADIUS * radius
    return BowShock(standoff, radius, tan(wave(mach, flank).head))


def on_circle(center: Point, radius: float, slope: float) -> Point:
    """The point of a circle's upper front where the wall has this slope."""
    angle = math.radians(slope)
    return center[0] - radius * math.sin(angle), center[1] + radius * math.cos(angle)


def capsule(angle: float, shoulder: float) -> tuple[list[Edge], Point]:
    joint = on_circle((0.6, 0), 0.6, angle)
    dx, y = on_circle((0, 1 - shoulder), shoulder, angle)
    x = joint[0] + (y - joint[1]) / tan(angle)
    nose = [Edge("wall", (0, 0), SIZE / 2, (0.6, 0)), Edge("wall", joint, SIZE / 2)]
    return [*nose, Edge("wall", (x, y), shoulder / 2, (x - dx, 1 - shoulder))], (x - dx, 1)


def draw(dice: Dice, mach: float | None = None) -> Sketch:
    mach, axisymmetric = mach or dice.log_between(1.5, 20), dice.chance(0.5)
    shape = dice.choice(["round nose", "blunted flank", "flat face", "rounded face", "capsule"])
    name, flank, shoulder, corner_size = shape, 0.0, dice.between(0.15, 0.4), SIZE
    corner: Point
    if shape == "flat face":
        nose, corner, corner_size = [Edge("wall", (0, 0), SIZE)], (0, 1), SIZE / 2
    elif shape == "rounded face":
        name, corner, corner_size = (
            f"face with a shoulder of radius {shoulder:g}",
            (shoulder, 1),
            shoulder / 2,
        )
        arc = Edge("wall", (0, 1 - shoulder), corner_size, (shoulder, 1 - shoulder))
        nose = [Edge("wall", (0, 0), SIZE), arc]
    elif shape == "capsule":
        angle = dice.between(50, 70)
        name, (nose, corner), corner_size = f"capsule of {angle:g}°", capsule(angle, shoulder), shoulder / 2
    else:
        if shape == "blunted flank":
            # Up to this angle the gas that passed the normal shock is supersonic again on the flank.
            flank = round(dice.uniform(0.2, 0.5) * steepest_turn(mach), 1)
            name = f"round nose with a flank of {flank:g}°"
        nose, corner = [Edge("wall", (0, 0), SIZE, (1, 0))], on_circle((1, 0), 1, flank)
    shock = bow_shock(mach, axisymmetric, shape not in ("round nose", "blunted flank"), flank)
    # Behind the part of the shock that is flatter than 55°, the flow is supersonic.
    length = round(max(corner[0], shock.place_of_slope(tan(55))) + dice.uniform(1, 2), 1)
    end = (length, corner[1] + (length - corner[0]) * tan(flank))
    front, top = -round(1.6 * shock.standoff + 0.3, 1), round(1.3 * max(shock.height(length), end[1] + 1), 1)
    size = cell_size((length - front) * top, 150)
    loop = boxed([*nose, Edge("wall", corner, corner_size)], end, front, top, size, axisymmetric)
    sketch = Sketch(name, mach, axisymmetric, [loop])
    sketch.probe("nose", (0, 0), pitot(mach))
    return sketch
