"""Derivatives against theory and against differences, and the examples of optimization."""

import math
import statistics
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from . import answers, gallery
from .lab import Job, Lab
from .meshes import FLOWS
from .report import Report
from .trials import over_estimate

# A case, what is varied and its value, and the goal.
DIFFERENCES = {
    "transonic": (Job("naca0012"), "aoa", 1.5, "cd"),
    "laminar heating": (Job(FLOWS / "viscous/cylinder-m5.yaml"), "mach", 5, "nose.ch"),
    "turbulent": (Job(FLOWS / "turbulent/plate-m3.yaml"), "reynolds", 2e7, "cd"),
    "hot air": (Job(FLOWS / "hot-air/cylinder-5kms.yaml"), "freestream.velocity", 5000, "cd"),
    "3D": (Job(FLOWS / "3d/cone-m3.yaml").set(order=2), "mach", 3, "cd"),
}
STEP = 5e-3


def profile(lab: Lab, name: str, x: np.ndarray, r: np.ndarray) -> Path:
    path = lab.work / f"{name}.csv"
    np.savetxt(path, np.column_stack([x, r]), delimiter=",", header="x,r", comments="")
    return path


def cone_drag(mach: float, degrees: float) -> float:
    return 2 * answers.ambient(mach) * (answers.cone(mach, degrees)[1] - 1)


def wedge_drag(mach: float) -> float:
    """That of the example, whose half angle is 10°."""
    return 2 * answers.ambient(mach) * (answers.oblique_shock(mach, 10)[1] - 1) * math.tan(math.radians(10))


def slope(function: Callable[[float], float], at: float) -> float:
    return (function(at + 1e-4) - function(at - 1e-4)) / 2e-4


def exact(lab: Lab, report: Report) -> None:
    """Random cones, wedges and spheres at 1e-3, against Taylor and Maccoll, oblique shocks and Rayleigh."""
    random, flows = np.random.default_rng(31), list[tuple[Job, str, float]]()
    for index in range(8):
        mach, degrees = round(random.uniform(2, 6), 2), round(random.uniform(6, 20), 1)
        tip = profile(lab, f"cone-{index}", np.array([0, 1]), np.array([0, math.tan(math.radians(degrees))]))
        flows += [
            (Job(tip).set(mach=mach), "cd.mach", slope(partial(cone_drag, degrees=degrees), mach)),
            (Job("wedge").set(mach=mach), "cd.mach", slope(wedge_drag, mach)),
            (Job("sphere").set(mach=mach), "nose.mach", slope(answers.pitot, mach)),
        ]
    runs = lab.run_all(job.set(gradients="[mach]", align__tolerance="1.0e-3") for job, _, _ in flows)
    ratios = [
        over_estimate(abs(run[f"gradients.{key}"] - value), run[f"gradient_error_estimates.{key}"])
        for run, (_, key, value) in zip(runs, flows, strict=True)
    ]
    report.at_least(
        f"share of {len(ratios)} within their estimate", float(np.mean(np.array(ratios) <= 1)), 0.95
    )
    report.at_most("error over estimate: median", statistics.median(ratios), 1)
    report.at_most("error over estimate: largest", max(ratios), 2)


def differences(lab: Lab, report: Report) -> None:
    """Against central differences on a first mesh. A tight tolerance converges the viscosity."""
    for name, (job, key, value, goal) in DIFFERENCES.items():
        first = job.rounds(0).set(align__tolerance="1.0e-8")
        run = lab.run(first.set(gradients=f"[{key}]"))
        again = replace(first, command=("solve", f"--start-from={run.last['directory']}"))
        ahead, back = lab.run_all(again.set(**{key: value * (1 + step)}) for step in (STEP, -STEP))
        change = ahead.last["goals"][goal]["value"] - back.last["goals"][goal]["value"]
        found = run.last["gradients"][goal][key]
        report.relative(f"{name}: {goal} by {key}", found, change / (2 * STEP * value), 5e-3)


def cost(lab: Lab, report: Report) -> None:
    """The example `airfoil` at a fixed angle, with 20 derivatives and without."""
    names = [f"{side}{n}" for side in ("upper", "lower") for n in range(1, 11)]
    loose = Job("airfoil", cpu_limit=600).set(trim="null")
    for label, job in {"cl to 3e-3": loose, "cl to 1e-4": loose.set(align__goals="null")}.items():
        plain, full = lab.run_all([job, job.set(gradients=f"[{', '.join(names)}]")])
        is_met = plain["tolerance_met"] == full["tolerance_met"] == 1
        report.check(f"{label}: both meet their tolerance", full.outcome(), "yes", is_met)
        report.at_most(
            f"{label}: 20 derivatives, over a plain solve", full.cpu_seconds / plain.cpu_seconds, 1.3
        )


def optimization(lab: Lab, report: Report) -> None:
    """The examples `nose` and `airfoil`. The nose is held against the classic ones of its fineness."""
    nose, airfoil = lab.run_all(gallery.job(name) for name in ("nose", "airfoil"))
    x = 1.5 * (1 - np.cos(np.linspace(0, np.pi, 81)))
    radius = (0.5**2 + 3**2) / (2 * 0.5)
    classic = {
        "cone": x / 6,
        "ogive": np.sqrt(radius**2 - (3 - x) ** 2) + 0.5 - radius,
        "¾-power body": 0.5 * (x / 3) ** 0.75,
    }
    for index, (name, r) in enumerate(classic.items()):
        run = lab.run(Job(profile(lab, f"nose-{index}", x, r)).set(mach=3, align__goals="{cd: 1.0e-4}"))
        report.at_most(f"the nose's cd, against the {name}'s", nose["forces.cd"], run["forces.cd"])
    first = lab.run(Job("airfoil"))
    report.at_least(
        "share of the airfoil's drag that is cut", 1 - airfoil["forces.cd"] / first["forces.cd"], 0.85
    )
    report.at_most("the airfoil's CPU seconds", airfoil.cpu_seconds, 600)
