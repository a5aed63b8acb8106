"""The real product, run by `start` as a user would, in both ways of running. `conftest` offers these fixtures."""

import json
import os
import re
import sqlite3
import subprocess
import sys
from contextlib import ExitStack, closing, contextmanager
from http.client import HTTPConnection

import psutil
import pytest
import requests
from websockets.sync.client import connect

from tests.material import ROOT, psiweb
from tests.servers import PATIENCE_S, free_port, running_postgres, running_redis, wait_until
from tests.two_operators import PASSWORD

WAYS = ("one-machine", "servers")
TABLES_TO_KEEP = {"django_migrations", "django_content_type", "auth_permission", "jobs_worker", "sqlite_sequence"}


class Product:
    """`url` is where it runs, and `setup_link` makes the first account while there is none."""

    certificate = None

    def __init__(self, folder, postgres=None, redis=None):
        self.folder, self.postgres, self.redis = folder, postgres, redis
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.environment = {name: value for name, value in os.environ.items() if name != "DJANGO_SETTINGS_MODULE"}
        self.environment["PSIWEB_DATA"] = str(folder / "data")
        if postgres:
            self.environment |= {"DATABASE_URL": postgres.url, "REDIS_URL": redis.url}

    def connect(self):
        return HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE_S)

    def spawn(self, *arguments):
        with (self.folder / "log").open("a") as log:
            command = [sys.executable, "manage.py", *map(str, arguments)]
            return subprocess.Popen(command, cwd=ROOT, env=self.environment, stdout=log, stderr=log)

    def start(self):
        self.launcher = self.spawn("start", "--port", self.port, "--no-browser")
        self.wait_until_ready()

    def wait_until_ready(self):
        """With more patience than usual: a worker that starts may have to compile."""
        wait_until(self.is_ready, "/healthz", 600)

    def stop(self):
        self.launcher.terminate()
        self.launcher.wait(PATIENCE_S)

    def forget_users_data(self):
        """On one machine. Ids count on, so that nothing cached can be taken for a new row."""
        with closing(sqlite3.connect(self.folder / "data" / "psiweb.sqlite3", PATIENCE_S)) as database, database:
            tables = {name for (name,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'table'")}
            for table in tables - TABLES_TO_KEEP:
                database.execute(f'DELETE FROM "{table}"')

    def is_ready(self):
        assert self.launcher.poll() is None, self.log
        try:
            return self.request("GET", "/healthz")[0] == 200
        except OSError:
            return False

    @property
    def log(self):
        return (self.folder / "log").read_text()

    @property
    def setup_link(self):
        return wait_until(lambda: re.findall(r"^ +(http\S+)$", self.log, re.MULTILINE), "the setup link")[-1]

    def child(self, command):
        """The launcher's `web` or `worker` process."""
        return next(child for child in psutil.Process(self.launcher.pid).children() if command in child.cmdline())

    def command(self, *arguments):
        return psiweb(*arguments, env=self.environment)

    def add_member(self, name, role="planner", team="railway", *more):
        """Their API token. They sign in with `PASSWORD`."""
        return self.run_add_member(name, "--team", team, "--role", role, "--password", PASSWORD, *more)

    def run_add_member(self, *arguments):
        done = self.command("add_member", *arguments)
        assert done.returncode == 0, done.stderr
        return done.stdout.splitlines()[-1]

    def request(self, method, path, body=None, headers=()):
        """The status and the bytes of the answer."""
        connection = self.connect()
        try:
            connection.request(method, path, body, dict(headers))
            response = connection.getresponse()
            return response.status, response.read()
        finally:
            connection.close()

    def api(self, token, method, route, body=None, headers=()):
        """The JSON of a call that must succeed."""
        headers = {"Authorization": f"Token {token}", **dict(headers)}
        status, content = self.request(method, f"/api/v1/{route}", body and json.dumps(body), headers)
        assert status < 300, (status, content, self.log)
        return json.loads(content)

    def browser(self, name):
        """A client that is signed in, and keeps its cookies."""
        session = requests.Session()
        session.trust_env, session.verify = False, self.certificate
        form = f"{self.url}/accounts/login/"
        session.get(form)
        fields = {"username": name, "password": PASSWORD, "csrfmiddlewaretoken": session.cookies["csrftoken"]}
        assert session.post(form, fields, headers={"Origin": self.url}, allow_redirects=False).status_code == 302
        return session

    def socket(self, token, path):
        headers = {"Authorization": f"Token {token}"}
        return connect(f"ws://127.0.0.1:{self.port}{path}", additional_headers=headers, proxy=None, open_timeout=60)


@contextmanager
def running_product(way, folder, **settings):
    with ExitStack() as stack:
        servers = (running_postgres, running_redis) if way == "servers" else ()
        product = Product(folder, *(stack.enter_context(server()) for server in servers))
        product.environment |= settings
        stack.callback(product.stop)
        product.start()
        yield product


@pytest.fixture(scope="module", params=WAYS)
def product(request, tmp_path_factory):
    """A new installation for each test file, once in each way of running."""
    with running_product(request.param, tmp_path_factory.mktemp("product")) as product:
        yield product


@pytest.fixture(scope="module")
def one_machine(tmp_path_factory):
    """For tests to which the way of running makes no difference."""
    with running_product("one-machine", tmp_path_factory.mktemp("product")) as product:
        yield product
