"""Derived fields and samples, taken from each Lagrange cell's own polynomial.

VTK's probes split a curved cell into flat pieces, which can miss a thin layer altogether.
"""

from collections.abc import Iterator

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonDataModel import (
    VTK_LAGRANGE_HEXAHEDRON,
    VTK_LAGRANGE_QUADRILATERAL,
    VTK_LAGRANGE_TETRAHEDRON,
    VTK_LAGRANGE_TRIANGLE,
    VTK_LAGRANGE_WEDGE,
    vtkDataSet,
    vtkUnstructuredGrid,
)

NEWTON_STEPS = 12
# How far outside its reference cell a point still counts as inside.
SLACK = 1e-7
# For each type of cell, how many of its first reference coordinates add up to at most 1.
SIMPLEX_AXES = {
    VTK_LAGRANGE_TRIANGLE: 2,
    VTK_LAGRANGE_QUADRILATERAL: 1,
    VTK_LAGRANGE_TETRAHEDRON: 3,
    VTK_LAGRANGE_WEDGE: 2,
    VTK_LAGRANGE_HEXAHEDRON: 1,
}


class Basis:
    """The Lagrange polynomials on a cell's nodes, which are given in reference coordinates."""

    def __init__(self, nodes: np.ndarray, simplex_axes: int) -> None:
        self.simplex_axes = simplex_axes
        self.degree = round(1 / nodes[nodes > 1e-9].min())
        self.powers = np.rint(nodes * self.degree).astype(int)
        self.nodes = self.powers / self.degree
        # A pyramid's top has no Jacobian, so a solid's nodes are approached from inside.
        self.inner_nodes = self.nodes + 1e-6 * (nodes.shape[1] - 2) * (self.nodes.mean(axis=0) - self.nodes)
        self.inverse = np.linalg.inv(self._monomials(self.nodes, self.powers))

    @staticmethod
    def _monomials(places: np.ndarray, powers: np.ndarray) -> np.ndarray:
        return np.prod((2 * places[:, None, :] - 1) ** powers.clip(0), axis=2)

    def values(self, places: np.ndarray) -> np.ndarray:
        """Indexed by place and node."""
        return self._monomials(places, self.powers) @ self.inverse

    def slopes(self, places: np.ndarray) -> np.ndarray:
        """Indexed by place, reference direction and node."""
        units = np.eye(places.shape[1], dtype=int)
        slopes = [2 * (self.powers @ unit) * self._monomials(places, self.powers - unit) for unit in units]
        return np.stack(slopes, axis=1) @ self.inverse


def cell_blocks(grid: vtkUnstructuredGrid) -> Iterator[tuple[Basis, np.ndarray]]:
    """For each shape and degree, the basis and the point numbers of its cells."""
    kinds = np.array([grid.GetCellType(cell) for cell in range(grid.GetNumberOfCells())])
    if not np.isin(kinds, list(SIMPLEX_AXES)).all():
        raise ValueError("the input has other than Lagrange cells; use the flow before any clip or slice")
    offsets = vtk_to_numpy(grid.GetCells().GetOffsetsArray())
    connectivity, sizes = vtk_to_numpy(grid.GetCells().GetConnectivityArray()), np.diff(offsets)
    for kind, size in sorted(set(zip(kinds, sizes, strict=True))):
        cells = np.flatnonzero((kinds == kind) & (sizes == size))
        nodes = np.reshape(grid.GetCell(cells[0]).GetParametricCoords(), (size, 3))[:, : dimension(grid)]
        yield (
            Basis(nodes, SIMPLEX_AXES[kind]),
            connectivity[offsets[cells, None] + np.arange(size)],
        )


def point_array(data: vtkDataSet, name: str) -> np.ndarray:
    array = data.GetPointData().GetArray(name)
    if array is None:
        raise ValueError(f"the input has no point array {name!r}; use a flow that hugoniot wrote")
    return vtk_to_numpy(array)


def dimension(data: vtkDataSet) -> int:
    return 3 if data.GetNumberOfCells() > 0 and data.GetCell(0).GetCellDimension() == 3 else 2


def positions(grid: vtkUnstructuredGrid) -> np.ndarray:
    return vtk_to_numpy(grid.GetPoints().GetData())[:, : dimension(grid)]


