"""Solves on several ranks, against the build without MPI. `scripts/test-mpi` runs this, beside a Slurm."""

import json
import os
import shlex
import signal
import subprocess
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
DEFAULT, PETSC = os.environ["HUGONIOT_BINARY"], os.environ["HUGONIOT_PETSC_BINARY"]
# More ranks than cores, and no search for a fast network.
os.environ |= {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
}
FLOWS = ROOT / "scripts/verification/flows"
CYLINDER = [ROOT / "cases/cylinder-m3.yaml", "--order=2", "--rounds=0"]
TUBE = [ROOT / "cases/shock-tube.yaml", "--order=1", "--set=time.end=0.02", "--set=time.frames=2"]
SOLID = [Path(__file__).with_name("ramp.yaml"), "--order=1", "--rounds=0"]
CASES = {
    "shock": CYLINDER,
    "lift": [ROOT / "cases/naca0012-subsonic.yaml", "--order=1", "--rounds=0"],
    "periodic": [ROOT / "cases/cascade.yaml", "--order=1", "--rounds=0"],
    "heating": [FLOWS / "viscous/cylinder-m5.yaml", "--order=1", "--rounds=0"],
    "adapted": [ROOT / "cases/wedge.yaml", "--order=2", "--rounds=1"],
    "unsteady": TUBE,
    "solid": SOLID,
}
# Long enough to be killed halfway.
SLOW = [ROOT / "cases/cylinder-m3.yaml", "--order=4", "--rounds=0"]


def on(ranks, binary=PETSC):
    return ["mpirun", "--quiet", "-n", str(ranks), binary]


def command(start, case, out):
    return [*start, "solve", *map(str, case), "--json", "--threads=1", f"--out={out}"]


def run(words, **variables):
    environment = os.environ | variables
    return subprocess.run(
        words, env=environment, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=120
    )


def solve(start, case, out, **variables):
    done = run(command(start, case, out), **variables)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout.splitlines()[-1]), done


def says_once(done, text):
    assert done.returncode == 1, done.stderr
    assert sum(line.startswith("error: ") for line in done.stderr.splitlines()) == 1, done.stderr
    assert text in done.stderr, done.stderr


def wait_for(holds):
    deadline = time.monotonic() + 60
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def has_checkpoint(out):
    return any(out.glob("*/checkpoint.msgpack"))


@pytest.mark.parametrize("name", CASES)
def test_two_ranks_give_the_results_of_the_default_build(name, tmp_path):
    alone, said = solve([DEFAULT], CASES[name], tmp_path / "alone")
    shared, done = solve(on(2), CASES[name], tmp_path / "shared")
    assert shared["forces"] == pytest.approx(alone["forces"], abs=1e-6)
    assert shared["mass_flow"] == pytest.approx(alone["mass_flow"], abs=1e-6)
    for probe, values in alone["probes"].items():
        assert shared["probes"][probe]["pressure"] == pytest.approx(values["pressure"], abs=1e-5)
    if name != "unsteady":
        assert shared["linear_iterations"] not in (0, alone["linear_iterations"])
        estimates = [summary["error_estimate"]["cd"] for summary in (shared, alone)]
        # An iterative solve leaves the adjoint rough.
        assert estimates[0] == pytest.approx(estimates[1], rel=0.3 if name == "solid" else 1e-3)
    assert len(done.stdout.splitlines()) == len(said.stdout.splitlines())
    files = [
        {path.relative_to(tmp_path / out) for path in (tmp_path / out).rglob("*")}
        for out in ("alone", "shared")
    ]
    assert files[0] == files[1]


def test_without_a_launcher_the_feature_changes_nothing(tmp_path):
    default, feature = (
        solve([binary], SOLID, tmp_path / str(n))[0] for n, binary in enumerate([DEFAULT, PETSC])
    )
    assert default["forces"] == feature["forces"]


def test_petsc_takes_its_options(tmp_path):
    options = "-ksp_type fgmres -sub_pc_factor_levels 1 -ksp_view"
    done = run(command(on(2), SOLID, tmp_path / "good"), PETSC_OPTIONS=options)
    assert done.returncode == 0 and "type: fgmres" in done.stdout and "1 level of fill" in done.stdout
    says_once(run(command(on(2), CYLINDER, tmp_path / "bad"), PETSC_OPTIONS="-pc_type nonesuch"), "nonesuch")


