import re

import pytest
from django.contrib.auth.models import User
from django.utils import timezone

from services.errors import ForbiddenError, NotFoundError, WrongStateError
from services.teams.accounts import change_password, issue_reset_link, mail_reset_link, reset_password
from services.teams.actions import issue_api_token
from services.teams.members import accept_invitation, change_role, invite, join_with_new_account, remove_member
from services.teams.models import Invitation, PasswordReset
from services.teams.selectors import user_of_token
from solver.model.errors import BadInputError
from tests.conftest import member
from tests.servers import wait_until
from tests.two_operators import PASSWORD

NEW = "another long password"


def token_in(link):
    return re.search(r"/(\w{48})/", link)[1]


def seat(user, team="railway"):
    return user.memberships.get(team__slug=team)


def test_an_invitation_makes_one_member_in_its_role(admin, team, outsider):
    token = token_in(invite(user=admin, team=team, role="operator", operator="Hillside")[1])
    for username, password in (("Planner", NEW), ("newcomer", "short"), ("new comer", NEW)):
        with pytest.raises(BadInputError):
            join_with_new_account(token=token, username=username, password=password)
    with pytest.raises(WrongStateError):
        accept_invitation(user=admin, token=token)
    joined = join_with_new_account(token=token, username="newcomer", password=NEW)
    assert (joined.team, joined.role, joined.operator) == (team, "operator", "Hillside")
    with pytest.raises(NotFoundError):
        accept_invitation(user=outsider, token=token)


def test_an_invitation_ends_with_its_week_and_with_its_admin(admin, team, outsider):
    second = member("admin", name="second")
    expired = token_in(invite(user=admin, team=team, role="planner")[1])
    Invitation.objects.update(expires_at=timezone.now())
    orphaned = token_in(invite(user=second, team=team, role="admin")[1])
    remove_member(user=admin, member=seat(second))
    for token in (expired, orphaned):
        with pytest.raises(NotFoundError):
            accept_invitation(user=outsider, token=token)


def test_the_last_admin_stays(admin, planner):
    with pytest.raises(WrongStateError):
        change_role(user=admin, member=seat(admin), role="planner")
    with pytest.raises(WrongStateError):
        remove_member(user=admin, member=seat(admin))
    change_role(user=admin, member=seat(planner), role="admin")
    remove_member(user=admin, member=seat(admin))
    assert not admin.memberships.exists()


def test_tokens_go_with_the_last_team(admin, planner, outsider):
    member("planner", team="elsewhere")
    token = issue_api_token(user=planner, name="script")
    remove_member(user=admin, member=seat(planner))
    assert user_of_token(token) == planner
    remove_member(user=outsider, member=seat(planner, "elsewhere"))
    assert user_of_token(token) is None


def test_a_reset_link_works_once_and_ends_the_tokens(admin, planner):
    api_token = issue_api_token(user=planner, name="script")
    token = token_in(issue_reset_link(user=admin, member=seat(planner)))
    with pytest.raises(BadInputError):
        reset_password(token=token, password="12345678")
    assert reset_password(token=token, password=NEW).check_password(NEW)
    assert user_of_token(api_token) is None
    with pytest.raises(NotFoundError):
        reset_password(token=token, password=PASSWORD)


def test_an_admin_cannot_take_over_an_account_of_another_team(admin, planner, outsider):
    earlier = token_in(issue_reset_link(user=admin, member=seat(planner)))
    member("planner", team="elsewhere")
    with pytest.raises(ForbiddenError):
        issue_reset_link(user=admin, member=seat(planner))
    with pytest.raises(NotFoundError):
        reset_password(token=earlier, password=NEW)
    member("admin", team="elsewhere")
    assert issue_reset_link(user=admin, member=seat(planner))


def test_changing_the_password_takes_the_old_one_and_ends_open_links(admin, planner):
    issue_reset_link(user=admin, member=seat(planner))
    with pytest.raises(BadInputError):
        change_password(user=planner, current="a guess", password=NEW)
    change_password(user=planner, current=PASSWORD, password=NEW)
    assert (User.objects.get(pk=planner.pk).check_password(NEW), PasswordReset.objects.count()) == (True, 0)


def test_a_reset_is_mailed_but_not_again_at_once(planner, settings, mailoutbox, django_capture_on_commit_callbacks):
    settings.MAIL_URL = "smtp://127.0.0.1"
    User.objects.create_user("without-a-password")
    User.objects.update(email="planner@rail.example")
    with django_capture_on_commit_callbacks(execute=True) as sent:
        for name in ("nobody", "Planner@Rail.example", "planner"):
            mail_reset_link(name=name)
    assert len(sent) == 1
    assert reset_password(token=token_in(wait_until(lambda: mailoutbox, "the mail")[0].body), password=NEW) == planner
