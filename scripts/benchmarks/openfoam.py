"""OpenFOAM's rhoCentralFoam on the Mach 3 cylinder: half the domain, a structured mesh, local time steps."""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from verification import answers
from verification.meshes import ROOT

SNAPSHOTS = 24
# The gas has p = T = 1 and a sound speed of 1, so ρ = 1.4 and ½ρv² = 6.3.
DYNAMIC_PRESSURE = 6.3

SCHEMES = """
fluxScheme Kurganov;
ddtSchemes { default localEuler; }
gradSchemes { default Gauss linear; }
divSchemes { default none; div(tauMC) Gauss linear; }
laplacianSchemes { default Gauss linear corrected; }
snGradSchemes { default corrected; }
interpolationSchemes {
    default linear; reconstruct(rho) Minmod; reconstruct(U) MinmodV; reconstruct(T) Minmod;
}"""
GAS = """
thermoType {
    type hePsiThermo; mixture pureMixture; transport const; thermo hConst;
    equationOfState perfectGas; specie specie; energy sensibleInternalEnergy;
}
mixture { specie { molWeight 11640.26; } thermodynamics { Cp 2.5; Hf 0; } transport { mu 0; Pr 1; } }"""


def block(cells: int) -> str:
    """One block between the unit circle and the ellipse of cases/cylinder.geo."""
    ahead, across, middle = 2.4, 4.7, 0.5**0.5
    corners = [(-1, 0), (0, 1), (0, across), (-ahead, 0)]
    vertices = " ".join(f"({x} {y} {z})" for z in (0, 1) for x, y in corners)
    angles, edges = np.linspace(0, np.pi / 2, 400)[1:-1], ""
    for z in (0, 1):
        ellipse = " ".join(f"({-ahead * np.cos(angle)} {across * np.sin(angle)} {z})" for angle in angles)
        edges += f"arc {4 * z} {4 * z + 1} ({-middle} {middle} {z})\n"
        edges += f"polyLine {4 * z + 3} {4 * z + 2} ({ellipse})\n"
    return f"""
vertices ({vertices});
edges ({edges});
blocks (hex (0 1 2 3 4 5 6 7) ({cells} {cells} 1) simpleGrading (1 1 1));
boundary (
    wall {{ type wall; faces ((0 1 5 4)); }}
    outflow {{ type patch; faces ((1 2 6 5)); }}
    inflow {{ type patch; faces ((2 3 7 6)); }}
    symmetry {{ type symmetryPlane; faces ((3 0 4 7)); }}
);"""


def control(steps: int, interval: int) -> str:
    return f"""
startFrom startTime; startTime 0; stopAt endTime; endTime {steps}; deltaT 1;
writeControl timeStep; writeInterval {interval}; writePrecision 10;
maxCo 0.3; maxDeltaT 1; rDeltaTSmoothingCoeff 0.1;"""


def uniform_field(dimensions: str, value: str, wall: str) -> str:
    return f"""
dimensions [{dimensions} 0 0 0];
internalField uniform {value};
boundaryField {{
    wall {{ type {wall}; }}
    outflow {{ type zeroGradient; }}
    inflow {{ type fixedValue; value uniform {value}; }}
    symmetry {{ type symmetryPlane; }}
    defaultFaces {{ type empty; }}
}}"""


def write_case(case: Path, cells: int, steps: int, interval: int) -> None:
    files = {
        "system/blockMeshDict": block(cells),
        "system/controlDict": control(steps, interval),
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


def drag_error(pressure_file: Path, cells: int) -> float:
    """The signed relative error of cd. The first cells are those along the wall, at equal angles."""
    values = pressure_file.read_text().split("(")[1].split(")")[0].split()
    cp = (np.array(values[:cells], float) - 1) / DYNAMIC_PRESSURE
    return cp @ np.diff(np.sin(np.linspace(0, np.pi / 2, cells + 1))) / answers.body("cylinder-m3").cd - 1


def history(cells: int, steps: int) -> list[tuple[float, float]]:
    """The solver's own count of CPU seconds, without meshing, and the error of cd at each snapshot."""
    if not shutil.which("rhoCentralFoam"):
        subprocess.run(
            ["bash", "-c", "source scripts/setup.sh; need_packages openfoam"], cwd=ROOT, check=True
        )
    environment, interval = (
        {"WM_PROJECT_DIR": "/usr/share/openfoam", **os.environ},
        max(steps // SNAPSHOTS, 1),
    )
    with tempfile.TemporaryDirectory() as scratch:
        case = Path(scratch)
        write_case(case, cells, steps, interval)
        for program in ("blockMesh", "rhoCentralFoam"):
            done = subprocess.run([program], cwd=case, env=environment, capture_output=True, text=True)
            if done.returncode:
                raise RuntimeError(f"{program} failed:\n{done.stdout[-800:]}{done.stderr[-800:]}")
        seconds = re.findall(r"ExecutionTime = (\S+)", done.stdout)
        snapshots = range(interval, steps + 1, interval)
        return [(float(seconds[step - 1]), drag_error(case / f"{step}/p", cells)) for step in snapshots]
