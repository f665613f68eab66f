"""The server's child process. It does the chores, runs jobs where Celery does not, and ends when its input closes."""

import os
import signal
import sys
import threading

from bms.cli.setup import with_database


def _exit_with_parent() -> None:
    sys.stdin.buffer.read()
    os._exit(0)  # a job cut short is rolled back, and run again once its lease has passed


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    with_database()
    from core.jobs.running import work_forever

    work_forever()
