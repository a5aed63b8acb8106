import socket
import threading
import webbrowser
from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand
from django.db import connection
from django.urls import reverse

from psiweb.launcher.children import LOOK_EVERY_S, Child
from psiweb.launcher.preparation import migrate, only_launcher, require_broker, require_free_port
from psiweb.management.files import stop_on_interrupt
from services.teams.actions import issue_setup_token
from services.teams.selectors import needs_first_account


class Command(BaseCommand):
    help = "Set up what is missing, and run the web server and a worker until Ctrl-C."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--host", default="127.0.0.1", help="the address to listen on; see also PSIWEB_URL")
        parser.add_argument("--no-browser", action="store_true", help="do not open a browser")

    def handle(self, *args: Any, host: str, port: int, no_browser: bool, **options: Any) -> None:
        with only_launcher(), stop_on_interrupt() as stop:
            require_free_port(host, port)
            require_broker()
            migrate()
            children = [Child("web server", ["web", f"--host={host}", f"--port={port}"]), Child("worker", ["worker"])]
            try:
                greeted = False
                while not stop.wait(LOOK_EVERY_S):
                    for child in children:
                        child.keep_alive()
                    if not greeted and _is_listening(host, port):
                        self._greet(settings.PUBLIC_URL or f"http://127.0.0.1:{port}", open_browser=not no_browser)
                        greeted = True
            finally:
                for child in children:
                    child.ask_to_leave()
                for child in children:
                    child.wait()

    def _greet(self, site: str, *, open_browser: bool) -> None:
        link = f"{site}/"
        self.stdout.write(f"psiweb runs at {link} with its data in {settings.DATA_FOLDER}. Ctrl-C stops it.")
        if needs_first_account():
            link = site + reverse("pages:setup", args=[issue_setup_token()])
            self.stdout.write(f"Make the first account with this link, which works once:\n\n    {link}\n")
        self.stdout.flush()
        connection.close()
        if open_browser:  # Some browsers keep their caller waiting until they close.
            threading.Thread(target=webbrowser.open, args=[link], daemon=True).start()


def _is_listening(host: str, port: int) -> bool:
    try:
        socket.create_connection(({"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host), port), timeout=1).close()
    except OSError:
        return False
    return True
