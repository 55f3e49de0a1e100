"""The plugin, the macro and the scripts in the real ParaView, from the copy that `export` writes."""

import json
import shutil

import numpy as np
import pytest
from running import ROOT, XVFB, hugoniot, run, summary_of

ALIGNED = "cylinder-m3.aligned-1"
# A line through the bow shock.
START, END, POINTS = [-1.8, 0.1], [-1.1, 0.1], 15


@pytest.fixture(scope="module")
def plugins(tmp_path_factory):
    directory = tmp_path_factory.mktemp("plugins")
    hugoniot("export", "paraview", directory)
    return directory


def pvbatch(*arguments, **options):
    return run(*XVFB, "pvbatch", *arguments, **options)


@pytest.fixture(scope="module")
def seen(plugins, cylinder, capsule, tube, sphere, tmp_path_factory):
    """What one session of ParaView finds; starting it is slow."""
    work = tmp_path_factory.mktemp("paraview")
    shutil.copytree(cylinder, work / "results")
    shutil.copytree(capsule, work / "heated")
    shutil.copytree(tube, work / "tube")
    shutil.copytree(sphere, work / "sphere")
    slowly = "--set=homotopy={lambda1: 0.05, max_iterations: 3}"
    hugoniot("solve", ROOT / "cases/cone.yaml", "--order=2", "--rounds=0", slowly, "--out", work / "cone")
    done = pvbatch(ROOT / "tests/python/inside_paraview.py", plugins, cwd=work)
    assert "Traceback" not in done.stderr and "ERR|" not in done.stderr, done.stderr
    return json.loads((work / "seen.json").read_text())


def test_the_reader_steps_through_the_rounds_and_reloads(seen, cylinder):
    expected = []
    for number, name in enumerate(["cylinder-m3", ALIGNED]):
        summary = summary_of(cylinder / name)
        iterations = [*range(summary["homotopy_iterations"]), summary["iteration"]]
        expected += [[number, iteration, summary["cells"]] for iteration in iterations]
    assert seen["steps"] == expected
    assert seen["steps before reloading"] == sum(number == 0 for number, _, _ in expected)
    assert seen["steps without iterations"] == 2
    assert seen["opened by"] == ["HugoniotDirectory", "HugoniotResults", "XMLUnstructuredGridReader"]


def test_an_unsteady_run_animates_at_its_own_times(seen):
    assert seen["times"] == [0, 0.01, 0.02] and seen["frames in time"] == 3
    # The gas behind Sod's shock moves at 0.927.
    assert seen["speeds"][0] == 0 and seen["speeds"][2] == pytest.approx(0.927, rel=0.15)


def test_the_reader_gives_the_shocks_and_the_walls(seen, cylinder):
    for name, column in [("shocks", "s"), ("surface", "cp")]:
        table = np.genfromtxt(cylinder / ALIGNED / f"{name}.csv", delimiter=",", names=True)
        assert seen[name] == {"curves": 1, "values": table[column].tolist()}


def test_the_reader_gives_friction_heat_and_temperature(seen, capsule):
    table = np.genfromtxt(capsule / "capsule/surface.csv", delimiter=",", names=True)
    assert seen["heating"] == {name: table[name].tolist() for name in ("cf", "ch")}
    assert np.median(table["ch"]) > 0
    # The stagnation temperature at Mach 6.
    assert seen["hottest"] == pytest.approx(8.2, rel=0.1)


def test_gradients_are_exact_on_curved_and_thin_cells(seen):
    assert seen["error of a linear gradient"] < 1e-7
    assert seen["error of a quadratic gradient"] < 1e-7
    assert seen["error of a sample"] < 1e-9


def test_the_schlieren_is_darkest_in_the_shock(seen):
    assert seen["distance from the darkest points to the shock"] < 0.03


def test_gas_quantities_follow_the_normal_shock_relations(seen):
    assert seen["ahead"] == pytest.approx([0, 0, 0], abs=1e-3)
    # At Mach 3 a normal shock keeps 0.32834 of the total pressure, and the pitot cp is 1.7557.
    assert seen["nose"] == pytest.approx([1.7557, -0.4 * np.log(0.32834), 1 - 0.32834], abs=0.03)


def test_the_macro_works_away_from_its_neighbours(seen):
    assert seen["macro"] == [["mach", 3, "Surface", "shocks"], ["viscosity", 3, "Wireframe", "mesh"]]


def test_revolving_sweeps_the_cone_through_a_half_turn(seen):
    radius = np.tan(np.radians(15))
    assert seen["revolved wall"] == pytest.approx([0, 1, -radius, radius, 0, radius], abs=1e-3)


def test_the_animation_has_a_frame_per_iteration(seen):
    assert seen["distinct frames"] == seen["iterations of the cone"] > 1


def test_the_picture_shows_the_freestream_and_the_shock(seen):
    assert seen["yellow pixels"] > 3000 and seen["red pixels"] > 100


def test_a_3d_flow_shows_a_slice_and_its_walls(seen):
    for views in seen["solid"]:
        assert views == [[["slice", "mach"], ["shocks", ""], ["surface", ""]], [["surface", "cp"]]]
    assert seen["area of the slice"] == pytest.approx(6 - np.pi / 4, rel=0.01)
    assert seen["error of a gradient in 3D"] < 1e-7 and seen["error of a sample in 3D"] < 1e-9


def test_a_profile_agrees_with_the_solvers_own_probes(plugins, tmp_path):
    probes = {f"p{n}": place for n, place in enumerate(np.linspace(START, END, POINTS).tolist())}
    options = ["--order=2", "--rounds=0", f"--set=probes={json.dumps(probes)}", "--out", tmp_path]
    hugoniot("solve", ROOT / "cases/cylinder-m3.yaml", *options)
    line = ["--start", *map(str, START), "--end", *map(str, END), "--points", str(POINTS)]
    pvbatch(plugins / "hugoniot_batch.py", "profile", tmp_path, tmp_path / "line.csv", *line)
    profile = np.genfromtxt(tmp_path / "line.csv", delimiter=",", names=True)
    found = summary_of(tmp_path / "cylinder-m3")["probes"]
    assert profile["density"] == pytest.approx([found[name]["density"] for name in probes], abs=1e-9)


def test_a_script_fails_on_a_directory_without_results(plugins, tmp_path):
    done = pvbatch(plugins / "hugoniot_batch.py", "picture", tmp_path, tmp_path / "a.png", code=1)
    assert "holds no solution" in done.stdout + done.stderr and not (tmp_path / "a.png").exists()
