from pathlib import Path

import pytest
import yaml
from django.core.management import call_command

from benchmarks.write_defaults_page import defaults_page
from core.errors import InputError
from core.tables.text import Source
from inventory.catalogue import default_descriptions, shipped_catalogue
from inventory.network.model import model_as_yaml, parse_model, shipped_model


def edited(path, value):
    document = place = yaml.safe_load(model_as_yaml(shipped_model()))
    *parents, last = path.split(".")
    for name in parents:
        place = place[name]
    if value is None:
        del place[last]
    else:
        place[last] = value
    return Source("m.yaml", yaml.safe_dump(document).encode())


def test_a_model_reads_back_from_its_own_file():
    assert parse_model(Source("m.yaml", model_as_yaml(shipped_model()).encode())) == shipped_model()


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        ("discount_rate.value", 3, "discount_rate.value: Input should be less than"),
        ("discount_rate.basis", None, "discount_rate.basis: Field required"),
        ("discont_rate", 1, "discont_rate: Extra inputs"),
        ("scatter.value.shear", None, "scatter: no entry for shear"),
        ("deterioration.value.steel.4", [0.9, 0.9], "deterioration.steel.4: .* 4 states"),
        ("repair_effect.value.3", [[1, 0, 0], [0.5, 0, 0], [1, 0, 0]], "row 2 of the matrix adds up to 0.5"),
        ("element_prices.value.column.each", None, "price per each is missing"),
    ],
)
def test_a_faulty_model_is_refused_with_the_place(path, value, message):
    with pytest.raises(InputError, match=rf"m\.yaml: .*{message}"):
        parse_model(edited(path, value))


def test_every_shipped_element_describes_each_of_its_states():
    for kind in shipped_catalogue().values():
        assert len(set(default_descriptions(kind.family, kind.states))) == kind.states


def test_the_docs_state_the_shipped_defaults():
    page = Path(__file__).parents[2] / "docs" / "defaults.md"
    assert page.read_text("utf-8") == defaults_page(), "run: python -m benchmarks.write_defaults_page"


def test_the_migrations_match_the_models(db):
    call_command("makemigrations", check=True, dry_run=True, verbosity=0)  # exits if they differ
