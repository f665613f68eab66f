"""Tables that are small enough to read while the user waits."""

import re
from collections.abc import Callable, Iterator
from itertools import islice

from django.core.files import File
from django.utils.translation import gettext as _

from core.errors import InputError
from core.tables import cells
from core.tables.containers import expand
from core.tables.reading import Table, read_table
from core.tables.text import Source, check_size, decode

MAX_BYTES = 5 * 1024**2


def tables_in(file: File, is_header: Callable[[list[str]], bool]) -> Iterator[tuple[str, Table]]:
    name = cells.words(re.split(r"[\\/]", file.name or "")[-1])
    check_size(name, file.size, MAX_BYTES)
    for source in expand(Source(name, file.read())):
        if table := read_table(decode(source), is_header):
            yield source.name, table


def rows_of(name: str, table: Table, most: int) -> list[tuple[int, list[str]]]:
    rows = list(islice(table.rows, most + 1))
    if len(rows) > most:
        raise InputError(_("%(file)s: the limit is %(most)d rows.") % {"file": name, "most": most})
    return rows
