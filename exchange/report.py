"""What an import did, or would do."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, field
from itertools import groupby
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from assessment.records import Dossier
from core.tables.writing import to_csv
from exchange.formats.records import ParsedFile, Problem

_SAMPLE = 8


class FileSummary(NamedTuple):
    name: str
    format: str
    rows_read: int
    rows_left_out: int
    notes: list[str]


class ProblemGroup(NamedTuple):
    file: str
    left_out: bool
    reason: str
    lines: list[int]

    @property
    def line_ranges(self) -> str:
        return _ranges(self.lines)

    @property
    def first_lines(self) -> str:
        return _ranges(self.lines[:_SAMPLE]) + (", …" if len(self.lines) > _SAMPLE else "")


@dataclass
class Report:
    bridges_added: int = 0
    bridges_changed: int = 0
    bridges_unchanged: int = 0
    bridges_unlisted: int = 0  # stored ones that a later inventory among the files leaves out
    inspections_added: int = 0
    inspections_corrected: int = 0
    files: list[FileSummary] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    sample: list[dict[str, Any]] = field(default_factory=list)  # the facts of the first few bridges that it touches

    def count(self, old: Dossier | None, new: Dossier) -> None:
        if new is old:
            self.bridges_unchanged += 1
            return
        known = old.inspections if old else {}
        self.bridges_added += old is None
        self.bridges_changed += old is not None
        self.inspections_added += len(new.inspections.keys() - known.keys())
        self.inspections_corrected += sum(new.inspections[key] != record for key, record in known.items())
        if len(self.sample) < _SAMPLE:
            self.sample.append({**new.facts._asdict(), "added": old is None})

    def close(self, files: Sequence[ParsedFile]) -> None:
        for file in files:
            left_out = sum(problem.left_out for problem in file.problems)
            self.files.append(FileSummary(file.name, file.format, file.rows_read, left_out, file.notes))
            self.problems += sorted(file.problems, key=lambda problem: problem.line)

    @property
    def problem_groups(self) -> list[ProblemGroup]:
        lines = defaultdict(list)
        for problem in self.problems:
            lines[problem.file, problem.left_out, problem.reason].append(problem.line)
        groups = [ProblemGroup(*key, found) for key, found in lines.items()]
        return sorted(groups, key=lambda group: (not group.left_out, -len(group.lines)))

    def file_lines(self) -> Iterator[str]:
        for file in self.files:
            yield _("%(name)s: %(format)s, %(rows_read)d rows read, %(rows_left_out)d left out.") % file._asdict()
            yield from (f"  {note}" for note in file.notes)

    def problem_lines(self) -> Iterator[str]:
        """Every row left out, by its line, and the first few rows of each warning."""
        for group in self.problem_groups:
            values = {"file": group.file, "count": len(group.lines), "reason": group.reason}
            if group.left_out:
                values["lines"] = group.line_ranges
                yield _("%(file)s: %(count)d left out: %(reason)s. Line %(lines)s") % values
            else:
                values["lines"] = group.first_lines
                yield _("%(file)s: %(count)d kept with a warning: %(reason)s. Line %(lines)s") % values

    def problems_as_csv(self) -> str:
        rows = ((p.file, p.line, p.bridge, "left out" if p.left_out else "warning", p.reason) for p in self.problems)
        return to_csv(("file", "line", "bridge", "outcome", "reason"), rows)

    def as_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Report":
        files, problems = [FileSummary(*row) for row in stored["files"]], [Problem(*row) for row in stored["problems"]]
        return cls(**{**stored, "files": files, "problems": problems})


def _ranges(lines: Iterable[int]) -> str:
    runs = ([line for _index, line in run] for _gap, run in groupby(enumerate(lines), lambda pair: pair[1] - pair[0]))
    return ", ".join(str(run[0]) if len(run) == 1 else f"{run[0]}-{run[-1]}" for run in runs)
