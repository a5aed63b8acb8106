"""Takes rivals' names out of what planners write to an operator. Planners see every name, and one slips out easily."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from django.contrib.auth.models import User
from django.db.models import Q

from services.comments.models import Comment
from services.offers.models import PathRequest, Step
from services.offers.spelling import key_of, replace_names, words_of
from services.offers.states import State
from services.scenarios.models import Scenario
from services.scenarios.parsing import parsed
from services.teams.models import Role, Team
from services.teams.rules import SEE_PLANS, may

OPERATOR, TRAIN, REQUEST, PERSON = "[another operator]", "[another train]", "[another request]", "[another person]"

_SHORTEST_PART = 3
_COMMON_WORDS = """
    and the und der die des del les new old north south east west great first national regional international
    rail railway railways railroad train trains line lines express cargo freight transport travel company group
    bahn bahnen eisenbahn zug verkehr chemin chemins fer fret ferrovie ferrovia treni koleje gmbh ltd inc plc spa
"""
_SAY_NOTHING = {key_of(word) for word in _COMMON_WORDS.split()}
"""Parts of a company's name that do not give it away."""


def without_rivals(text: str, scenario: Scenario, operator: str) -> str:
    """Other companies, their members, their requests' titles and their runs give way to a neutral word."""
    return replace_names(text, _stand_ins(scenario, operator)) if text else text


def mask_comment(instance: Comment, raw: bool = False, **_: Any) -> None:
    if raw or not (thread := instance.thread).operator:
        return
    if instance.author and may(instance.author, SEE_PLANS, thread.scenario.team):
        instance.text = without_rivals(instance.text, thread.scenario, thread.operator)


def _stand_ins(scenario: Scenario, operator: str) -> dict[str, str | None]:
    """Private requests are left out: a word that vanished would tell the planner of them."""
    team, plan = scenario.team, parsed(scenario.document)
    submitted = list(scenario.requests.exclude(state=State.PRIVATE))
    runs = [run for one in (plan, *(request.asked for request in submitted)) for run in one.runs.values()]
    requests = PathRequest.objects.filter(scenario__team=team).exclude(state=State.PRIVATE)
    titles = list(requests.values_list("operator", "title"))
    members = team.memberships.filter(role=Role.OPERATOR).values_list("operator", flat=True)
    companies = {*members, *(company for company, _ in titles), *(run.operator or "" for run in runs)} - {operator, ""}
    colleagues = User.objects.filter(
        Q(memberships__role__in=SEE_PLANS.roles) | Q(memberships__operator=operator), memberships__team=team
    )
    known = [
        *(OPERATOR, TRAIN, REQUEST, PERSON, operator, scenario.name),
        *(name for node in plan.nodes.values() for name in (node.id, node.name)),
        *(name for run in runs if run.operator == operator for name in (run.id, run.line)),
        *(title for company, title in titles if company == operator),
        *_names_of(colleagues),
    ]
    people = list(_names_of(_people_of(team, companies)))
    secret: dict[str, Sequence[str | None]] = {
        REQUEST: [title for company, title in titles if company != operator],
        TRAIN: [name for run in runs if run.operator in companies for name in (run.id, run.line)],
        PERSON: [*people, *_telling_parts(people, known)],
        OPERATOR: [*companies, *_telling_parts(companies, known)],
    }
    stand_ins: dict[str, str | None] = {key_of(name): word for word, names in secret.items() for name in names if name}
    # What the reader knows by the same name stays.
    return stand_ins | {key_of(name): None for name in known if name} | {"": None}


def _people_of(team: Team, companies: set[str]) -> Iterable[User]:
    """Their members, and those who submitted a request for them and have left since."""
    submissions = Step.objects.filter(request__scenario__team=team, request__operator__in=companies, action="submit")
    members = team.memberships.filter(role=Role.OPERATOR, operator__in=companies)
    return User.objects.filter(Q(pk__in=members.values("user")) | Q(pk__in=submissions.values("author")))


def _names_of(users: Iterable[User]) -> Iterator[str]:
    for user in users:
        yield from (user.username, user.get_full_name(), user.email)


def _telling_parts(names: Iterable[str], known: Iterable[str | None]) -> list[str]:
    """“Alpina” of “Alpina Cargo AG”, and “Meier” of “anna.meier@example.org”."""
    harmless = _SAY_NOTHING | {key_of(word) for name in known if name for word in words_of(name)}
    parts = (word for name in names for word in words_of(name.partition("@")[0]))
    return [word for word in parts if word.isalpha() and len(word) >= _SHORTEST_PART and key_of(word) not in harmless]
