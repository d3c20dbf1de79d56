"""How the cost of a solve grows with the planned coasts and with the legs.

    python benchmarks/growth.py [--runs N]

Each figure is the median of fresh one-thread processes, from stating the mission to the verified
solution. The memory is what the solve adds to that of the imports.
"""

import argparse
import sys
import tempfile
from statistics import median

from speed import run

SIZES = {"coasts": (20, 200, 16), "legs": (2, 10, 8)}
"""The small and the large count, and the target for the ratio of their costs."""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=3)
    runs = parser.parse_args().runs
    print("| Mission | Method | Small | Large | Time | Memory | Target |\n|" + "---|" * 7)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as cache:
        for kind, (*counts, target) in SIZES.items():
            for method in "direct", "indirect":
                cases = [{kind: count, "method": method} for count in counts]
                rounds = [
                    [run(sys.executable, "growth", each, THRUSTARC_CACHE=cache) for each in cases]
                    for _ in range(1 + runs)
                ]
                # The first round fills the cache.
                small, large = (
                    {
                        name: median(each[k][name] for each in rounds[1:])
                        for name in ("cpu", "growth")
                    }
                    for k in (0, 1)
                )
                cells = [
                    f"{counts[0]} to {counts[1]} {kind}",
                    method,
                    *(f"{each['cpu']:.2f} s, {each['growth']:.0f} MB" for each in (small, large)),
                    *(f"{large[name] / small[name]:.1f}" for name in ("cpu", "growth")),
                    str(target),
                ]
                print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
