"""Members see nothing that is private: no hidden scenario, no other company's request, and no rival's name."""

from hypothesis import strategies as st
from hypothesis.stateful import invariant, rule

from services.inbox.selectors import visible_notifications
from services.lifecycle.privacy import set_private
from services.offers.selectors import steps_of, visible_requests
from services.offers.views import offer_view
from services.scenarios.selectors import visible_scenarios, visible_versions
from services.solves.selectors import timetable_view
from tests.stateful.team import SECRETS, Team


class Privacy(Team):
    @rule(private=st.booleans())
    def set_private(self, private):
        plan = self.plan
        is_known = plan.published or len(plan.requests_in("private")) < len(plan.requests)

        def choose(user):
            return set_private(user=user, scenario=plan.row, private=private)

        if self.attempt(choose, self.editors, succeeds=not (private and is_known)):
            plan.is_private = private

    @invariant()
    def members_know_only_what_their_role_allows(self):
        open_plans = [plan for plan in self.plans if not plan.is_private]
        requests = [request for plan in open_plans for request in plan.requests]
        expected = {
            self.planner: [request for request in requests if request.state != "private"],
            self.observer: [request for request in requests if request.state == "agreed"],
            **{user: [one for one in requests if one.company == name] for name, user in self.operators.items()},
        }
        user = self.in_turn(list(expected))
        assert _pks(visible_requests(user=user)) == {request.pk for request in expected[user]}
        member = self.in_turn(self.members)
        assert _pks(visible_scenarios(user=member)) == {plan.pk for plan in open_plans}
        assert not visible_versions(user=member).exists()

    @invariant()
    def operators_read_no_name_of_a_rival(self):
        plan, company = self.plan, self.in_turn(list(self.operators))
        user = self.operators[company]
        read = list(visible_notifications(user=user).values_list("title", "text"))
        read += [timetable_view(user=user, solve=result.row) for result in plan.published[-1:]]
        if offered := [request for request in plan.requests if request.company == company and request.offered]:
            row = offered[-1].row
            read += steps_of(user=user, request=row).values_list("reason")
            read.append(offer_view(user=user, request=row).surrounded)
        text = repr(read).lower()
        assert [word for rival, word in SECRETS.items() if rival != company and word in text] == []


def _pks(rows):
    return set(rows.values_list("pk", flat=True))
