"""Write docs/defaults.md from the shipped network model. A test fails if the two differ.

Usage: python -m benchmarks.write_defaults_page
"""

from pathlib import Path

from benchmarks.common import use_django_without_database
from inventory.network.describe import describe
from inventory.network.model import shipped_model

INTRODUCTION = """# Defaults

Every value of the shipped network model, with its key in a model file. Each is **published** (stated in a source),
**fitted** (computed from data or from published results) or **assumed** (a judgement, for the owner to replace).
[The method](method.md) shows where each enters. This page is written by `python -m benchmarks.write_defaults_page`.
"""


def defaults_page() -> str:
    lines = [INTRODUCTION]
    for section in describe(shipped_model()):
        lines.append(f"## {section.title} (`{section.key}`)\n")
        for entry in section.entries:
            label, single = f"**{entry.basis.capitalize()}.** {entry.note}".strip(), not entry.rows[0][0]
            lines.append(
                f"{entry.name + ': ' if entry.name else ''}{f'`{entry.rows[0][1]}` ' if single else ''}{label}\n"
            )
            if not single:
                lines += [
                    "| For | Value |",
                    "| --- | --- |",
                    *(f"| {name} | {text} |" for name, text in entry.rows),
                    "",
                ]
    return "\n".join(lines)


if __name__ == "__main__":
    use_django_without_database()
    (Path(__file__).parents[1] / "docs" / "defaults.md").write_text(defaults_page(), "utf-8")
