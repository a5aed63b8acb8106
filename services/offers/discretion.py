"""What planners write to an operator. They see every name, and one slips out easily."""

import re
from typing import Any

from services.comments.models import Comment
from services.offers.states import State
from services.scenarios.models import Scenario
from services.scenarios.parsing import ParsedScenario, parsed
from services.teams.models import Role
from services.teams.rules import SEE_PLANS, may

_SHORTEST_NAME = 2


def without_rivals(text: str, scenario: Scenario, operator: str) -> str:
    """Other companies, and the ids and lines of their runs, give way to a neutral word."""
    if not text:
        return text
    plan = parsed(scenario.document)
    requests = list(scenario.requests.exclude(state=State.PRIVATE))
    runs = [run for one in (plan, *(request.asked for request in requests)) for run in one.runs.values()]
    companies = scenario.team.memberships.filter(role=Role.OPERATOR).values_list("operator", flat=True)
    rivals = [run for run in runs if run.operator and run.operator != operator]
    words = {name: "[another train]" for run in rivals for name in (run.id, run.line) if name}
    words |= {name: "[another operator]" for name in (*companies, *(run.operator for run in rivals)) if name}
    # What the reader knows by the same name stays, and is matched first where it is the longer.
    known = {
        operator,
        *_places(plan),
        *(name for run in runs if run.operator == operator for name in (run.id, run.line)),
    }
    stand_ins: dict[str, str | None] = {name.casefold(): word for name, word in words.items()}
    stand_ins |= {name.casefold(): None for name in known if name}
    names = sorted({name for name in (*words, *known) if name and len(name) >= _SHORTEST_NAME}, key=len, reverse=True)
    pattern = rf"(?<!\w)(?:{'|'.join(map(re.escape, names))})(?!\w)"
    return re.sub(pattern, lambda match: stand_ins.get(match[0].casefold()) or match[0], text, flags=re.IGNORECASE)


def mask_comment(instance: Comment, raw: bool = False, **_: Any) -> None:
    if raw or not (thread := instance.thread).operator:
        return
    if instance.author and may(instance.author, SEE_PLANS, thread.scenario.team):
        instance.text = without_rivals(instance.text, thread.scenario, thread.operator)


def _places(plan: ParsedScenario) -> list[str]:
    return [name for node in plan.nodes.values() for name in (node.id, node.name)]
