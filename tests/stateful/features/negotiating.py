"""Requests go through their states, and the working copy holds what has been promised and nothing that has ended."""

from datetime import timedelta

from django.db import transaction
from django.utils import timezone
from hypothesis import strategies as st
from hypothesis.stateful import initialize, invariant, precondition, rule

from services.drafts.actions import perform_on
from services.offers import actions
from services.offers.drafting import RequestDraft, copy_request, create_request
from services.offers.views import offer_view
from solver.model.clock import short_clock
from solver.model.days import WEEK
from tests.stateful.model import ENDED, IN_WORK, OFFERED, PROMISED, Request
from tests.stateful.railway import EVERY_DAY, HOUR_S, TRAINS, hourly, lines_in, trains_of
from tests.stateful.team import SECRETS, Team, companies, picked, picks

MOVES = {
    "submit": (actions.submit, "operator", ["private"], "submitted"),
    "take": (actions.take, "planner", ["submitted"], "elaboration"),
    "return": (actions.give_back, "planner", ["submitted"], "private"),
    "refuse": (actions.refuse, "planner", IN_WORK, "rejected"),
    "object": (actions.object_to, "operator", ["draft_offer"], "observations"),
    "answer": (actions.answer, "planner", ["observations"], "observations"),
    "confirm": (actions.confirm, "planner", ["draft_offer"], "final_offer"),
    "accept": (actions.accept, "operator", OFFERED, "agreed"),
    "decline": (actions.decline, "operator", ["final_offer"], "rejected"),
    "reopen": (actions.reopen, "planner", ["agreed"], "elaboration"),
    "withdraw": (actions.withdraw, "operator", ["submitted", *IN_WORK, *PROMISED], "withdrawn"),
}
"""The service, who calls it, in which states, and the state that follows."""
EDITS = {"rename": ("id", "X"), "shorten": ("repeat", 2), "cancel": ("second train", 0)}
"""What planners do to a request's run."""
UNDER_WAY = ("submitted", *IN_WORK, *OFFERED)
MOST_OPEN = 4

wanted_times = st.sampled_from(["08:00", "08:04", "08:10"])
TO_AGREEMENT = "submit take offer accept"
stories = st.sampled_from(
    [
        TO_AGREEMENT,
        "submit take",
        "submit take offer object answer offer confirm accept",
        "submit take rename shorten offer accept",
        "submit take offer",
        "submit take offer confirm decline",
        "submit take offer object refuse",
        "submit take offer withdraw",
        "submit return",
    ]
)
"""The steps that a new request takes at once. Left to chance, few would get far."""


