from argparse import ArgumentParser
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
        parser.add_argument("--password", help="without one, a new user can use the API but not sign in")

    def handle(
        self, *args: Any, name: str, team: str, role: str, operator: str, password: str | None, **options: Any
    ) -> None:
        migrate()
        try:
            membership = add_member(username=name, team_slug=team, role=role, operator=operator, password=password)
        except BadInputError as error:
            raise CommandError(error, returncode=Exit.BAD_INPUT) from error
        self.stdout.write(f"{name} is {role} of {team}. Keep this API token; it is not shown again:")
        self.stdout.write(issue_api_token(user=membership.user, name="add_member"))
