"""Blunt bodies on their way into the atmosphere, in air that reacts at finite rates."""

from collections.abc import Callable

import numpy as np

from . import blunt
from .sketch import Dice, Sketch

# The standard atmosphere's speed of sound in m/s, by the altitude in km.
SOUND = {30: 301.7, 40: 317.2, 50: 329.8, 60: 315.1, 70: 297.1, 75: 289.4}


def draw(dice: Dice) -> Sketch:
    speed, altitude = dice.between(3, 9), dice.between(30, 75)
    sketch = blunt.draw(
        dice, round(1e3 * speed / float(np.interp(altitude, list(SOUND), list(SOUND.values()))), 2)
    )
    unit, is_catalytic, radiates = dice.choice(["ft", "m"]), dice.chance(0.5), dice.chance(0.5)
    heat = {"emissivity": 0.85} if radiates else {"temperature": dice.randint(300, 1500)}
    sketch.keys |= {
        "gas": "reacting-air",
        "freestream": {"altitude": 1e3 * altitude},
        "length_unit": unit,
        "equations": "navier-stokes",
        "turbulence": "none",
        "order": 3,
        "boundaries": {"wall": {"type": "no-slip-wall", "catalytic": is_catalytic, **heat}},
    }
    sketch.align |= {"wall_tolerance": 0.03}
    wall = ("catalytic" if is_catalytic else "inert") + " and radiating" * radiates
    sketch.description += f" of 1 {unit}, {speed:g} km/s at {altitude:g} km, {wall}"
    sketch.answers = {}
    return sketch


FAMILIES: dict[str, Callable[[Dice], Sketch]] = {"blunt": draw}
