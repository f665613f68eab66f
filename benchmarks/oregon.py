"""Oregon's 8,255 bridges from start to finish, through the command.

Usage: python -m benchmarks.oregon
"""

import json
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time

from benchmarks.common import real_file

RERANK = """
import time
from inventory.services import update_bridge
from prioritization.services import refresh_ranking
for label in ("every bridge", "one changed bridge"):
    start = time.perf_counter()
    refresh_ranking()
    print(f"ranking job, {label}: {time.perf_counter() - start:.2f} s")
    update_bridge(None, 1, {"daily_traffic": 90000})
"""


def main() -> None:
    files = [str(real_file(name)) for name in ("nbi/OR22.txt", "elements/2015OR_ElementData.xml")]
    with tempfile.TemporaryDirectory() as home:
        env = {**os.environ, "BMS_HOME": home, "DATABASE_URL": "", "REDIS_URL": ""}

        def bms(*arguments: str) -> tuple[float, str]:
            start = time.perf_counter()
            done = subprocess.run([sys.executable, "-m", "bms", *arguments], env=env, check=True, capture_output=True)
            return time.perf_counter() - start, done.stdout.decode()

        runs = [bms("rank", *files, "--budget", "50000000", "--format", "json") for _ in range(3)]
        peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
        seconds = statistics.median(run[0] for run in runs)
        print(f"bms rank: {len(json.loads(runs[0][1])):,} bridges in {seconds:.1f} s (median of 3), {peak:.0f} MB")
        print(f"bms import into a new SQLite database: {bms('import', *files)[0]:.1f} s")
        print(bms("shell", "-v", "0", "-c", RERANK)[1], end="")


if __name__ == "__main__":
    main()
