"""Every kind of mail, through Django's SMTP backend to a real server on loopback."""

import ast
import re
import ssl
import subprocess
from contextlib import ExitStack
from datetime import timedelta
from email import message_from_bytes, policy

import pytest
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult
from django.contrib.auth.models import User
from django.db.models import F, Value
from django.db.models.functions import Concat
from django.test import Client
from django.utils import timezone

from psiweb.mail_server import mail_settings
from services.comments.actions import set_resolved, start_thread
from services.lifecycle.archive import delete_scenario, set_archived
from services.offers import actions as negotiation
from services.offers.deadlines import send_reminders
from services.offers.models import PathRequest
from services.scenarios.actions import edit_scenario
from services.scenarios.edits import Edit
from services.solves.actions import publish_solve
from services.teams.accounts import mail_reset_link
from services.teams.members import invite
from services.works.actions import answer_offer, send_offers
from services.works.models import WorksOffer
from tests.material import ROOT
from tests.negotiation import wish
from tests.servers import free_port, program, wait_until
from tests.works import plan_works, solve_now

SITE = "https://plan.example.org"
LOGIN = (b"psiweb", b"p/ss w@rd")
pytestmark = pytest.mark.filterwarnings("ignore:Session.login_data", "ignore:Requiring AUTH")


class Mailbox:
    def __init__(self):
        self.mails = []

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        if address.startswith("nobody@"):
            return "550 No such mailbox"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        self.mails.append((envelope.rcpt_tos, message_from_bytes(envelope.content, policy=policy.default)))
        return "250 OK"

    def mail_to(self, name, subject=""):
        def arrived():
            return [mail for to, mail in self.mails if to == [f"{name}@example.org"] and subject in mail["Subject"]]

        return wait_until(arrived, f"a mail to {name} about '{subject}'")[0]


@pytest.fixture
def start_server(settings):
    def start(scheme="smtp://", **options):
        mailbox, port = Mailbox(), free_port()
        server = Controller(mailbox, hostname="127.0.0.1", port=port, server_hostname="localhost", **options)
        server.start()
        stack.callback(server.stop)
        settings.MAIL_URL, settings.PUBLIC_URL = f"{scheme}127.0.0.1:{port}", SITE
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        for name, value in mail_settings(settings.MAIL_URL, SITE, "").items():
            setattr(settings, name, value)
        return mailbox

    with ExitStack() as stack:
        yield start


@pytest.fixture
def commit(django_capture_on_commit_callbacks):
    return lambda: django_capture_on_commit_callbacks(execute=True)


def invitation(talks, admin):
    invite(user=admin, team=talks.scenario.team, role="observer", email="guest@example.org")
    return "guest", "admin invites you to railway"


def password_link(talks, admin):
    mail_reset_link(name="planner")
    return "planner", "Your psiweb password"


def mention(talks, admin):
    start_thread(user=admin, scenario=talks.scenario, kind="scenario", text="@planner, look at this")
    return "planner", "admin mentioned you"


def resolved_thread(talks, admin):
    thread = start_thread(user=talks.planner, scenario=talks.scenario, kind="scenario", text="Is this right?")
    set_resolved(user=admin, thread=thread, resolved=True)
    return "planner", "admin resolved the thread"


def step_of_a_request(talks, admin):
    negotiation.submit(user=talks.operator, request=talks.write(talks.operator, wish()))
    return "planner", "submitted"


def deadline(talks, admin):
    step_of_a_request(talks, admin)
    PathRequest.objects.update(due_at=timezone.now() - timedelta(hours=1))
    send_reminders()
    return "planner", "is overdue"


def lost_draft(talks, admin):
    talks.write(talks.operator, wish())
    delete_scenario(user=admin, scenario=set_archived(user=admin, scenario=talks.scenario, archived=True))
    return "operator", "Your unsent request"


def publication(talks, admin):
    edit_scenario(user=admin, scenario=talks.scenario, edits=[Edit("runs", "Own", None, wish("Own"))])
    talks.scenario.refresh_from_db()
    publish_solve(user=admin, solve=talks.timetable({"Own": "08:00"}))
    return "operator", "was published"


def outdated_publication(talks, admin):
    publication(talks, admin)
    talks.agreed(talks.operator, wish(), {"R1": "08:00", "Own": "08:05"})
    return "planner", "is out of date"


def works_offer(talks, admin):
    talks.agreed(talks.operator, wish(), {"R1": "08:00"})
    solve_now(admin, talks.scenario)
    send_offers(user=admin, plan=plan_works(admin, talks.scenario, stations=["A", "B"], to="08:05"))
    return "operator", "Engineering works change your trains"


