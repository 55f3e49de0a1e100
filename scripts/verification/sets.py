"""The fixed sets of flows in `flows/`. Each has case files and their `answers.json`."""

import json
from dataclasses import replace
from importlib.resources import files

from .lab import Job, Lab
from .meshes import FLOWS
from .report import Report
from .trials import Answer, Flow, Options, check_trials, mean_seconds, solve_all, table_of

MEAN_SECONDS = 20


def read_set(name: str) -> list[Flow]:
    flows = []
    for flow, entries in json.loads((FLOWS / name / "answers.json").read_text()).items():
        waivers = {key: entries.pop(key, False) for key in ("converging_is_enough", "may_refuse")}
        answers = {key: Answer(**it) if isinstance(it, dict) else Answer(it) for key, it in entries.items()}
        job = Job(FLOWS / name / f"{flow}.yaml")
        if flow == "hydrogen-duct":
            job = job.set(gas__mechanism=json.dumps(str(files("cantera") / "data/h2o2.yaml")))
        flows.append(Flow(flow, job, answers, **waivers))
    return flows


def solve_set(name: str, tolerance: float, seconds: int, options: Options, lab: Lab, report: Report) -> None:
    flows = [flow for flow in read_set(name) if not options.flows or flow.name in options.flows]
    if not flows:
        report.check("flows that --flows names", 0, "at least 1", False)
        return
    tolerance, seconds = options.tolerance or tolerance, options.seconds or seconds
    # In time a tolerance would ask for rounds, and these answers are for the first mesh.
    flows = [replace(flow, job=flow.job.rounds(0)) if name == "unsteady" else flow for flow in flows]
    trials = solve_all(lab, flows, tolerance, seconds, options)
    check_trials(report, trials, f"flows that pass at {tolerance:g} in {seconds} CPU seconds", len(flows))
    if name in ("inviscid", "reported"):
        report.at_most("CPU seconds: geometric mean", mean_seconds(trials), MEAN_SECONDS)
    report.details.append(table_of(trials))
