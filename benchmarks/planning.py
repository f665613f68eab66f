"""Ten-year programmes for Oregon's bridges, by the command and by the job that the browser starts.

Usage: python -m benchmarks.planning
"""

import json
import os
import subprocess
import sys
import tempfile
import time

from benchmarks.common import real_file

BUDGETS = ("1M", "10M", "20M", "50M", "100M", "500M")
AS_A_JOB = """
import time
from core.jobs.running import run_waiting
from planning import programmes
manager = User.objects.create_user("m", role="manager")
programme = programmes.save_programme(manager, None, {"name": "p", "budgets": [5e7] * 10})
for step in ("planned", "planned again with a work dropped"):
    start = time.perf_counter()
    run_waiting()
    programme.refresh_from_db()
    print(f"The job, at 50M: {step} in {time.perf_counter() - start:.0f} s, gap {programme.result['gap']:.2%}")
    programmes.override(manager, programme.pk, programme.works.first().bridge, {"reason": "r"})
"""


def main() -> None:
    with tempfile.TemporaryDirectory() as home:
        environment, file = (
            {**os.environ, "BMS_HOME": home, "DATABASE_URL": "", "REDIS_URL": ""},
            str(real_file("nbi/OR22.txt")),
        )

        def bms(*arguments: str) -> str:
            command = [sys.executable, "-m", "bms", *arguments]
            return subprocess.run(command, env=environment, capture_output=True, text=True, check=True).stdout

        for budget in BUDGETS:
            start = time.perf_counter()
            plan = json.loads(bms("plan", file, "--budget", budget, "--years", "10", "--format", "json"))
            seconds, flags = time.perf_counter() - start, ("--action", "repair", "--action", "replace")
            plain = json.loads(bms("plan", file, "--budget", budget, "--years", "10", "--format", "json", *flags))
            removed = [
                plan["risk_removed"],
                plain["risk_removed"],
                plan["risk_removed_by_rank"],
                plan["risk_removed_worst_first"],
            ]
            shares = " | ".join(f"{value / plan['risk']:.1%}" for value in removed)
            print(f"| {budget} | {seconds:.0f} s | {plan['gap']:.2%} | {shares} | (gap {plain['gap']:.2%})", flush=True)
        bms("import", file)
        print(bms("shell", "-v", "0", "-c", AS_A_JOB))


if __name__ == "__main__":
    main()
