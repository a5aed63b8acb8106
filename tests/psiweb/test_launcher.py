import socket
import stat
import subprocess
import sys
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from psiweb.data_folder import secret_key
from services.teams.selectors import user_of_token
from tests.material import ROOT
from tests.product import Product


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


def test_add_member_reads_a_password_from_its_input(db, monkeypatch, client):
    monkeypatch.setattr(sys, "stdin", StringIO(" two words \r\n"))
    call_command("add_member", "chief", "--ask-password", team="railway", role="admin", stdout=StringIO())
    assert client.post("/accounts/login/", {"username": "chief", "password": " two words "}).status_code == 302
    with pytest.raises(CommandError, match="No password"):
        call_command("add_member", "other", "--ask-password", team="railway", role="admin")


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


def test_a_child_never_waits_in_a_read_of_its_input_and_leaves_when_that_closes():
    script = """if True:
        import os, threading, time
        from psiweb.launcher.children import LOOK_EVERY_S, leave_with_parent

        def read(*arguments, real=os.read):
            reading.set()
            return real(*arguments)

        reading, leaving, os.read = threading.Event(), threading.Event(), read
        leave_with_parent(leaving.set)
        time.sleep(3 * LOOK_EVERY_S)
        print(reading.is_set(), leaving.is_set(), flush=True)
        print(leaving.wait(60))
    """
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script], cwd=ROOT, text=True, **pipes) as child:
        assert child.stdout.readline() == "False False\n"
        assert child.communicate()[0] == "True\n"
