"""Pieces of responses that several apps need."""

from typing import Any

from django.core.paginator import Page, Paginator
from django.http import HttpRequest, HttpResponse
from django.utils.http import content_disposition_header

ROWS_A_PAGE = 50
_CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "yaml": "application/yaml; charset=utf-8",
}


def download(content: str | bytes, name: str, extension: str) -> HttpResponse:
    """A file to save. Users' text may be part of ``name``."""
    safe = "".join(character if character.isalnum() else "-" for character in name)[:100]
    if isinstance(content, str):
        content = content.encode("utf-8-sig" if extension == "csv" else "utf-8")  # Excel needs the mark
    disposition = content_disposition_header(True, f"{safe}.{extension}") or ""
    return HttpResponse(content, content_type=_CONTENT_TYPES[extension], headers={"Content-Disposition": disposition})


def page_of(request: HttpRequest, rows: Any) -> Page:
    return Paginator(rows, ROWS_A_PAGE).get_page(request.GET.get("page"))
