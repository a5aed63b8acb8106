"""Throw-away PostgreSQL and Redis servers on loopback."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import psycopg
import pytest
import redis

PATIENCE_S = 120


def wait_until(condition, what, patience_s=PATIENCE_S):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + patience_s
    while not (value := condition()):
        if time.monotonic() > deadline:
            pytest.fail(f"waited {patience_s} s in vain for {what}")
        time.sleep(0.05)
    return value


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def missing(advice):
    """Skip a test whose program is not installed. In CI nothing may be skipped for that."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(advice)


def program(name, package):
    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True)
    found = shutil.which(name, path=os.pathsep.join([*map(str, debian), os.environ.get("PATH", ""), "/usr/sbin"]))
    return found or missing(f"needs {name}; on Debian or Ubuntu: sudo apt-get install {package}")


class RedisServer:
    def __init__(self):
        self.program, self.port = program("redis-server", "redis-server"), free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"

    def start(self):
        command = [self.program, "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]
        self.process = subprocess.Popen(command, stdout=subprocess.DEVNULL, cwd=tempfile.gettempdir())
        wait_until(self._answers, "Redis")

    def stop(self):
        self.process.kill()
        self.process.wait()

    def _answers(self):
        assert self.process.poll() is None, "Redis ended at once"
        try:
            socket.create_connection(("127.0.0.1", self.port)).close()
        except OSError:
            return False
        with redis.Redis.from_url(self.url) as client:
            return client.ping()


class PostgresServer:
    def __init__(self):
        initdb = Path(program("initdb", "postgresql"))
        self.program, self.port = initdb.with_name("postgres"), free_port()
        self.url = f"postgres://psiweb@127.0.0.1:{self.port}/postgres"
        self.folder = tempfile.mkdtemp(prefix="psiweb-postgres-")
        self.as_owner = {"cwd": self.folder}
        if hasattr(os, "geteuid") and os.geteuid() == 0:  # PostgreSQL refuses to run as root.
            shutil.chown(self.folder, "nobody")
            self.as_owner["user"] = "nobody"
        command = [initdb, "-D", "data", "-U", "psiweb", "-A", "trust", "-E", "UTF8", "--locale=C", "--no-sync"]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL, **self.as_owner)

    def start(self):
        command = [self.program, "-D", "data", "-h", "127.0.0.1", "-p", str(self.port), "-k", "", "-F"]
        self.process = subprocess.Popen(command, stderr=subprocess.DEVNULL, **self.as_owner)
        wait_until(self._answers, "PostgreSQL")

    def stop(self):
        self.process.send_signal(signal.SIGINT)
        self.process.wait()

    def _answers(self):
        assert self.process.poll() is None, "PostgreSQL ended at once"
        try:
            psycopg.connect(self.url).close()
        except psycopg.OperationalError:
            return False
        return True


@contextmanager
def running_redis():
    server = RedisServer()
    server.start()
    try:
        yield server
    finally:
        server.stop()


@contextmanager
def running_postgres():
    server = PostgresServer()
    server.start()
    try:
        yield server
    finally:
        server.stop()
        shutil.rmtree(server.folder)