def test_bad_input_is_reported_once(tmp_path):
    says_once(run(command(on(3), [*CYLINDER, "--mach=-1"], tmp_path)), "mach")
    says_once(run([*on(2), "check", str(CYLINDER[0])]), "only `solve`")
    done = run([*on(2), "solve", "--nonesuch"])
    assert done.returncode == 2 and done.stderr.count("error: ") == 1


def test_a_failed_write_ends_a_march_on_all_ranks(tmp_path):
    solve([DEFAULT], TUBE, tmp_path)
    (frames,) = tmp_path.glob("*/time")
    (frames / "0003.vtu" / "in-the-way").mkdir(parents=True)
    says_once(run(command(on(2), [*TUBE, "--set=time.end=0.04"], tmp_path)), "0003.vtu")


def test_the_default_build_refuses_several_ranks(tmp_path):
    says_once(run(command(on(2, DEFAULT), CYLINDER, tmp_path / "two")), "--features petsc")
    assert not (tmp_path / "two").exists()
    solve(on(1, DEFAULT), CYLINDER, tmp_path / "one")


def test_srun_without_mpi_is_refused(tmp_path):
    says_once(run(command(["srun", "--quiet", "-n2", PETSC], CYLINDER, tmp_path)), "--mpi=pmix")


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    return solve([DEFAULT], SLOW, tmp_path_factory.mktemp("unbroken"))[0]


def resumes(done, unbroken):
    assert "resum" in done.stderr, done.stderr
    summary = json.loads(done.stdout.splitlines()[-1])
    assert summary["forces"] == pytest.approx(unbroken["forces"], abs=1e-6)
    assert summary["homotopy_iterations"] == unbroken["homotopy_iterations"]


@pytest.mark.parametrize("again", [on(3), [DEFAULT]], ids=["three ranks", "no MPI"])
def test_a_dead_rank_ends_the_job_and_it_resumes(again, unbroken, tmp_path):
    with subprocess.Popen(command(on(2), SLOW, tmp_path), stdin=subprocess.DEVNULL) as job:
        wait_for(lambda: has_checkpoint(tmp_path))
        ranks = run(["pgrep", "--parent", str(job.pid)]).stdout.split()
        os.kill(int(ranks[1]), signal.SIGKILL)
        assert job.wait(timeout=30) != 0
    resumes(solve(again, SLOW, tmp_path)[1], unbroken)


def test_a_march_carries_on_with_other_ranks(tmp_path):
    longer = [*TUBE, "--set=time.end=0.04", "--set=time.frames=4"]
    whole = solve([DEFAULT], longer, tmp_path / "whole")[0]
    solve(on(2), TUBE, tmp_path / "parts")
    parts, done = solve(on(3), longer, tmp_path / "parts")
    assert "t = 0.02" in done.stderr
    assert parts["forces"] == pytest.approx(whole["forces"], abs=1e-6)
    assert parts["time"]["steps"] == whole["time"]["steps"]


def test_a_slurm_job_is_cancelled_and_resumes(unbroken, tmp_path):
    out, logs = tmp_path / "results", [tmp_path / "out", tmp_path / "err"]
    line = shlex.join(command(["srun", "--mpi=pmix", "--kill-on-bad-exit", PETSC], SLOW, out))
    submit = [
        "sbatch",
        "--parsable",
        "--ntasks=2",
        f"--output={logs[0]}",
        f"--error={logs[1]}",
        "--wrap",
        line,
    ]
    job = run(submit).stdout.strip()
    wait_for(lambda: has_checkpoint(out))
    run(["scancel", job])
    wait_for(lambda: not run(["squeue", "--noheader", "--jobs", job]).stdout)
    (summary,) = out.glob("*/summary.json")
    assert json.loads(summary.read_text())["status"] == "interrupted"
    assert run([*submit, "--wait"]).returncode == 0, logs[1].read_text()
    resumes(subprocess.CompletedProcess(submit, 0, *(log.read_text() for log in logs)), unbroken)
