"""Prints Cantera's production rates on random states, as JSON, for the tests of `kinetics`."""

import json
from importlib.resources import files
from pathlib import Path
from typing import Any

import cantera
import numpy as np

ROOT = Path(__file__).parents[2]
AIR = ROOT / "scripts/verification/flows/reacting/air.mechanism.yaml"


def states(text: str, hottest: float) -> list[dict[str, Any]]:
    """In mol, m and s. The `gross` rate of a species is its creation and destruction together."""
    gas, random, found = cantera.Solution(yaml=text), np.random.default_rng(7), []
    for _ in range(40):
        gas.TPX = random.uniform(400, hottest), 10 ** random.uniform(2, 7), random.random(gas.n_species) ** 4
        found.append(
            {
                "kelvin": gas.T,
                "concentrations": list(1e3 * gas.concentrations),
                "net": list(1e3 * gas.net_production_rates),
                "gross": list(1e3 * (gas.creation_rates + gas.destruction_rates)),
            }
        )
    return found


def main() -> None:
    air, installed = AIR.read_text(), files("cantera") / "data"
    texts = [(installed / name).read_text() for name in ("h2o2.yaml", "gri30.yaml")]
    texts.append((ROOT / "cases/hydrogen-air.yml").read_text())
    # The built-in rates have NASA's own reference pressure, and all of Park's efficiencies.
    park = air.replace("NASA9", "NASA9\n    reference-pressure: 1 bar").replace("4.28571", repr(30 / 7))
    sets = [{"text": text, "states": states(text, 3000)} for text in texts]
    sets += [
        {"text": text, "states": states(text, 15000)}
        for text in (air, park.replace("N: 22", "NO: 22, N: 22"))
    ]
    print(json.dumps(sets))


if __name__ == "__main__":
    main()
