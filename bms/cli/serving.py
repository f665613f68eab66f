"""bms demo, bms serve and bms worker"""

import os
import signal
import subprocess
import sys
import threading
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from django.conf import settings

from bms.cli.setup import say, with_database
from bms.home import home_folder
from core.errors import InputError
from core.tables.text import MAX_FILE_BYTES

_RESTART_SECONDS = 2


def demo(options: Namespace) -> None:
    # The demo's logins have a published password, so they must never reach a real database.
    for name in ("DATABASE_URL", "REDIS_URL"):
        if os.environ.pop(name, None):
            say(f"The demo keeps to its own data folder, and ignores {name}.")
    os.environ["BMS_HOME"] = str(home_folder() / "demo")
    with_database()
    from bms.demo.loading import LOGINS, PASSWORD, load_demo

    say("Loading the demo network…")
    load_demo()
    _serve("127.0.0.1", options.port, [f"Log in as {', '.join(LOGINS)}.", f"The password of each is {PASSWORD}"])


def serve(options: Namespace) -> None:
    with_database()
    from core.models import User

    hints = (
        [] if User.objects.exists() else ["Nobody can log in yet. Add the first administrator with: bms adduser NAME"]
    )
    if settings.REDIS_URL:
        hints.append("Jobs go to Celery. Start its workers with: bms worker")
    _serve(options.host, options.port, hints)


def worker(options: Namespace) -> None:
    with_database()
    if settings.REDIS_URL:
        from bms.celery import app

        app.worker_main(
            ["worker", f"--concurrency={max(options.concurrency, 1)}", "--without-gossip", "--without-mingle"]
        )
    else:
        from core.jobs.running import work_forever

        say("Running jobs. Press Ctrl+C to stop.")
        work_forever()


def _serve(host: str, port: int, hints: Sequence[str]) -> None:
    from waitress import create_server

    from bms.wsgi import application

    try:
        server = create_server(application, host=host, port=port, threads=8, max_request_body_size=2 * MAX_FILE_BYTES)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot listen on {host}:{port} ({error}). Choose another port with --port.") from error
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    with _job_runner():
        address = f"http://{host}:{getattr(server, 'effective_port', port)}/"
        print(
            f"Serving on {address} with data in {settings.BMS_HOME}",
            *hints,
            "Press Ctrl+C to stop.",
            sep="\n",
            flush=True,
        )
        server.run()


@contextmanager
def _job_runner() -> Iterator[None]:
    """A child process, since a busy thread would slow every page. It is started again if it dies."""
    stopping = threading.Event()

    def supervise() -> None:
        while not stopping.is_set():
            # The child watches its end of this pipe, and so stops with this process however that ends.
            with subprocess.Popen([sys.executable, "-P", "-m", "bms.cli.runner"], stdin=subprocess.PIPE) as child:
                while child.poll() is None and not stopping.wait(0.2):
                    pass
            stopping.wait(_RESTART_SECONDS)

    supervisor = threading.Thread(target=supervise)
    supervisor.start()
    try:
        yield
    finally:
        stopping.set()
        supervisor.join()
