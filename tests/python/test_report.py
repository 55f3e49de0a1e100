"""The reports, as headless Chromium builds and paints them."""

import csv
import html
import os
import re
import shutil

import numpy as np
from running import ROOT, hugoniot, run, summary_of
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOImage import vtkPNGReader

HOSTILE = "<img src=x onerror=alert(1)>&amp;'"
QUIET = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"]


def browse(report, tmp_path):
    """The page's document and its pixels. It is opened away from its results, so it must be whole."""
    page, picture = shutil.copy(report, tmp_path / "copy.html"), tmp_path / "page.png"
    options = ["--headless", "--disable-gpu", "--no-first-run", f"--user-data-dir={tmp_path / 'profile'}"]
    options += ["--no-sandbox"] if os.geteuid() == 0 else []
    options += ["--window-size=1200,3600", f"--screenshot={picture}", "--dump-dom"]
    document = run("chromium", *QUIET, *options, page.as_uri()).stdout
    assert not re.search(r"<(script|link|iframe|img(?![^>]* src=\"data:))|href=\"(?!data:)", document)
    reader = vtkPNGReader()
    reader.SetFileName(str(picture))
    reader.Update()
    return document, vtk_to_numpy(reader.GetOutput().GetPointData().GetScalars())[:, :3].astype(int)


def words(document):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", document.split("<body>")[1])).split())


def count(pixels, colour):
    return (np.abs(pixels - colour).max(axis=1) < 24).sum()


def test_it_leads_with_the_forces_and_paints_every_round(cylinder, tmp_path):
    document, pixels = browse(cylinder / "cylinder-m3/report.html", tmp_path)
    rounds = [summary_of(cylinder / name) for name in ("cylinder-m3", "cylinder-m3.aligned-1")]
    opening = words(document).split("Over the rounds")[0]
    value, error = map(float, re.search(r"cd (\S+) ± (\S+)", opening).groups())
    assert abs(value - rounds[1]["forces"]["cd"]) < 1e-6
    assert abs(error / rounds[1]["error_estimate"]["cd"] - 1) < 0.05
    assert all(summary["stop_reason"] in words(document) for summary in rounds)
    # The flow comes first, and then each round shows its Mach number, its error and its metric.
    assert document.index("<image") < document.index("<table") and document.count("<image") == 7
    assert "Pressure coefficient" in document
    # The freestream has the top colour of the scale.
    assert count(pixels, [253, 231, 37]) > 30_000


def test_a_3d_flow_has_slices_wall_maps_and_six_coefficients(sphere, tmp_path):
    document, pixels = browse(sphere / "sphere/report.html", tmp_path)
    text = words(document)
    for name, value in summary_of(sphere / "sphere")["whole_body"].items():
        assert abs(float(re.search(rf"\b{name} (\S+) ±", text)[1]) - value) < 1e-6
    assert "Mach number, side view at y = 0 " in text and "Mesh, top view at z = 0 " in text
    # A quarter of a body shows nothing from the left or from below.
    assert re.findall(r"cp, from (?:the )?(\w+)", text) == ["front", "right", "above"]
    assert document.count("<image") == 8 and count(pixels, [253, 231, 37]) > 1000


def test_a_sweep_in_3d_has_the_other_three_coefficients(sphere, tmp_path):
    options = [
        "--mach=3",
        "--order=1",
        "--rounds=0",
        "--vary=sideslip=0,2",
        "--set=boundaries.symmetry=slip-wall",
    ]
    hugoniot("sweep", sphere.with_name("sphere.geo"), *options, "--out", tmp_path / "results")
    document, _ = browse(tmp_path / "results/report.html", tmp_path)
    with open(tmp_path / "results/sweep.csv") as table:
        rows = list(csv.DictReader(table))
    assert list(rows[0])[11:17] == ["cy", "cy_error", "c_roll", "c_roll_error", "c_yaw", "c_yaw_error"]
    for row in rows:
        assert float(row["cy"]) == summary_of(tmp_path / "results" / row["directory"])["forces"]["cy"]
        assert f"{float(row['cy']):.6f} ±" in document
    assert rows[0]["cy"] != rows[1]["cy"]


def test_a_failed_run_shows_where_and_hostile_names_stay_text(tmp_path):
    geometry = f'size = 0.2;\nInclude "{ROOT}/gmsh_scripts/wedge_or_cone.geo";\n'
    (tmp_path / f"{HOSTILE}.geo").write_text(geometry)
    subsonic = ["--mach=0.3", "--set=boundaries.outflow=supersonic-outflow", "--order=2", "--rounds=0"]
    hugoniot("solve", f"{HOSTILE}.geo", *subsonic, code=3, cwd=tmp_path)
    directory = tmp_path / "results" / HOSTILE
    document, pixels = browse(directory / "report.html", tmp_path)
    assert words(document).startswith(f"{HOSTILE} Round 0 failed")
    assert " ".join(summary_of(directory)["error"].split()) in words(document)
    assert "The ring marks" in document and count(pixels, [255, 0, 255]) > 100


def test_a_sweep_plots_its_table_and_hostile_names_stay_text(tmp_path):
    wedge = (ROOT / "gmsh_scripts/wedge_or_cone.geo").read_text().replace('"wall"', f'"{HOSTILE}"')
    (tmp_path / "wedge.geo").write_text("size = 0.1;\n" + wedge)
    case = f'mesh: wedge.geo\nboundaries: {{"{HOSTILE}": slip-wall}}\nprobes: {{"{HOSTILE}": [0.8, 0.3]}}\n'
    (tmp_path / "wedge.yaml").write_text(case + "mach: 2\norder: 2\nalign: {rounds: 0}\n")
    hugoniot("sweep", "wedge.yaml", "--vary=mach=2,2.25,2.5", cwd=tmp_path)
    document, _ = browse(tmp_path / "results/report.html", tmp_path)
    with open(tmp_path / "results/sweep.csv") as table:
        rows = list(csv.DictReader(table))
    assert all(f"{float(row['cd']):.6f} ±" in document for row in rows)
    # cl, cd and cm of the whole body and of its half, and the probe. The drag has only one part.
    assert document.count("<circle") == 7 * len(rows) == 21
    document, _ = browse(tmp_path / "results" / rows[0]["directory"] / "report.html", tmp_path)
    assert f"pressure at {HOSTILE}" in words(document) and f"■ {HOSTILE}" in words(document)


def test_an_unsteady_run_plots_its_probes_and_shows_its_frames(tube, tmp_path):
    document, pixels = browse(tube / "shock-tube/report.html", tmp_path)
    assert all(text in words(document) for text in ("expanded", "shocked", "t = 0.01", "t = 0.02"))
    assert document.count("<img ") == 3 and count(pixels, [253, 231, 37]) > 1000
