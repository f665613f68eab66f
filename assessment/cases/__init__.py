"""Case files: one analysis, written down so that anyone can run it again."""

from typing import Any

from assessment.cases.lifetime import run_lifetime
from assessment.cases.running import run_case
from assessment.cases.schema import read_case
from core.documents import parse_document
from core.tables.text import Source, encoding_notes


def analyse_case(source: Source, method: str | None = None, seed: int | None = None) -> dict[str, Any]:
    """The result as ``bms analyse --format json`` prints it. ``method`` and ``seed`` override the file's."""
    document = parse_document(source)
    if document.get("kind") == "lifetime":
        result = run_lifetime(document, source.name, method or "auto")
    else:
        given = {name: value for name, value in (("method", method), ("seed", seed)) if value is not None}
        result = run_case(read_case(document | given, source.name), source.name)
    return result | {"warnings": encoding_notes(source) + result["warnings"]}
