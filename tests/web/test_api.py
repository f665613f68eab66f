import pytest
from django.core.management import call_command

from prioritization.listing import COLUMNS


def test_a_bridge_comes_with_its_parts_and_evidence(as_manager, network):
    pk = network["FAIR"].pk
    bridge = as_manager.get(f"/api/v1/bridges/{pk}/").json()
    girder = next(element for element in bridge["elements"] if element["type"] == "aashto-110")
    survey = as_manager.get(f"/api/v1/inspections/?bridge={pk}&source=element_file").json()["results"][0]
    (state,) = as_manager.get(f"/api/v1/limit-states/?bridge={pk}&mode=bending").json()["results"]
    assert {"element": girder["id"], "quantities": [121.92, 30.48, 6.096, 3.048]} in survey["conditions"]
    assert girder["id"] in state["elements"]
    assert as_manager.get(f"/api/v1/safety-ratings/?bridge={pk}").json()["results"][0]["theta"] == 1


def test_the_ranking_has_the_fields_of_the_command(as_manager, network):
    assert set(as_manager.get("/api/v1/ranking/").json()["results"][0]) == {"id", *COLUMNS}


def test_a_patch_changes_the_bridge_and_an_old_revision_is_a_conflict(as_manager, network):
    bridge = network["QUIET"]
    change = (f"/api/v1/bridges/{bridge.pk}/", {"daily_traffic": 9, "revision": bridge.revision}, "application/json")
    assert as_manager.patch(*change).json()["daily_traffic"] == 9
    assert as_manager.patch(*change).status_code == 409
    assert as_manager.get("/api/v1/ranking/status/").json()["out_of_date"]


@pytest.mark.parametrize(
    "body", [{"length_m": "nan"}, {"length_m": -1}, {"number": "X"}, {"trafic": 1}, {"latitude": 4}, []]
)
def test_a_bad_patch_is_refused(as_manager, network, body):
    assert as_manager.patch(f"/api/v1/bridges/{network['QUIET'].pk}/", body, "application/json").status_code == 400


@pytest.mark.parametrize("route", ["bridges", "inspections", "limit-states", "safety-ratings", "ranking", "jobs"])
def test_a_misspelt_filter_is_an_error(as_manager, route):
    assert as_manager.get(f"/api/v1/{route}/").status_code == 200
    assert as_manager.get(f"/api/v1/{route}/?distrct=1").json() == {"distrct": "There is no such filter."}


def test_the_schema_is_valid_and_served(as_manager, tmp_path):
    call_command("spectacular", validate=True, fail_on_warn=True, file=tmp_path / "schema.yaml")
    assert "/api/v1/ranking/" in as_manager.get("/api/schema/?format=json").json()["paths"]
