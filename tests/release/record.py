"""Record what a release offers and writes: `python -m tests.release.record COMMIT`.

Run it once for each release, with that commit's package on the path. It makes the folder COMMIT,
which stands for the programs and files that users have, and is never written again.
"""

import gzip
import json
import sys
from pathlib import Path

import numpy as np

import thrustarc
from tests.release import cases, surface


def record(folder):
    folder.mkdir()
    solutions, sweeps = {}, {}
    for name, solve in cases.SOLUTIONS.items():
        thrustarc.save(solution := solve(), path := folder / f"{name}.json")
        path.with_suffix(".json.gz").write_bytes(gzip.compress(path.read_bytes(), mtime=0))
        path.unlink()
        solutions[name] = cases.observed(solution)
        if solution.method != "hardened" and not solution.outages:
            solutions[name]["sensitivities"] = dict(thrustarc.sensitivities(solution))
    for name, run in cases.SWEEPS.items():
        sweeps[name] = np.ravel(run(store=(store := folder / f"{name}.jsonl"), workers=1)).tolist()
        header, *lines = store.read_text().splitlines(keepends=True)
        store.write_text("".join([header, *lines[: max(len(lines) // 2, 1)]]))
    facts = {
        "names": {name: surface.describe(each) for name, each in surface.public_names().items()},
        "results": {name: surface.members(each) for name, each in cases.results().items()},
        "flags": surface.flags(),
        "solutions": solutions,
        "sweeps": sweeps,
    }
    for name, values in facts.items():
        rows = (f" {json.dumps(key)}: {json.dumps(value)}" for key, value in values.items())
        (folder / f"{name}.json").write_text("{\n" + ",\n".join(rows) + "\n}\n")


if __name__ == "__main__":
    record(Path(__file__).parent / sys.argv[1])
