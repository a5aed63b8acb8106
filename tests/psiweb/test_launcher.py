import socket
import stat
import sys
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from psiweb.data_folder import secret_key
from psiweb.launcher.bootstrap import is_met, requirements
from services.teams.selectors import user_of_token
from tests.product import Product


def test_the_bootstrap_understands_every_requirement():
    assert [requirement for requirement in requirements(for_tests=True) if not is_met(requirement)] == []


@pytest.mark.parametrize("requirement", ["django>=5.10", "django>=4,<5.2", "psiweb-absent>=1"])
def test_the_bootstrap_notices_what_is_missing_or_of_another_release(requirement):
    assert not is_met(requirement)


def test_each_installation_keeps_a_secret_key_of_its_own(tmp_path_factory):
    one, other = tmp_path_factory.mktemp("one"), tmp_path_factory.mktemp("other")
    assert secret_key(one) == secret_key(one) != secret_key(other)
    assert sys.platform == "win32" or stat.S_IMODE((one / "secret-key").stat().st_mode) == 0o600


def test_a_port_in_use_is_named():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(CommandError, match=f"port {port}.*--port"):
            call_command("start", port=port, no_browser=True)


def test_health_names_what_is_missing(client, db):
    response = client.get("/healthz")
    assert (response.status_code, response.json()["missing"]) == (503, ["worker"])


def test_add_member_prints_a_token_last(db):
    output = StringIO()
    call_command("add_member", "operator", team="railway", role="operator", operator="Lakeside", stdout=output)
    user = user_of_token(output.getvalue().splitlines()[-1])
    assert (user.memberships.get().operator, user.has_usable_password()) == ("Lakeside", False)


def test_add_member_refuses_a_bad_slug_as_bad_input(db):
    with pytest.raises(CommandError, match="team, slug") as refusal:
        call_command("add_member", "planner", team="two words", role="planner")
    assert refusal.value.returncode == 2


def test_help_begins_with_start_and_leaves_out_djangos_commands(tmp_path):
    done = Product(tmp_path).command("--help")
    names = [line.split()[0] for line in done.stdout.splitlines() if line.startswith("  ") and line[2] != " "]
    assert (done.returncode, names[0]) == (0, "start")
    assert {"solve", "backup"} <= set(names)
    assert "sqlflush" not in names
