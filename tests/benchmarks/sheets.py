"""Times the reading of large sheets, each in a process of its own.

python tests/benchmarks/sheets.py
"""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np


def write_sheets(folder, requests, drivers):
    points = np.random.default_rng(1).uniform(0, 1000, (requests, 2))
    rows = "".join(f"R{n},{x:.2f},{y:.2f},{n % 9 + 1}\n" for n, (x, y) in enumerate(points))
    (folder / "requests.csv").write_text("id,x,y,demand\n" + rows)
    rows = "".join(f"D{n},500,500,200\n" for n in range(drivers))
    (folder / "drivers.csv").write_text("id,x,y,capacity\n" + rows)


def write_values(folder, requests, drivers):
    rng = np.random.default_rng(2)
    texts = np.array([f"{cents / 100:.2f}" for cents in range(100, 10_000)], dtype=object)
    with (folder / "values.csv").open("w") as file:
        file.write("request," + ",".join(f"D{n}" for n in range(drivers)) + "\n")
        for request in range(requests):
            file.write(f"R{request},{','.join(rng.choice(texts, drivers))}\n")


def measure(folder):
    import fair_assign_plugin as fa

    values = folder / "values.csv"
    profit = values if values.exists() else None
    fa.read(folder / "requests.csv", fleet=folder / "drivers.csv", profit=profit)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{time.process_time():.1f} s of CPU, {megabytes:.0f} MB, start-up included")


def main():
    for title, size, values in (
        ("A value table of 10,000 x 1,000", (10_000, 1000), True),
        ("100,000 requests and 1,000 drivers", (100_000, 1000), False),
    ):
        with tempfile.TemporaryDirectory() as name:
            write_sheets(Path(name), *size)
            if values:
                write_values(Path(name), *size)
            print(f"{title}: ", end="", flush=True)
            subprocess.run([sys.executable, __file__, name], check=True)


if __name__ == "__main__":
    measure(Path(sys.argv[1])) if sys.argv[1:] else main()
