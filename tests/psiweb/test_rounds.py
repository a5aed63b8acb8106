"""Sockets that are read for in one round."""

import pytest
from django.test import Client

from psiweb.api.solves import describe_solve
from psiweb.consumers.callers import caller_of
from psiweb.consumers.rounds import PendingMessage, answer_all
from services.solves.models import Result
from services.solves.selectors import get_solve
from tests.conftest import member
from tests.two_operators import SECRET


@pytest.fixture
def question(published):
    Result.objects.update(notes=[SECRET])

    def question(user, client=None):
        client = client or Client()
        client.force_login(user)
        caller = caller_of({"headers": [], "cookies": {"sessionid": client.session.session_key}})
        return PendingMessage(
            caller, caller.sight, lambda user: describe_solve(user, get_solve(user=user, pk=published.pk))
        )

    return question


def notes(questions):
    answers = answer_all(questions)
    return [answers[one] and answers[one]["notes"] for one in questions]


def test_a_crowd_takes_as_many_queries_as_one_of_each_role(question, planner, operator, django_assert_max_num_queries):
    few = [question(planner), question(operator)]
    crowd = [question(member("planner", name=f"planner-{number}")) for number in range(10)]
    with django_assert_max_num_queries(12) as for_few:  # Five for each role, and two for the sign-ins.
        notes(few)
    with django_assert_max_num_queries(len(for_few)):
        assert notes(few + crowd) == [[SECRET], [], *[[SECRET]] * 10]


def test_what_was_read_for_a_promoted_member_goes_to_nobody(question, operator):
    questions = [question(operator), question(member("operator", name="colleague", operator="Lakeside"))]
    operator.memberships.update(role="planner", operator="")
    assert notes(questions) == [None, None]


def test_nothing_goes_to_whoever_has_lost_their_access(question, planner, client):
    leaving, removed, disabled, reset = (member("planner", name=name) for name in "abcd")
    questions = [question(planner), question(leaving, client), *map(question, (removed, disabled, reset))]
    client.logout()
    removed.memberships.all().delete()
    disabled.is_active = False
    disabled.save()
    member("planner", name=reset.username)  # Sets the password anew.
    assert notes(questions) == [[SECRET], None, None, None, None]
