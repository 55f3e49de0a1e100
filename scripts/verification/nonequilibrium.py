"""A reacting gas against its two limits, and against shock-tunnel measurements."""

from .lab import Job, Lab, Run
from .meshes import FLOWS, Recipe
from .report import Report

NONAKA, HEG = (
    Job(FLOWS / f"reacting/{name}.yaml", cpu_limit=900) for name in ("nonaka-sphere", "heg-cylinder")
)
RADIUS = 7


def standoff(run: Run) -> float:
    """Over the radius."""
    x, _ = min(run.shocks()[0], key=lambda point: point[1])
    return float(-x / RADIUS - 1)


def scaled(factor: float) -> Job:
    return NONAKA.set(gas=f"{{reacting: {{N2: 0.79, O2: 0.21}}, rate_factor: {factor:e}}}")


def study(lab: Lab, report: Report) -> None:
    """Nonaka's sphere at 3.49 km/s, also with the rates scaled by a million, and the HEG cylinder."""
    finer = Job(
        NONAKA.case,
        Recipe(FLOWS / "reacting/nonaka-sphere.geo", extra="Mesh.MeshSizeFactor = 0.6;"),
        cpu_limit=900,
    )
    walls = [HEG.set(boundaries__wall__catalytic=flag) for flag in ("false", "true")]
    limits = [scaled(1e6), NONAKA.set(gas="equilibrium-air"), scaled(1e-6), NONAKA.set(gas="perfect")]
    first, second, inert, catalytic, *ends = lab.run_all([NONAKA, finer, *walls, *limits])
    for label, ours, other in [
        ("quick, against equilibrium", ends[0], ends[1]),
        ("slow, against frozen", ends[2], ends[3]),
    ]:
        for goal, error in [
            ("forces.cd", "error_estimate.cd"),
            ("probes.nose.pressure", "probe_error_estimates.nose"),
        ]:
            report.absolute(f"{label}: {goal}", ours[goal], other[goal], ours[error] + other[error])
        report.relative(f"{label}: standoff", standoff(ours), standoff(other), 0.01)
    report.between("Nonaka: standoff over radius", standoff(first), 0.101, 0.116, paper=0.113)
    report.relative("– from a finer first mesh", standoff(second), standoff(first), 0.01)
    fluxes = [run["si.probes.nose.heat_flux"] / 1e6 for run in (inert, catalytic)]
    for label, run, flux in zip(("inert", "catalytic"), (inert, catalytic), fluxes, strict=True):
        share = run["wall_error_estimates.nose.ch"] / run["probes.nose.ch"]
        report.check(f"HEG, {label}: MW/m²", f"{flux:.3f} ± {100 * share:.2f}%", "to 2%", share < 0.02)
    report.check(
        "– the measurement", 7.4, "between them, or within 10%", 0.9 * fluxes[0] < 7.4 < 1.1 * fluxes[1]
    )
