"""Exact and reference answers, for γ = 1.4 and a freestream of unit density and speed."""

import csv
import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from .meshes import ROOT

GAMMA = 1.4
REFERENCE = ROOT / "tests/reference"
# The Taylor-Maccoll flow at Mach 3 over a cone of 15°: the shock's angle, and p/p∞ on the cone.
CONE_SHOCK, CONE_PRESSURE = 25.258926, 2.0905794
# Shock-expansion theory at Mach 2, for a half angle of 10°.
DIAMOND_CD = 0.07278489


def ambient(mach: float) -> float:
    return 1 / (GAMMA * mach**2)


def total_ratio(mach: float) -> float:
    """p₀/p"""
    return (1 + (GAMMA - 1) / 2 * mach**2) ** (GAMMA / (GAMMA - 1))


def normal_shock(mach: float) -> tuple[float, float]:
    """The pressure ratio, and the Mach number behind."""
    behind = math.sqrt((2 + (GAMMA - 1) * mach**2) / (2 * GAMMA * mach**2 - GAMMA + 1))
    return 1 + 2 * GAMMA / (GAMMA + 1) * (mach**2 - 1), behind


def pitot(mach: float) -> float:
    ratio, behind = normal_shock(mach)
    return ambient(mach) * ratio * total_ratio(behind)


def oblique_shock(mach: float, degrees: float) -> tuple[float, float, float]:
    """The weak shock's angle in degrees, its pressure ratio, and the Mach number behind it."""
    turn = math.radians(degrees)

    def excess_turn(angle: float) -> float:
        rise = (mach * math.sin(angle)) ** 2 - 1
        return 2 * rise / math.tan(angle) / (mach**2 * (GAMMA + math.cos(2 * angle)) + 2) - math.tan(turn)

    angle = brentq(excess_turn, math.asin(1 / mach), math.radians(64), xtol=1e-14)
    ratio, normal = normal_shock(mach * math.sin(angle))
    return math.degrees(angle), ratio, normal / math.sin(angle - turn)


def area_ratio(mach: float) -> float:
    """A/A*"""
    return ((2 + (GAMMA - 1) * mach**2) / (GAMMA + 1)) ** ((GAMMA + 1) / (2 * GAMMA - 2)) / mach


def nozzle_shock_area(exit_area: float, exit_pressure: float) -> float:
    """The area at a nozzle's normal shock. Areas are over the throat's, the pressure over the reservoir's."""

    def excess_pressure(mach: float) -> float:
        ratio, behind = normal_shock(mach)
        recovery = ratio * total_ratio(behind) / total_ratio(mach)
        leaving = brentq(lambda leaving: area_ratio(leaving) - exit_area * recovery, 1e-6, 1)
        return recovery / total_ratio(leaving) - exit_pressure

    fastest = brentq(lambda mach: area_ratio(mach) - exit_area, 1, 50)
    return area_ratio(brentq(excess_pressure, 1, fastest))


def burgers_shock(time: float) -> float:
    """x + 1 = ξ + 2ξ²t, where ξ³ + 3tξ⁴ = 1."""
    foot = brentq(lambda foot: foot**3 + 3 * time * foot**4 - 1, 0, 2, xtol=1e-14)
    return foot + 2 * foot**2 * time - 1


def burgers_hump(x: np.ndarray, time: np.ndarray) -> np.ndarray:
    """u = 2ξ², left of the shock."""
    return 2 * (2 * (x + 1) / (1 + np.sqrt(1 + 8 * time * (x + 1)))) ** 2


@dataclass(frozen=True)
class Body:
    mach: float
    standoff: float
    cd: float
    # The shock's radius at each degree from the nose.
    radii: np.ndarray


def body(case: str) -> Body:
    rows = csv.DictReader((REFERENCE / "bodies.csv").read_text().splitlines())
    row = next(row for row in rows if row["case"] == case)
    radii = np.loadtxt(REFERENCE / row["shape"], delimiter=",", skiprows=1)[:, 1]
    return Body(float(row["mach"]), float(row["standoff"]), float(row["cd"]), radii)
