"""OpenFOAM's rhoCentralFoam, an explicit finite-volume solver, on the forward step at Mach 3."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from .packages import install
from .timing import child_cpu_seconds

# The gas has p = T = 1 and a sound speed of 1, so ρ = 1.4 and ρv² = 12.6.
PRESSURE_UNIT = 12.6
CONTROL = """
startFrom startTime; startTime 0; stopAt endTime; endTime 4; deltaT 1e-3;
writeControl adjustableRunTime; writeInterval 4; writePrecision 10;
adjustTimeStep yes; maxCo 0.3; maxDeltaT 1;"""
SCHEMES = """
fluxScheme Kurganov;
ddtSchemes { default Euler; }
gradSchemes { default Gauss linear; }
divSchemes { default none; div(tauMC) Gauss linear; }
laplacianSchemes { default Gauss linear corrected; }
snGradSchemes { default corrected; }
interpolationSchemes {
    default linear; reconstruct(rho) vanLeer; reconstruct(U) vanLeerV; reconstruct(T) vanLeer;
}"""
GAS = """
thermoType {
    type hePsiThermo; mixture pureMixture; transport const; thermo hConst;
    equationOfState perfectGas; specie specie; energy sensibleInternalEnergy;
}
mixture { specie { molWeight 11640.26; } thermodynamics { Cp 2.5; Hf 0; } transport { mu 0; Pr 1; } }"""


def blocks(n: int) -> str:
    """n cells to a unit length. The first block lies ahead of the step."""
    corners = [(0, 0), (0.6, 0), (0.6, 0.2), (0, 0.2), (3, 0.2), (0, 1), (0.6, 1), (3, 1)]
    vertices = " ".join(f"({x} {y} {z})" for z in (0, 1) for x, y in corners)
    ahead, behind, low, high = (round(length * n) for length in (0.6, 2.4, 0.2, 0.8))

    def block(base: list[int], across: int, up: int) -> str:
        listed = " ".join(str(corner + shift) for shift in (0, 8) for corner in base)
        return f"hex ({listed}) ({across} {up} 1) simpleGrading (1 1 1)"

    def patch(name: str, kind: str, *edges: tuple[int, int]) -> str:
        faces = " ".join(f"({a} {b} {b + 8} {a + 8})" for a, b in edges)
        return f"{name} {{ type {kind}; faces ({faces}); }}"

    return f"""
vertices ({vertices});
blocks ({block([0, 1, 2, 3], ahead, low)} {block([3, 2, 6, 5], ahead, high)}
    {block([2, 4, 7, 6], behind, high)});
boundary (
    {patch("wall", "wall", (0, 1), (1, 2), (2, 4), (7, 6), (6, 5))}
    {patch("outflow", "patch", (4, 7))}
    {patch("inflow", "patch", (5, 3), (3, 0))}
);"""


def uniform_field(dimensions: str, value: str, wall: str) -> str:
    return f"""
dimensions [{dimensions} 0 0 0];
internalField uniform {value};
boundaryField {{
    wall {{ type {wall}; }}
    outflow {{ type zeroGradient; }}
    inflow {{ type fixedValue; value uniform {value}; }}
    defaultFaces {{ type empty; }}
}}"""


def write_case(case: Path, n: int) -> None:
    files = {
        "system/blockMeshDict": blocks(n),
        "system/controlDict": CONTROL,
        "system/fvSchemes": SCHEMES,
        "system/fvSolution": 'solvers { "(rho|rhoU|rhoE)" { solver diagonal; } }',
        "constant/turbulenceProperties": "simulationType laminar;",
        "constant/thermophysicalProperties": GAS,
        "0/p": uniform_field("1 -1 -2 0", "1", "zeroGradient"),
        "0/T": uniform_field("0 0 0 1", "1", "zeroGradient"),
        "0/U": uniform_field("0 1 -1 0", "(3 0 0)", "slip"),
    }
    classes = {"0/p": "volScalarField", "0/T": "volScalarField", "0/U": "volVectorField"}
    for name, body in files.items():
        path, kind = case / name, classes.get(name, "dictionary")
        path.parent.mkdir(exist_ok=True)
        path.write_text(
            f"FoamFile {{ version 2.0; format ascii; class {kind}; object {path.name}; }}\n{body}\n"
        )


def forward_step(n: int) -> tuple[float, float]:
    """The pressure in the cell at the step's foot, and the CPU seconds without meshing."""
    if not shutil.which("rhoCentralFoam"):
        install("need_packages", "openfoam")
    environment = {"WM_PROJECT_DIR": "/usr/share/openfoam", **os.environ}
    with tempfile.TemporaryDirectory() as scratch:
        case = Path(scratch)
        write_case(case, n)
        for program in ("blockMesh", "rhoCentralFoam"):
            before = child_cpu_seconds()
            done = subprocess.run([program], cwd=case, env=environment, capture_output=True, text=True)
            if done.returncode:
                raise RuntimeError(f"{program} failed:\n{done.stdout[-800:]}{done.stderr[-800:]}")
        values = (case / "4/p").read_text().split("(")[1].split(")")[0].split()
        return float(values[round(0.6 * n) - 1]) / PRESSURE_UNIT, child_cpu_seconds() - before
