"""Recipes for first meshes: a geometry, its parameters, and where it is put."""

import math
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
GEOMETRIES = Path(__file__).resolve().parent / "geometries"
FLOWS = GEOMETRIES.with_name("flows")
QUADRILATERALS = "Mesh.RecombineAll = 1;"
# Recombination leaves inverted cells on a coarse curved far field; splitting triangles does not.
SPLIT_TRIANGLES = "Mesh.SubdivisionAlgorithm = 1; Mesh.MeshSizeFactor = 1.6;"


@dataclass(frozen=True)
class Placement:
    """Mirrors x, then rotates, scales and shifts."""

    mirrored: bool = False
    degrees: float = 0
    scale: float = 1
    shift: tuple[float, float] = (0, 0)

    def matrix(self) -> np.ndarray:
        cos, sin = math.cos(math.radians(self.degrees)), math.sin(math.radians(self.degrees))
        return self.scale * np.array([[cos, -sin], [sin, cos]]) @ np.diag([-1 if self.mirrored else 1, 1])

    def apply(self, point: tuple[float, float]) -> list[float]:
        return [float(value) for value in self.matrix() @ point + self.shift]

    def undo(self, points: np.ndarray) -> np.ndarray:
        return (points - self.shift) @ np.linalg.inv(self.matrix()).T

    def aoa(self, aoa: float) -> float:
        return self.degrees + (180 - aoa if self.mirrored else aoa)


@dataclass(frozen=True)
class Recipe:
    script: Path
    parameters: tuple[tuple[str, float], ...] = ()
    # Gmsh statements that follow the script.
    extra: str = ""
    # How many times each cell is cut into four.
    refinements: int = 0
    placement: Placement = Placement()

    def make(self, mesh: Path) -> None:
        steps = "Mesh 2;\n"
        if self.refinements:
            steps = f"Mesh.ElementOrder = 1;\nMesh 2;\n{'RefineMesh; ' * self.refinements}\nSetOrder 4;\n"
        wrapper = mesh.with_name("recipe.geo")
        saving = f'Mesh.MshFileVersion = 2.2;\nSave "{mesh.name}";\n'
        wrapper.write_text(f'Include "{self.script}";\n{self.extra}\n{steps}{saving}')
        numbers = [word for name, value in self.parameters for word in ("-setnumber", name, str(value))]
        command = [
            os.environ.get("HUGONIOT_GMSH", "gmsh"),
            *numbers,
            "-v",
            "2",
            str(wrapper),
            "-parse_and_exit",
        ]
        subprocess.run(command, check=True, capture_output=True, timeout=120)
        if self.placement != Placement():
            move_nodes(mesh, self.placement)


def example(name: str, extra: str = "", **parameters: float) -> Recipe:
    return Recipe(ROOT / f"cases/{name}.geo", tuple(parameters.items()), extra)


def mesh_solid(script: Path, mesh: Path, scale: float = 1, **parameters: float) -> None:
    """Meshes a script in 3D, with its cell sizes scaled, in the format of the mesh's extension."""
    numbers = [word for name, value in parameters.items() for word in ("-setnumber", name, str(value))]
    options = ["-3", "-v", "2", "-clscale", str(scale), *numbers]
    command = [os.environ.get("HUGONIOT_GMSH", "gmsh"), *options, str(script), "-o", str(mesh)]
    subprocess.run(command, check=True, capture_output=True, timeout=300)


def move_nodes(mesh: Path, placement: Placement) -> None:
    """Moves the nodes of an ASCII MSH 2.2 file, so that its cells stay the same."""
    lines = mesh.read_text().splitlines()
    for index in range(lines.index("$Nodes") + 2, lines.index("$EndNodes")):
        tag, x, y, _ = lines[index].split()
        lines[index] = "{} {!r} {!r} 0".format(tag, *placement.apply((float(x), float(y))))
    mesh.write_text("\n".join(lines) + "\n")
