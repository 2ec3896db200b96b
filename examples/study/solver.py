"""Each trajectory joins the first cluster whose centre has both ends within a radius of its own."""

import json
import math
import sys
import time
from pathlib import Path

Point = tuple[float, float]


def main(data: str, output: str, metrics: str, radius: str) -> None:
    start = time.process_time()
    trips: dict[str, list[Point]] = {}
    for line in Path(data).read_text().splitlines():
        name, _, x, y = line.split()
        trips.setdefault(name, []).append((float(x), float(y)))
    reading = time.process_time() - start

    clusters: dict[str, list[str]] = {}
    comparisons = 0
    for name, points in trips.items():
        for centre, members in clusters.items():
            comparisons += 1
            if all(math.dist(points[end], trips[centre][end]) <= float(radius) for end in (0, -1)):
                members.append(name)
                break
        else:
            clusters[name] = [name]

    def whole(name: str) -> str:
        return f"{name} 0 {len(trips[name]) - 1}"

    lines = [data, f"leader radius={radius}", "0"]
    for centre, members in clusters.items():
        if len(members) > 1:
            lines += [whole(centre), " ".join(map(whole, members))]
    Path(output).write_text("\n".join(lines) + "\n")
    Path(metrics).write_text(json.dumps({"comparisons": comparisons, "reading": reading}))


if __name__ == "__main__":
    main(*sys.argv[1:])