def answer_to_works(talks, admin):
    works_offer(talks, admin)
    answer_offer(user=talks.operator, offer=WorksOffer.objects.get(), accepts=True)
    return "planner", "accepted the works timetable"


KINDS = {
    "services/comments/actions.py: _tell": mention,
    "services/comments/actions.py: set_resolved": resolved_thread,
    "services/lifecycle/archive.py: _tell_of_lost_drafts": lost_draft,
    "services/offers/deadlines.py: send_reminders": deadline,
    "services/offers/notifying.py: tell_of": step_of_a_request,
    "services/solves/notifying.py: follow_agreements": outdated_publication,
    "services/solves/notifying.py: tell_members": publication,
    "services/teams/accounts.py: mail_reset_link": password_link,
    "services/teams/members.py: invite": invitation,
    "services/works/actions.py: _offer": works_offer,
    "services/works/actions.py: answer_offer": answer_to_works,
}
"""For each function that sends mail, one that makes it do so and returns who gets it and a part of its subject."""


def senders():
    """Every notification is mailed too, so whatever calls `notify` is a kind of mail."""
    for path in (path for package in ("psiweb", "services") for path in (ROOT / package).rglob("*.py")):
        for function in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(function, ast.FunctionDef) and function.name not in ("notify", "send_mail"):
                calls = (ast.unparse(node.func) for node in ast.walk(function) if isinstance(node, ast.Call))
                if {call.rpartition(".")[2] for call in calls} & {"notify", "send_mail", "EmailMessage"}:
                    yield f"{path.relative_to(ROOT).as_posix()}: {function.name}"


def test_no_kind_of_mail_is_left_out():
    assert set(senders()) == set(KINDS)


@pytest.mark.parametrize("kind", KINDS.values(), ids=lambda kind: kind.__name__)
def test_each_kind_arrives_with_a_link_that_opens_for_its_reader(kind, start_server, commit, talks, admin):
    mailbox = start_server()
    User.objects.update(email=Concat(F("username"), Value("@example.org")))
    with commit():
        name, subject = kind(talks, admin)
    mail, browser = mailbox.mail_to(name, subject), Client()
    assert (mail["From"], mail["To"]) == ("psiweb@plan.example.org", f"{name}@example.org")
    if reader := User.objects.filter(username=name).first():
        browser.force_login(reader)
    (path,) = re.findall(rf"^{re.escape(SITE)}(/\S+)", mail.get_content(), re.MULTILINE)
    assert browser.get(path, follow=True).status_code == 200


def test_users_text_arrives_as_it_was_written_and_makes_no_header(start_server, commit, admin, planner, scenario):
    mailbox, text = start_server(), "@planner Łódź\n.\nBcc: guest@example.org\n" + "ż" * 900
    User.objects.update(email="planner@example.org")
    type(scenario).objects.update(name="Zürich–Łódź\nBcc: guest@example.org")
    scenario.refresh_from_db()
    with commit():
        start_thread(user=admin, scenario=scenario, kind="scenario", text=text)
    mail = mailbox.mail_to("planner", "Zürich–Łódź Bcc: guest@example.org")
    assert (text in mail.get_content().replace("\r\n", "\n"), mail["Bcc"]) == (True, None)


def test_a_refused_address_is_logged_and_holds_no_other_mail_up(start_server, commit, admin, team, caplog):
    mailbox = start_server()
    with commit():
        for name in ("nobody", "guest"):
            invite(user=admin, team=team, role="observer", email=f"{name}@example.org")
    mailbox.mail_to("guest")
    assert "Could not send mail to nobody@example.org" in caplog.text


@pytest.mark.parametrize("scheme", ["smtp+tls", "smtps"])
def test_a_server_that_wants_tls_and_a_password(scheme, start_server, commit, admin, team, tmp_path, monkeypatch):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -addext subjectAltName=IP:127.0.0.1"
    command = [program("openssl", "openssl"), *request.split(), "-keyout", key, "-out", certificate]
    subprocess.run(command, check=True, capture_output=True)
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    context.load_cert_chain(certificate, key)
    tls = {
        "smtp+tls": {"tls_context": context, "require_starttls": True},
        "smtps": {"ssl_context": context, "auth_require_tls": False},  # By TLS, aiosmtpd means STARTTLS here.
    }
    mailbox = start_server(
        f"{scheme}://psiweb:p%2Fss%20w%40rd@",
        auth_required=True,
        authenticator=lambda *asked: AuthResult(success=tuple(asked[-1]) == LOGIN, handled=False),
        **tls[scheme],
    )
    with commit():
        invite(user=admin, team=team, role="observer", email="guest@example.org")
    assert f"{SITE}/invitations/" in mailbox.mail_to("guest").get_content()
