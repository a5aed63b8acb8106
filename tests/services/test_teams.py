import pytest
from django.contrib.auth.models import User

from services.errors import NotFoundError
from services.teams.actions import add_member, create_first_account, issue_api_token, issue_setup_token
from services.teams.models import ApiToken
from solver.model.errors import BadInputError
from tests.two_operators import PASSWORD

pytestmark = pytest.mark.django_db


def first_account(token, username="admin", team_name="Zentralbahn Süd"):
    return create_first_account(token=token, username=username, password=PASSWORD, team_name=team_name)


def test_the_first_account_uses_up_every_setup_link():
    links = [issue_setup_token(), issue_setup_token()]
    with pytest.raises(NotFoundError):
        first_account("guessed")
    membership = first_account(links[0])
    assert (membership.role, membership.team.slug) == ("admin", "zentralbahn-sud")
    for link in links:
        with pytest.raises(NotFoundError):
            first_account(link, "second")


def test_a_faulty_name_does_not_cost_the_link():
    link = issue_setup_token()
    with pytest.raises(BadInputError):
        first_account(link, "two words")
    assert first_account(link, team_name="鉄道").team.slug == "team"


def test_adding_a_member_again_changes_the_role_and_keeps_the_password(operator):
    membership = add_member(username="operator", team_slug="railway", role="observer")
    assert (membership.role, membership.operator) == ("observer", "")
    assert User.objects.get().check_password(PASSWORD)


def test_a_token_is_not_stored(planner):
    token = issue_api_token(user=planner, name="script")
    assert token not in repr(list(ApiToken.objects.values()))
