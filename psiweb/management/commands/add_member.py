import sys
from argparse import ArgumentParser
from getpass import getpass
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from psiweb.launcher.preparation import migrate
from psiweb.management.files import Exit
from services.teams.actions import add_member, issue_api_token
from services.teams.models import Role
from solver.model.errors import BadInputError


class Command(BaseCommand):
    help = "Give a user a role in a team, making both where missing. The last line printed is a new API token."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name", help="the name to sign in with")
        parser.add_argument("--team", required=True, metavar="SLUG")
        parser.add_argument("--role", required=True, choices=Role.values)
        parser.add_argument("--operator", default="", metavar="NAME", help="an operator's company; default: the name")
        password = parser.add_mutually_exclusive_group()
        password.add_argument("--password", help="without one, a new user can use the API but not sign in")
        password.add_argument(
            "--ask-password",
            action="store_true",
            help="ask for it, or read it from standard input, which keeps it out of logs and the list of processes",
        )

    def handle(
        self, *args: Any, name: str, team: str, role: str, operator: str, password: str | None, **options: Any
    ) -> None:
        if options["ask_password"]:
            password = _ask_for_password()
        migrate()
        try:
            membership = add_member(username=name, team_slug=team, role=role, operator=operator, password=password)
        except BadInputError as error:
            raise CommandError(error, returncode=Exit.BAD_INPUT) from error
        self.stdout.write(f"{name} is {role} of {team}. Keep this API token; it is not shown again:")
        self.stdout.write(issue_api_token(user=membership.user, name="add_member"))


def _ask_for_password() -> str:
    if sys.stdin.isatty():
        password = getpass("Password: ")
        if getpass("Password again: ") != password:
            raise CommandError("The two passwords differ.", returncode=Exit.BAD_INPUT)
    else:
        password = sys.stdin.readline().rstrip("\r\n")
    if not password:
        raise CommandError("No password was given.", returncode=Exit.BAD_INPUT)
    return password
