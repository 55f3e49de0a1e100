"""The theory and the runner behind `scripts/verify`, and a few quick flows of its sets."""

import math
import os
import subprocess
import sys
from pathlib import Path

import pytest
from running import ROOT, hugoniot

sys.path.insert(0, str(ROOT / "scripts"))
from verification import answers, waves  # noqa: E402
from verification.lab import Job, Run  # noqa: E402
from verification.process import supervise  # noqa: E402
from verification.sets import read_set  # noqa: E402
from verification.survey import jets, ramps, study  # noqa: E402
from verification.trials import Answer, Flow, Trial, compare  # noqa: E402

INVISCID = {flow.name: flow.answers for flow in read_set("inviscid")}


def test_the_cone_agrees_with_an_independent_solution():
    assert answers.cone(3, 15)[:2] == pytest.approx((25.258926, 2.0905794), rel=1e-7)


@pytest.mark.parametrize("name, mach, slopes", [("expansion", 2, [-10, -20]), ("two-ramps", 4, [10, 25])])
def test_shock_expansion_theory_gives_the_sets_answers(name, mach, slopes):
    wall = waves.faces(mach, ramps.polyline([0.6, 0.7], slopes))
    expected = [answer.value for answer in INVISCID[name].values()]
    assert [face.pressure_ratio * answers.ambient(mach) for face in wall] == pytest.approx(expected, rel=1e-9)
    # Two fans never meet; two shocks merge, and send a wave back to the second face.
    assert waves.reach(wall) == math.inf if name == "expansion" else 0.8 < waves.reach(wall) < 1.3


def test_a_jets_lip_has_the_pressure_of_the_two_streams():
    pressure = waves.wave(2.4, jets.slip_angle(2.4, 4, 0.25)).pressure_ratio * answers.ambient(2.4)
    assert pressure == pytest.approx(INVISCID["two-streams"]["probes.above.pressure"].value, rel=1e-9)


@pytest.mark.parametrize("index", range(len(study.FAMILIES)))
def test_each_family_gives_a_valid_case_that_depends_on_the_seed(index, tmp_path):
    cases = [study.write_flow(seed, index, 1e-3, tmp_path).job.case.read_text() for seed in (1, 2, 1)]
    assert cases[0] == cases[2] != cases[1]
    hugoniot("check", *tmp_path.glob("*.yaml"))


def trial(drag, estimate, met=True, code=0, **known):
    summary = {"status": "converged", "round": 1, "seconds": 1, "tolerance_met": met}
    summary |= {"forces": {"cl": 0, "cd": drag}, "error_estimate": {"cl": 0, "cd": estimate}}
    flow = Flow("flow", Job(None), {f"forces.{key}": Answer(value) for key, value in known.items()})
    return Trial(flow, Run(Path("nowhere"), code, [summary], 1), 1e-3)


def test_a_flow_passes_only_if_it_ends_well_meets_the_tolerance_and_is_right():
    assert trial(1.0005, 2e-4, cl=0).fault() == ""
    assert "WRONG" in trial(1, 2e-4, cl=0.002).fault()
    assert "tolerance not met" in trial(1, 2e-3, met=False).fault()
    assert "exit 3" in trial(1, 2e-4, code=3).fault()
    assert trial(1, 2e-4, cl=0.002).ratios() == {"forces.cl": math.inf}


def test_only_a_much_tighter_run_stands_for_the_answer():
    loose = trial(1.0004, 8e-4)
    compare(loose, trial(1, 7e-4))
    assert loose.against_tighter == {}
    compare(loose, trial(1, 8e-5))
    assert loose.against_tighter == {"forces.cd": pytest.approx(0.5)}


def test_a_busy_run_and_an_idle_one_are_stopped():
    code, seconds = supervise(["sh", "-c", "while :; do :; done"], None, None, 60, 1)
    assert code == "over 1 CPU seconds" and 0.9 < seconds < 2
    assert supervise(["sleep", "60"], None, None, 0.2, 1)[0] == "timed out after 0.2 s"


@pytest.mark.parametrize(
    ("study", "count"),
    [("inviscid --flows naca0012-m0.5 two-streams", 2), ("survey --seed 101 --count 7 --seconds 1200", 7)],
)
def test_quick_flows_meet_their_tolerance(tmp_path, study, count):
    environment = os.environ | {"PYTHONPATH": str(ROOT / "scripts")}
    # The exit code also covers the speed and the estimates' statistics, which need the whole set.
    done = subprocess.run(
        [sys.executable, "-m", "verification", *study.split(), "--work", tmp_path],
        env=environment,
        capture_output=True,
        text=True,
    )
    assert f"| {count} of {count} |" in done.stdout, done.stdout + done.stderr
