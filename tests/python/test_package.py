"""The Python package, on the command that was built for the tests."""

import os
import pickle
import shutil
import sys
from pathlib import Path

import meshio
import numpy as np
import pytest
import scipy.optimize
from running import ROOT, summary_of

sys.path.insert(0, str(ROOT / "python"))
import hugoniot  # noqa: E402

CYLINDER = ROOT / "cases/cylinder-m3.yaml"


@pytest.fixture(autouse=True)
def command_on_the_path(monkeypatch):
    monkeypatch.setenv("PATH", str(Path(os.environ["HUGONIOT_BINARY"]).parent), prepend=os.pathsep)


def test_keywords_override_the_case(tmp_path):
    keys = {"mach": np.float64(4), "order": 3, "align": {"rounds": 0}, "probes": {"side": np.array([0, 1])}}
    result = hugoniot.solve(CYLINDER, out=tmp_path / "-out", threads=1, **keys)
    assert result.directory == tmp_path / "-out/cylinder-m3" and set(result.summary["probes"]) == {
        "nose",
        "side",
    }
    # The freestream's pressure is 1/γM².
    assert result.wall["pressure"] - result.wall["cp"] / 2 == pytest.approx(1 / (1.4 * 16))
    assert set(result.wall["boundary"]) == {"wall"} and len(result.shocks["x"]) >= 200
    assert result.time == result.frames == {}


def test_a_results_directory_loads_as_its_best_round(cylinder):
    assert hugoniot.load(cylinder).summary == summary_of(cylinder / "cylinder-m3.aligned-1")
    assert hugoniot.load(str(cylinder / "cylinder-m3")).summary["round"] == 0


def test_a_result_in_3d_has_six_coefficients(sphere):
    result = hugoniot.load(sphere)
    assert list(result.forces) == ["cl", "cd", "cm", "cy", "c_roll", "c_yaw"] and result.forces["cd"] > 0
    assert np.linalg.norm([result.wall[axis] for axis in "xyz"], axis=0) == pytest.approx(1)


def test_a_turbulent_wall_has_its_y_plus_and_the_flow_its_eddy_viscosity(tmp_path):
    plate = ROOT / "scripts/verification/flows/turbulent/plate-m3.yaml"
    result = hugoniot.solve(plate, out=tmp_path, order=2, align={"rounds": 0})
    assert 0.1 < np.median(result.wall["y_plus"]) < 10
    eddies = meshio.read(result.directory / "solution.vtu").point_data["eddy_viscosity"]
    # The freestream has 0.21, and the outer layer about 0.0168 Re δ* times the density's ratio.
    assert eddies.min() >= 0 and 200 < eddies.max() < 2000


def test_results_of_the_first_release_load():
    result = hugoniot.load(ROOT / "tests/formats/1/results/ramp")
    assert result.summary["version"] == "0.1.0" and result.summary["forces"]["cd"] > 0


def test_an_unsteady_case_gives_its_steps_and_frames(tmp_path):
    time = {"end": 0.02, "frames": 2}
    result = hugoniot.solve(ROOT / "cases/shock-tube.yaml", out=tmp_path, order=2, time=time)
    assert list(result.frames) == [0, 0.01, 0.02] and all(map(Path.is_file, result.frames.values()))
    assert len(result.time["time"]) == result.summary["time"]["steps"] + 1
    assert np.ptp(result.time["total_mass"]) < 1e-10


@pytest.mark.parametrize(
    "case, keys, words",
    [
        ("--help", {}, "--help: cannot read it"),
        (CYLINDER, {"mahc": 3}, "`mach`"),
        (CYLINDER, {"mach": "3\norder: 2"}, "`mach`"),
        (CYLINDER, {"mach": object()}, "give a number"),
        (CYLINDER, {"threads": 0}, "--threads"),
    ],
)
def test_bad_input_raises_with_its_cause(case, keys, words, tmp_path):
    with pytest.raises(hugoniot.InputError, match=words):
        hugoniot.solve(case, out=tmp_path, **keys)


