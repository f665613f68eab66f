import re

import pytest
from django.urls import get_resolver

OPEN = {"/login/", "/healthz"}


def routes(patterns=None, prefix="/"):
    """An address for every route, with 1 for each of its parameters."""
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        path = prefix + re.sub(r"\(\?P<.*?\)|<.*?>", "1", str(pattern.pattern)).strip("^$")
        yield from routes(pattern.url_patterns, path) if hasattr(pattern, "url_patterns") else [path]


@pytest.mark.parametrize("method", ["get", "post"])
def test_every_page_and_api_route_needs_a_login(client, db, method):
    paths = set(routes()) - OPEN
    assert len(paths) > 30
    for path in paths:
        response = getattr(client, method)(path)
        assert response.status_code == 403 or response.url.startswith("/login/"), path


def test_liveness_needs_no_login_and_no_database(client):
    assert client.get("/healthz").json() == {"status": "ok"}


def test_a_consultant_reads_and_cannot_write(client, consultant, network):
    client.force_login(consultant)
    pk = network["WORN"].pk
    assert [client.get(path).status_code for path in ("/", f"/bridges/{pk}/", "/model/", "/ranking.csv")] == [200] * 4
    for path in ("/imports/", "/imports/1/confirm/", f"/bridges/{pk}/edit/", "/model/", "/catalogue/core-12/"):
        assert client.post(path).status_code == 403
    assert client.patch(f"/api/v1/bridges/{pk}/", {"name": "x"}, "application/json").status_code == 403
