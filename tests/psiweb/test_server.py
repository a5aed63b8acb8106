"""The set-up of docs/administrators/server.md, on loopback.

It has nginx with deploy/nginx.conf and TLS, two web processes, two workers.
"""

import json
import re
import ssl
import subprocess
from contextlib import ExitStack, suppress
from http.client import HTTPSConnection

import psutil
import pytest
from websockets.sync.client import connect

from tests.material import ROOT
from tests.product import Product
from tests.servers import PATIENCE_S, free_port, program, running_postgres, running_redis, wait_until
from tests.solving import expect_to_go_on, has_ended, hear, solve_under_way, start_solve
from tests.two_operators import OBJECTIVE, two_operators


class Server(Product):
    def __init__(self, folder, postgres, redis):
        super().__init__(folder, postgres, redis)
        self.url, self.certificate = f"https://127.0.0.1:{self.port}", str(folder / "certificate.pem")
        self.environment |= {"PSIWEB_URL": self.url, "PSIWEB_LOG_LEVEL": "INFO", "PSIWEB_LOST_AFTER_S": "8"}
        self.processes = []

    def start(self):
        assert self.command("upgrade").returncode == 0
        ports = [free_port(), free_port()]
        self.webs = [self.spawn("web", "--port", port) for port in ports]
        self.processes += [*self.webs, self.spawn("worker"), self.spawn("worker")]
        wait_until(lambda: self.log.count("Uvicorn running") == self.log.count("is ready") == 2, "all processes", 300)
        self.launcher = self._start_nginx(ports)
        self.processes.append(self.launcher)
        wait_until(self.is_ready, "nginx")

    def stop(self):
        for process in self.processes:
            process.terminate()
        for process in self.processes:
            process.wait(PATIENCE_S)

    def connect(self):
        return HTTPSConnection("127.0.0.1", self.port, timeout=PATIENCE_S, context=self.trust)

    def socket(self, token, path, **headers):
        headers = headers or {"Authorization": f"Token {token}"}
        address = f"wss://127.0.0.1:{self.port}{path}"
        return connect(address, additional_headers=headers, ssl=self.trust, proxy=None, open_timeout=60)

    def _start_nginx(self, ports):
        subject = "-subj /CN=psiweb -addext subjectAltName=IP:127.0.0.1"
        request = f"req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out certificate.pem {subject}"
        subprocess.run([program("openssl", "openssl"), *request.split()], cwd=self.folder, capture_output=True)
        self.trust = ssl.create_default_context(cafile=self.certificate)
        changes = {
            ":8001;": f":{ports[0]};",
            ":8002;": f":{ports[1]};",
            "listen 80;": f"listen 127.0.0.1:{free_port()};",
            "listen 443": f"listen 127.0.0.1:{self.port}",
            "/etc/ssl/psiweb": str(self.folder),
        }
        site = (ROOT / "deploy/nginx.conf").read_text()
        for shipped, here in changes.items():
            assert shipped in site
            site = site.replace(shipped, here)
        spools = " ".join(f"{use}_temp_path {use};" for use in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
        whole = f"daemon off; master_process off; pid pid; events {{}} http {{ access_log off; {spools}\n{site} }}"
        (self.folder / "nginx.conf").write_text(whole)
        return subprocess.Popen([program("nginx", "nginx"), "-p", self.folder, "-c", "nginx.conf", "-e", "stderr"])


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with ExitStack() as stack:
        parts = [stack.enter_context(part()) for part in (running_postgres, running_redis)]
        server = Server(tmp_path_factory.mktemp("server"), *parts)
        stack.callback(server.stop)
        server.start()
        server.token = server.add_member("planner")
        yield server


def worker_of(server, solve):
    return psutil.Process(int(re.findall(rf"\[(\d+)\] \S+ Starting Solve {solve['id']},", server.log)[-1]))


def test_the_deployment_check_is_clean(server):
    check = server.command("check", "--deploy", "--fail-level", "WARNING")
    assert check.returncode == 0, check.stderr


def test_a_browser_signs_in_and_its_sockets_hear_a_solve_on_both_web_processes(server):
    with server.browser("planner") as browser:
        home = browser.get(server.url)
        assert (home.status_code, "Strict-Transport-Security" in home.headers) == (200, True)
        assert all(cookie.secure for cookie in browser.cookies)
        assert browser.get(f"{server.url}/static/js/app.js").status_code == 200
        headers = {"Cookie": f"sessionid={browser.cookies['sessionid']}", "Origin": server.url}
    path = f"/ws/solves/{start_solve(server, server.token, two_operators())}/"
    with server.socket(None, path, **headers) as one, server.socket(None, path, **headers) as two:
        assert hear(one, has_ended)["objective"] == hear(two, has_ended)["objective"] == OBJECTIVE
    assert set(re.findall(r"\[(\d+)\].*WebSocket", server.log)) == {str(web.pid) for web in server.webs}
    assert re.search(r"GET / 200 in \d+ ms for planner at 127.0.0.1", server.log)


def test_the_other_worker_takes_over_from_a_frozen_one_which_then_changes_nothing(server):
    before = solve_under_way(server, server.token)
    frozen = worker_of(server, before)
    frozen.suspend()
    try:
        expect_to_go_on(server, server.token, before)
        ended = server.api(server.token, "GET", f"solves/{before['id']}/")
        assert worker_of(server, before) != frozen
    finally:
        with suppress(psutil.NoSuchProcess):
            frozen.resume()
    wait_until(lambda: re.search(rf"\[{frozen.pid}\] \S+ Solve {before['id']} is", server.log), "it to give up")
    assert server.api(server.token, "GET", f"solves/{before['id']}/") == ended


def test_a_team_leaves_a_worker_for_the_others(server):
    neighbour = server.add_member("neighbour", team="elsewhere")
    long = solve_under_way(server, server.token)
    waiting = start_solve(server, server.token, two_operators())
    theirs = start_solve(server, neighbour, two_operators(), team="elsewhere")
    with server.socket(neighbour, f"/ws/solves/{theirs}/") as socket:
        assert hear(socket, has_ended)["objective"] == OBJECTIVE
    assert server.api(server.token, "GET", f"solves/{waiting}/")["state"] == "queued"
    server.api(server.token, "POST", f"solves/{long['id']}/stop/")
    with server.socket(server.token, f"/ws/solves/{waiting}/") as socket:
        assert hear(socket, has_ended)["objective"] == OBJECTIVE


def test_a_backup_taken_in_mid_solve_goes_on_solving_on_one_machine(server, tmp_path):
    before, file = solve_under_way(server, server.token), tmp_path / "backup.zip"
    assert server.command("backup", "-o", file).returncode == 0
    refused = server.command("restore", file)
    assert (refused.returncode, "still runs" in refused.stderr) == (2, True)
    server.api(server.token, "POST", f"solves/{before['id']}/stop/")
    laptop = Product(tmp_path)
    assert laptop.command("restore", file).returncode == 0
    try:
        laptop.start()
        expect_to_go_on(laptop, server.token, before)
        assert laptop.command("backup", "-o", file).returncode == 0
    finally:
        laptop.stop()


def test_one_web_process_is_enough(server):
    server.webs[0].kill()
    server.webs[0].wait()
    assert [json.loads(server.request("GET", "/healthz")[1])["ready"] for _ in range(4)] == [True] * 4
