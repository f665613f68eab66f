"""The data folder, and the secret key kept in it."""

import os
import secrets
import tempfile
from pathlib import Path


def home_folder() -> Path:
    return Path(os.environ.get("BMS_HOME") or Path.home() / ".bms").expanduser().resolve()


def secret_key(home: Path) -> str:
    """The installation's key, made on first use and readable by its owner alone."""
    path = home / "secret_key"
    if not path.exists():
        with tempfile.NamedTemporaryFile("w", dir=home, delete=False) as draft:
            draft.write(secrets.token_urlsafe(50))
        try:
            # A link fails if the name is taken, so a web process and a worker that start together share one key.
            os.link(draft.name, path)
        except FileExistsError:
            pass
        except OSError:  # a file system without links
            os.replace(draft.name, path)
        Path(draft.name).unlink(missing_ok=True)
    return path.read_text().strip()
