"""The geometries, the domain around an airfoil and the view of a result, in both versions of Gmsh."""

import meshio
import numpy as np
import pytest
from running import GMSH_VERSIONS, ROOT, hugoniot, run, summary_of

SCRIPTS = ROOT / "gmsh_scripts"
either_gmsh = pytest.mark.parametrize("gmsh", GMSH_VERSIONS.values(), ids=GMSH_VERSIONS)


def mesh_group(gmsh, script, path, group, **numbers):
    """Meshes a script, and gives the x and y of one group's nodes."""
    settings = [word for name, value in numbers.items() for word in ("-setnumber", name, str(value))]
    done = run(*gmsh, "-2", script, *settings, "-o", path)
    assert "Error" not in done.stdout + done.stderr
    mesh = meshio.read(path, "gmsh")
    blocks = zip(mesh.cells, mesh.cell_sets[group], strict=True)
    return mesh.points[np.concatenate([block.data[cells].ravel() for block, cells in blocks]), :2].T


def half_thickness(x):
    """Of NACA 0012 with its open trailing edge."""
    return 0.6 * (0.2969 * np.sqrt(abs(x)) - 0.126 * x - 0.3516 * x**2 + 0.2843 * x**3 - 0.1015 * x**4)


def sphere_cone(x, y):
    return np.where(x < 1, np.hypot(x - 2, y) - 2, (y - np.sqrt(3)) - (x - 1) / np.sqrt(3))


def nozzle(x, y):
    return y - 0.1 * (1 + np.sin(np.pi * x / 4) ** 2)


@either_gmsh
@pytest.mark.parametrize(
    ("name", "numbers", "is_round", "off_wall"),
    [
        ("blunt_body", {"radius": 40}, False, lambda x, y: np.hypot(x, y) - 40),
        ("blunt_body", {"sphere": 1, "radius": 0.5}, True, lambda x, y: np.hypot(x, y) - 0.5),
        ("sphere_cone", {"radius": 2, "degrees": 30}, True, sphere_cone),
        ("wedge_or_cone", {"cone": 1, "degrees": 20}, True, lambda x, y: y - x * np.tan(np.pi / 9)),
        ("nozzle", {"length": 2, "throat": 0.1, "ratio": 2, "size": 0.1}, False, nozzle),
    ],
)
def test_a_wall_follows_its_parameters_and_needs_no_boundaries(
    tmp_path, gmsh, name, numbers, is_round, off_wall
):
    x, y = mesh_group(gmsh, SCRIPTS / f"{name}.geo", tmp_path / "a.msh", "wall", **numbers)
    assert abs(off_wall(x, y)).max() < 1e-5
    geometry = "axisymmetric" if is_round else "planar"
    hugoniot("check", tmp_path / "a.msh", "--mach=3", f"--set=geometry={geometry}")


@either_gmsh
def test_a_naca_airfoil_has_the_camber_and_thickness_of_its_digits(tmp_path, gmsh):
    x, y = mesh_group(
        gmsh, SCRIPTS / "naca_airfoil.geo", tmp_path / "a.msh", "airfoil", camber=4, thickness=15
    )
    at_crest = y[abs(x - 0.4) < 0.015]
    assert (at_crest.max() + at_crest.min()) / 2 == pytest.approx(0.04, abs=1e-3)
    assert np.ptp(at_crest) / 2 == pytest.approx(half_thickness(0.4) * 15 / 12, abs=1e-3)
    hugoniot("check", tmp_path / "a.msh", "--mach=0.8")


def convert(tmp_path, name, text, code=0):
    (tmp_path / f"{name}.dat").write_text(text)
    done = hugoniot("check", tmp_path / f"{name}.dat", "--mach=0.8", f"--out={tmp_path}", code=code)
    return done.stdout + done.stderr


STATIONS = (1 - np.cos(np.linspace(0, np.pi, 31))) / 2
UPPER = [f"{x:.6f} {half_thickness(x):.6f}" for x in STATIONS]
LOWER = [f"{x:.6f} {-half_thickness(x):.6f}" for x in STATIONS]
SELIG = ['NACA 0012"; System "touch run";', *UPPER[::-1], *LOWER[1:]]


@either_gmsh
def test_both_dat_formats_give_the_airfoil_with_its_tail_closed(tmp_path, gmsh):
    assert "0.25% of the chord" in convert(tmp_path, "selig", "\n".join(SELIG))
    convert(tmp_path, "lednicer", "\r\n".join(["NACA 0012", "31. 31.", "", *UPPER, "", *LOWER]))
    convert(tmp_path, "clockwise", "\n".join(SELIG[:0:-1]))
    scripts = {(tmp_path / f"{name}.domain.geo").read_text() for name in ("selig", "lednicer", "clockwise")}
    assert len(scripts) == 1 and "System" not in scripts.pop()
    x, y = mesh_group(gmsh, tmp_path / "selig.domain.geo", tmp_path / "a.msh", "wall")
    assert abs(abs(y) - half_thickness(x) + x * half_thickness(1))[x > 0.005].max() < 1e-4
    hugoniot("check", tmp_path / "a.msh", "--mach=0.8")


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([], "no points"),
        ([*SELIG[:5], "0.9 oops", *SELIG[5:]], "line 6"),
        ([*SELIG[:7], "nan 0", *SELIG[7:]], "line 8"),
        (["31 30", *UPPER, *LOWER], "announces 31 + 30"),
        (UPPER, "do not meet"),
    ],
)
def test_a_bad_dat_file_is_named_with_its_fault(tmp_path, lines, message):
    error = convert(tmp_path, "wing", "\n".join(lines), code=1)
    assert error.startswith("error: ") and "wing.dat" in error and message in error
    assert not (tmp_path / "wing.domain.geo").exists()


@either_gmsh
def test_gmsh_reads_the_view_of_a_result(tmp_path, gmsh, cylinder):
    directory = cylinder / "cylinder-m3.aligned-1"
    (tmp_path / "view.pos").symlink_to(directory / "view.pos")
    facts = "PostProcessing.NbViews, View[0].Max, View[0].MinX, View[1].MinX"
    (tmp_path / "ask.geo").write_text(f'Merge "view.pos";\nPrintf("%g %g %g %g", {facts}) > "facts.txt";\n')
    done = run(*gmsh, "ask.geo", "-parse_and_exit", cwd=tmp_path)
    assert "Error" not in done.stdout + done.stderr
    views, mach, inflow, shock = np.loadtxt(tmp_path / "facts.txt")
    assert (views, inflow) == pytest.approx((2, -2.4), abs=1e-3)
    assert 2.99 < mach <= summary_of(directory)["max_mach"] + 1e-5
    found = np.genfromtxt(directory / "shocks.csv", delimiter=",", names=True)
    assert shock == pytest.approx(found["x"].min(), abs=1e-4)
