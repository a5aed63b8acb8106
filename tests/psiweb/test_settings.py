import re

import pytest
from django.core.exceptions import ImproperlyConfigured

from psiweb import environment
from tests.material import ROOT
from tests.product import Product


@pytest.mark.parametrize(
    ("read", "value"),
    [
        (lambda name: environment.number(name, 1), "4 GB"),
        (lambda name: environment.number(name, 1), "0"),
        (lambda name: environment.choice(name, "INFO", ["INFO"]), "loud"),
        (lambda name: environment.url(name, "postgres"), "mysql://psiweb:hidden@host/psiweb"),
        (lambda name: environment.url(name, "postgres"), "postgres://psiweb:hidden/word@host/psiweb"),
        (environment.site, "plan.example.org"),
        (environment.site, "https://example.org/plan"),
        (environment.time_zone, "Zurich"),
    ],
)
def test_a_bad_value_is_refused_by_name_and_no_password_is_repeated(monkeypatch, read, value):
    monkeypatch.setenv("PSIWEB_TRIED", value)
    with pytest.raises(ImproperlyConfigured, match="PSIWEB_TRIED") as refusal:
        read("PSIWEB_TRIED")
    assert "hidden" not in str(refusal.value)


def test_a_command_refuses_a_bad_setting_as_bad_input(tmp_path):
    product = Product(tmp_path)
    product.environment["PSIWEB_OIDC_ISSUER"] = "https://id.example.org"
    done = product.command("upgrade")
    assert (done.returncode, done.stderr) == (2, "PSIWEB_OIDC_ISSUER needs PSIWEB_OIDC_CLIENT_ID too.\n")


def test_the_table_lists_exactly_the_settings_that_are_read():
    source = "".join(path.read_text() for package in ("psiweb", "services") for path in (ROOT / package).rglob("*.py"))
    table = re.findall(r"^\| `(PSIWEB_\w+)`", (ROOT / "docs/administrators/settings.md").read_text(), re.MULTILINE)
    assert set(table) == set(re.findall(r'"(PSIWEB_\w+)"', source))
