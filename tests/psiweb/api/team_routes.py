"""The table of refusals for working together: comments, imports, members, accounts and housekeeping."""

from services.comments.actions import start_thread
from services.imports.actions import start_import
from services.teams.actions import issue_api_token
from services.teams.members import invite
from tests.conftest import member
from tests.feeds import feed
from tests.two_operators import PASSWORD, SECRET
from tests.worker import work

ROLES = ("admin", "planner", "operator", "observer", "outsider", "anonymous")
FEED = feed({"s1": "A 6:00, B 6:05"})


def statuses(admin, planner, others, outsider=404):
    return dict(zip(ROLES, (admin, planner, others, others, outsider, 401), strict=True))


def everybody(status):
    return statuses(status, status, status, status)


# The planner wrote the comment, uploaded the file and owns the token. Rows are tried in order.
ROUTES = [
    ("GET", "inbox/?unread=true", None, everybody(200)),
    ("POST", "inbox/read/", {}, everybody(200)),
    ("GET", "scenarios/{scenario}/threads/?open=true", None, statuses(200, 200, 200)),
    ("POST", "scenarios/{scenario}/threads/", {"kind": "run", "ref": "S1", "text": "Hm"}, statuses(201, 201, 403)),
    ("GET", "threads/{thread}/", None, statuses(200, 200, 404)),
    ("POST", "threads/{thread}/comments/", {"text": "Yes"}, statuses(201, 201, 404)),
    ("POST", "threads/{thread}/resolve/", None, statuses(200, 200, 404)),
    ("POST", "threads/{thread}/reopen/", None, statuses(200, 200, 404)),
    ("PUT", "comments/{comment}/", {"text": "Rather so"}, statuses(403, 200, 404)),
    ("DELETE", "comments/{comment}/", None, statuses(403, 204, 404)),
    ("GET", "teams/railway/imports/", None, statuses(200, 200, 200)),
    ("POST", "teams/railway/imports/", FEED, statuses(202, 202, 403)),
    ("GET", "imports/{read}/", None, statuses(404, 200, 404)),
    ("GET", "imports/{read}/document/", None, statuses(404, 200, 404)),
    ("POST", "imports/{read}/save/", {}, statuses(404, 201, 404)),
    ("PUT", "imports/{unread}/options/", {"window": 2}, statuses(404, 202, 404)),
    ("DELETE", "imports/{unread}/", None, statuses(404, 204, 404)),
    ("GET", "solves/{published}/check/", None, statuses(200, 200, 404)),
    ("GET", "templates/table/csv/", None, everybody(200)),
    ("GET", "scenarios/{scenario}/file/xlsx/", None, statuses(200, 200, 404)),
    ("GET", "versions/{version}/file/csv/", None, statuses(200, 200, 404)),
    ("GET", "scenarios/{scenario}/take-network/{network}/", None, statuses(200, 200, 404)),
    ("POST", "scenarios/{scenario}/take-network/{network}/", {"seen": "1.1"}, statuses(200, 200, 404)),
    ("POST", "scenarios/{scenario}/name/", {"name": "Renamed"}, statuses(200, 200, 403)),
    ("POST", "scenarios/{scenario}/copy/", {"name": "Copy"}, statuses(201, 201, 403)),
    ("POST", "scenarios/{scenario}/archive/", None, statuses(200, 200, 403)),
    ("POST", "scenarios/{scenario}/restore/", None, statuses(200, 200, 403)),
    ("GET", "library/networks/{network}/", None, statuses(200, 200, 404)),
    ("PUT", "library/networks/{network}/", {"name": "Valley"}, statuses(200, 200, 404)),
    ("DELETE", "library/networks/{network}/", None, statuses(204, 204, 404)),
    ("POST", "teams/railway/name/", {"name": "Railway"}, statuses(200, 403, 403)),
    ("GET", "teams/railway/members/", None, statuses(200, 200, 200)),
    ("PUT", "members/{rival}/", {"role": "observer"}, statuses(200, 403, 404)),
    ("POST", "members/{rival}/reset-link/", None, statuses(201, 403, 404)),
    ("DELETE", "members/{rival}/", None, statuses(204, 403, 404)),
    ("GET", "teams/railway/invitations/", None, statuses(200, 200, 200)),
    ("POST", "teams/railway/invitations/", {"role": "admin"}, statuses(201, 403, 403)),
    ("POST", "invitations/accept/", {"token": "a guess"}, everybody(404)),
    ("DELETE", "invitations/{invitation}/", None, statuses(204, 404, 404)),
    ("GET", "account/", None, everybody(200)),
    ("GET", "account/tokens/", None, everybody(200)),
    ("POST", "account/tokens/", {"name": "Script"}, everybody(201)),
    ("DELETE", "account/tokens/{token}/", None, statuses(404, 204, 404)),
    ("POST", "account/email/", {"current": "a guess", "email": "me@rail.example"}, everybody(400)),
    ("POST", "account/password/", {"current": PASSWORD, "password": "another long one"}, everybody(204)),
]


def team_ids(admin, planner, scenario):
    team = scenario.team
    thread = start_thread(user=planner, scenario=scenario, kind="scenario", text=f"@operator @observer {SECRET}")
    read = start_import(user=planner, team=team, name=f"{SECRET}.zip", content=FEED)
    work(read)
    issue_api_token(user=planner, name=SECRET)
    return {
        "thread": thread.pk,
        "comment": thread.comments.get().pk,
        "read": read.pk,
        "unread": start_import(user=planner, team=team, name=f"{SECRET}.zip", content=FEED).pk,
        "rival": member("operator", name=SECRET).memberships.get().pk,
        "invitation": invite(user=admin, team=team, role="operator", operator=SECRET)[0].pk,
        "token": planner.api_tokens.get(name=SECRET).pk,
    }