def gradient(grid: vtkUnstructuredGrid, values: np.ndarray) -> np.ndarray:
    """The gradient of a scalar at each point, within that point's cell."""
    result, axes = np.zeros((len(values), 3)), dimension(grid)
    for basis, points in cell_blocks(grid):
        columns = np.column_stack([positions(grid), values])[points]
        # Offsets from the first node keep the digits of a thin cell.
        slopes = np.einsum("pdn,cnk->cpdk", basis.slopes(basis.inner_nodes), columns - columns[:, :1])
        result[points, :axes] = np.linalg.solve(slopes[..., :axes], slopes[..., axes:])[..., 0]
    return result


def schlieren(grid: vtkUnstructuredGrid, name: str = "density", contrast: float = 5) -> dict[str, np.ndarray]:
    """The gradient g of an array, and exp(-contrast sqrt(|g| / max |g|)), which is dark in a shock."""
    slopes = gradient(grid, point_array(grid, name))
    steepness = np.linalg.norm(slopes, axis=1)
    # The root keeps smooth flow visible beside a shock that is a thousand times steeper.
    shade = np.exp(-contrast * np.sqrt(steepness / (steepness.max() or 1)))
    return {f"{name}_gradient": slopes, "schlieren": shade}


def gas_quantities(data: vtkDataSet, mach: float, gamma: float) -> dict[str, np.ndarray]:
    """cp, the entropy (s - s∞) / cv, and the total-pressure loss 1 - p0 / p0∞."""
    names = map(data.GetPointData().GetArrayName, range(data.GetPointData().GetNumberOfArrays()))
    if any(name.startswith("mole_fraction_") for name in names):
        raise ValueError("these formulas hold only for a perfect gas; the Walls have cp for any gas")
    if not (mach > 0 and gamma > 1):
        raise ValueError("the freestream is unknown; set a Mach number above 0 and a gamma above 1")
    pressure, density, local_mach = (point_array(data, name) for name in ("pressure", "density", "mach"))
    freestream = 1 / (gamma * mach**2)
    heating = (2 + (gamma - 1) * local_mach**2) / (2 + (gamma - 1) * mach**2)
    with np.errstate(invalid="ignore", divide="ignore"):
        entropy = np.log(pressure / freestream) - gamma * np.log(density)
    loss = 1 - pressure / freestream * heating ** (gamma / (gamma - 1))
    return {"cp": 2 * (pressure - freestream), "entropy": entropy, "total_pressure_loss": loss}


def sample(grid: vtkUnstructuredGrid, places: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Interpolates the columns of `values` to the places, in 2D or 3D. Those outside get NaN."""
    result = np.full((len(places), values.shape[1]), np.nan)
    for basis, points in cell_blocks(grid):
        nodes = positions(grid)[points]
        low, high = nodes.min(axis=1), nodes.max(axis=1)
        # A curved edge bulges between its nodes.
        margin = 0.05 * (high - low).max(axis=1, keepdims=True)
        near = [np.flatnonzero(((low - margin <= at) & (at <= high + margin)).all(axis=1)) for at in places]
        place, cell = np.repeat(np.arange(len(places)), [len(cells) for cells in near]), np.concatenate(near)
        at, inside = invert(basis, nodes[cell] - places[place, None])
        result[place[inside]] = np.einsum(
            "pn,pnk->pk", basis.values(at[inside]), values[points[cell[inside]]]
        )
    return result


def invert(basis: Basis, nodes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each cell's nodes, the reference point that maps to the origin, and whether it is in the cell."""
    at = basis.inner_nodes[np.linalg.norm(nodes, axis=2).argmin(axis=1)]
    for _ in range(NEWTON_STEPS):
        miss = np.einsum("pn,pnk->pk", basis.values(at), nodes)
        step = np.einsum("pk,pkd->pd", miss, np.linalg.pinv(basis.slopes(at) @ nodes))
        at = (at - step).clip(-0.5, 1.5)
    extent = np.maximum(at[:, : basis.simplex_axes].sum(axis=1), at.max(axis=1))
    return at, (abs(step).max(axis=1) < SLACK) & (at.min(axis=1) > -SLACK) & (extent < 1 + SLACK)