class Negotiating(Team):
    @initialize(path=st.sampled_from([TO_AGREEMENT, ""]), change=stories, rival=stories)
    def begin(self, path, change, rival):
        self.new_result()
        if path:
            self.request_path("Zzlake", "08:00", "R1", path)
            self.request_path("Zzalp", "08:00", "R1", rival)
            self.request_change(-1, 1, change)

    @precondition(lambda self: len(self.plan.requests_in("private", *UNDER_WAY, "agreed")) < MOST_OPEN)
    @rule(company=companies, at=wanted_times, name=st.sampled_from(["R1", "up"]), story=stories)
    def request_path(self, company, at, name, story):
        plan, line = self.plan, self._new_line(company)
        title, parts = f"Paths of {line}", {"runs": [hourly(name, line, at)]}

        def write(user):
            return create_request(user=user, scenario=plan.row, title=title, parts=parts)

        if plan.is_private:
            self.attempt_as_operator(write, company, succeeds=False)
            self.set_private(False)
        row = self.attempt_as_operator(write, company)
        self._go_on(Request(row.pk, company, line, title, [EVERY_DAY] * TRAINS), story)

    @precondition(lambda self: self.plan.requests_in("agreed"))
    @rule(request=picks, by_minutes=st.sampled_from([-4, 1, 6]), story=stories)
    def request_change(self, request, by_minutes, story):
        agreed = picked(self.plan.requests_in("agreed"), request)
        user, line = self.operators[agreed.company], self._new_line(agreed.company)
        row = self.attempt_as_operator(lambda user: copy_request(user=user, request=agreed.row), agreed.company)
        (run,) = row.asked.runs.values()
        first_s = run.stops[0].wanted.departure_s
        assert trains_of(run, [first_s]) == [(days, times[:1]) for days, times in agreed.offered]
        for operation, arguments in (
            ("change", {"kind": "runs", "id": run.id, "line": line}),
            ("set_pattern", {"run": run.id, "first": short_clock(first_s + by_minutes * 60)}),
        ):
            with transaction.atomic():
                performed = perform_on(RequestDraft(user, row.pk, locked=True), operation, arguments)
        days = list(map(WEEK.adopt, performed.scenario.runs[run.id].train_days))
        self._go_on(Request(row.pk, agreed.company, line, row.title, days, replaces=agreed), story)

    @precondition(lambda self: self.plan.requests_in("private", *UNDER_WAY, "agreed"))
    @rule(request=picks, move=picks)
    def negotiate(self, request, move):
        request = picked(self.plan.requests_in("private", *UNDER_WAY, "agreed"), request)
        self.move(request, picked([name for name in MOVES if request.state in MOVES[name][2]], move))

    @precondition(lambda self: self.plan.requests)
    @rule(request=picks, move=st.sampled_from(list(MOVES)))
    def try_any_move(self, request, move):
        self.move(picked(self.plan.requests, request), move)

    @precondition(lambda self: self.plan.requests_in(*IN_WORK))
    @rule(request=picks, result=st.none() | picks)
    def offer(self, request, result):
        """From a new solve, or from any earlier one."""
        request = picked(self.plan.requests_in(*IN_WORK), request)
        self.make_offer(request, None if result is None or not self.plan.results else picked(self.plan.results, result))

    @precondition(lambda self: self.plan.requests_in(*IN_WORK))
    @rule(request=picks)
    def copy_in_again(self, request):
        request = picked(self.plan.requests_in(*IN_WORK), request)
        self.attempt(lambda user: actions.copy_in_again(user=user, request=request.row), [self.planner])
        self.expect_changes_only_to({request.line})
        assert self.plan.facts[request.line, "repeat"] == len(request.days)
        self.make_offer(request)

    @precondition(lambda self: self.plan.requests_in("agreed"))
    @rule(request=picks, edit=st.sampled_from(list(EDITS)), accept=st.booleans())
    def reopen_edit_and_offer(self, request, edit, accept):
        request = picked(self.plan.requests_in("agreed"), request)
        if self.move(request, "reopen"):
            self.set_field(request.line, *EDITS[edit])
            if self.make_offer(request) and accept:
                self.move(request, "accept")

    @invariant()
    def the_working_copy_follows_the_requests(self):
        plan, facts = self.plan, self.plan.facts
        assert dict(plan.row.requests.values_list("pk", "state")) == {one.pk: one.state for one in plan.requests}
        may_be_there = {request.line for request in (*plan.fixed, *plan.requests_in(*IN_WORK))}
        assert not ({request.line for request in plan.requests} - may_be_there) & set(lines_in(facts))
        for request in plan.fixed:
            assert facts[request.line, "pinned"]
            shift_s = request.offered[0][1][0] - facts[request.line, "slots"][0][0]
            assert shift_s % HOUR_S == 0
            assert facts[request.line, "slots"] == tuple((at - shift_s,) * 2 for at in request.offered[0][1])

    def move(self, request, name):
        service, side, sources, state = MOVES[name]
        plan, replaced = self.plan, request.replaces
        succeeds = request.state in sources
        if name == "submit" and replaced:
            succeeds &= replaced.state == "agreed" and not self._is_being_changed(replaced)
        succeeds &= not (name == "reopen" and self._is_being_changed(request))
        if request.state == "private" and (side == "planner" or plan.is_private):
            succeeds = False
        arguments = {"reason": self._note(request) if side == "planner" else "As discussed"}
        if name == "accept":
            arguments["offer"] = request.row.offer_id
        users = [self.planner if side == "planner" else self.operators[request.company]]
        if not self.attempt(
            lambda user: service(user=user, request=request.row, **arguments), users, succeeds=succeeds
        ):
            return False
        self.reached["change accepted"] += bool(replaced) and state == "agreed"
        self.reached["change given up"] += bool(replaced) and state in ENDED and request.state != "submitted"
        request.state = state
        if name == "accept" and replaced and replaced.state == "agreed":
            replaced.state = "withdrawn"
        self.expect_changes_only_to({request.line, replaced and replaced.line})
        if name in ("take", "object", "reopen"):
            assert not plan.facts[request.line, "pinned"]
        return True

    def make_offer(self, request, result=None):
        is_fresh, result = result is None, result or self.new_result()
        trains = (result.trains or {}).get(request.line)
        succeeds = None if trains else False
        if trains and is_fresh and len(trains) <= len(request.days) and self._has_only_requested(request):
            succeeds = None if self.is_endangered(self.plan) else True
        terms = {"comment_until": timezone.now() - timedelta(days=1), "reason": self._note(request)}

        def offer(user):
            return actions.make_offer(user=user, request=request.row, solve=result.row, **terms)

        if not self.attempt(offer, [self.planner], succeeds=succeeds):
            return False
        request.state, request.offered = "draft_offer", trains
        self.expect_changes_only_to({request.line})
        view = offer_view(user=self.operators[request.company], request=request.row)
        assert [trains_of(run, view.solution[run.id]) for run in view.own.runs.values()] == [trains]
        is_partial = [days for days, _ in trains] != [days for days in request.days if days]
        assert bool(view.offer.kept) == is_partial
        self.reached["partial offer"] += is_partial
        self.reached["offer of a renamed run"] += self.plan.facts[request.line, "id"] == "X"
        self.reached["offer from an earlier result"] += not is_fresh
        return True

    def is_endangered(self, plan):
        """Whether a closure may have taken the place of a path that stands aside."""
        closures = {subject for subject, field in plan.facts if field == "closure"} - {"closure night", "closure early"}
        return bool(closures) and any(map(plan.stands_aside, plan.requests))

    def _has_only_requested(self, request):
        facts, line = self.plan.facts, request.line
        days = dict.fromkeys(range(1, facts[line, "repeat"] + 1), EVERY_DAY) | dict(facts[line, "other trains"])
        days |= {2: facts[line, "second train"]} if 2 in days else {}
        return len(days) <= len(request.days) and all(days[n] & ~request.days[n - 1] == 0 for n in days)

    def _go_on(self, request, story):
        self.plan.requests.append(request)
        self.requests.append(request)
        for step in story.split():
            if step in EDITS:
                self.set_field(request.line, *EDITS[step])
            elif not (self.make_offer(request) if step == "offer" else self.move(request, step)):
                break

    def _is_being_changed(self, request):
        return any(change.replaces is request for change in self.plan.requests_in(*UNDER_WAY))

    def _new_line(self, company):
        return f"{SECRETS[company]}{next(self.numbers)}"

    def _note(self, request):
        """A careless planner names every rival, and the requests that they have sent."""
        rivals = [one for one in self.plan.requests_in(*UNDER_WAY, "agreed", *ENDED) if one.company != request.company]
        names = [f"{name}s train, says {user}" for name, user in self.operators.items() if name != request.company]
        return ". ".join([*names, *(f"See {rival.line} in “{rival.title}”" for rival in rivals)])
