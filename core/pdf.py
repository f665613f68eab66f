"""PDF reports."""

import json
import shutil
import tempfile
from collections.abc import Mapping
from importlib.resources.abc import Traversable
from pathlib import Path


def compile_pdf(template: Traversable, data: object, pictures: Mapping[str, Path] | None = None) -> bytes:
    """The Typst template reads ``data.json``. Text reaches it as data, so none of it is ever read as markup."""
    import typst

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "report.typ").write_bytes(template.read_bytes())
        (folder / "data.json").write_text(json.dumps(data))
        for file, path in (pictures or {}).items():
            shutil.copyfile(path, folder / file)
        return typst.compile(str(folder / "report.typ"), root=name)