def test_a_missed_tolerance_raises_an_error_that_holds_the_result(tmp_path, monkeypatch):
    first = hugoniot.solve(CYLINDER, out=tmp_path / "first", order=1, align={"rounds": 0})
    monkeypatch.setenv("HUGONIOT_GMSH", "absent")
    with pytest.raises(hugoniot.ToleranceError, match="the tolerance is not met: Gmsh was not") as raised:
        hugoniot.solve(CYLINDER, mesh=tmp_path / "first/cylinder-m3.msh", out=tmp_path / "again", order=1)
    error = pickle.loads(pickle.dumps(raised.value))
    assert error.result.forces == first.forces == hugoniot.load(tmp_path / "again").forces
    assert str(error).startswith(str(error.result.directory)) and not error.result.summary["tolerance_met"]


def test_a_warning_is_issued_and_stays_with_the_result(tmp_path):
    keys = {"order": 1, "align": {"rounds": 0}, "gas": "perfect", "freestream": {"temperature": 2000}}
    with pytest.warns(hugoniot.FlowWarning, match="stagnation temperature is 5600 K") as issued:
        result = hugoniot.solve(CYLINDER, out=tmp_path, **keys)
    assert [str(each.message) for each in issued] == [f"{result.directory}: {it}" for it in result.warnings]
    assert issued[0].filename == __file__ and hugoniot.load(tmp_path).warnings == result.warnings


def test_a_failed_solve_raises_and_so_does_loading_it(tmp_path):
    subsonic = {"mach": 0.3, "order": 2, "boundaries": {"outflow": "supersonic-outflow"}}
    with pytest.raises(hugoniot.SolveError, match="subsonic"):
        hugoniot.solve(ROOT / "cases/wedge.yaml", out=tmp_path, **subsonic)
    with pytest.raises(hugoniot.SolveError, match="subsonic"):
        hugoniot.load(tmp_path)


@pytest.mark.parametrize(
    "name, text", [("summary.json", "[]"), ("summary.json", "{"), ("surface.csv", "s\nx\n")]
)
def test_a_damaged_file_is_named(name, text, cylinder, tmp_path):
    copy = shutil.copytree(cylinder / "cylinder-m3", tmp_path / "copy")
    (copy / name).write_text(text)
    with pytest.raises(hugoniot.InputError, match=name):
        hugoniot.load(copy)


def test_scipy_minimizes_a_design_and_each_starts_from_the_last(tmp_path):
    names = ["parameters.radius1", "parameters.radius2"]
    keys = {"order": 3, "align": {"goals": {"cd": 1e-3}}, "optimize": None}
    design = hugoniot.Design(ROOT / "cases/nose.yaml", names, out=tmp_path, **keys)
    drag = design.goal("cd")
    cone, slopes = drag([0, 0])
    assert slopes.tolist() == [design.solve([0, 0]).gradients["cd"][name] for name in names]
    bounds = [(0, 0.15)] * 2
    best = scipy.optimize.minimize(drag, [0, 0], jac=True, bounds=bounds, method="SLSQP", tol=1e-3)
    # Minimum-drag noses of this fineness have about a tenth less drag than the cone.
    assert 0.8 < best.fun / cone < 0.93 and design.goal("volume")(best.x)[0] > np.pi / 4
    assert len(list(tmp_path.glob("design-*"))) <= best.nfev + 1
    with pytest.raises(hugoniot.InputError, match="no goal"):
        design.goal("lift")([0, 0])


def test_optimize_gives_the_best_design(tmp_path):
    task = {"minimize": "cd", "vary": {"mach": [2, 3]}}
    result = hugoniot.optimize(
        ROOT / "cases/wedge.yaml", out=tmp_path, order=2, optimize=task, align={"rounds": 0}
    )
    assert "mach: 3" in (result.directory / "case.yaml").read_text()
    assert (tmp_path / "optimize.csv").is_file()


def test_a_reacting_gas_is_a_dictionary(tmp_path):
    keys = {"mach": 10, "freestream": {"altitude": 40e3}, "order": 2, "align": {"rounds": 0}}
    result = hugoniot.solve(CYLINDER, out=tmp_path, gas={"reacting": {"N2": 0.79, "O2": 0.21}}, **keys)
    fractions = result.summary["probes"]["nose"]["mole_fractions"]
    assert fractions["O"] > 0.01 and sum(fractions.values()) == pytest.approx(1)
