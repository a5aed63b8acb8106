import pytest

from services.comments.actions import delete_comment, edit_comment, open_thread, reply, set_resolved, start_thread
from services.comments.mentions import mentioned_in
from services.comments.selectors import visible_threads
from services.comments.subjects import Audience, Subject
from services.errors import ForbiddenError, NotFoundError
from services.inbox.actions import mark_read, notify
from services.inbox.selectors import inbox_of, unread_notifications, visible_notifications
from services.scenarios.actions import edit_scenario
from services.scenarios.edits import Edit, undoing
from solver.model.errors import BadInputError
from tests.conftest import member
from tests.servers import wait_until
from tests.two_operators import two_operators

REQUEST = Subject("request", "1", "the morning trains")


def titles(user):
    return [notification.title for notification in visible_notifications(user=user)]


@pytest.fixture
def thread(planner, scenario):
    return start_thread(user=planner, scenario=scenario, kind="train", ref="S1", repetition=2, text="Too early?")


def test_a_mention_reaches_planners_and_nobody_else(planner, admin, operator, observer, outsider, scenario):
    text = "@Admin, @operator, @observer, @outsider and @planner: look."
    watched = [inbox_of(user=user) for user in (admin, operator, observer, outsider)]
    start_thread(user=planner, scenario=scenario, kind="station", ref="B", text=text)
    assert titles(admin) == ["planner mentioned you on B in Two operators"]
    assert titles(planner) == []
    for user in (operator, observer, outsider):
        assert (titles(user), list(visible_threads(user=user))) == ([], [])
    assert [inbox_of(user=inbox.user).revision > inbox.revision for inbox in watched] == [True, False, False, False]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("ask @ab.", ["ab"]),
        ("(@ab.c)", ["ab.c"]),
        ("x@ab", []),
        ("@abc", []),
        ("@me@rail.example?", ["me@rail.example"]),
    ],
)
def test_what_counts_as_a_mention(text, names):
    assert mentioned_in(text, ["ab", "ab.c", "me@rail.example"]) == names


def test_participants_hear_once_of_each_reply_and_of_the_resolving(planner, admin, thread):
    bystander = member("planner", name="bystander")
    reply(user=admin, thread=thread, text="No, @planner.")
    reply(user=admin, thread=thread, text="Or is it?")
    assert set_resolved(user=admin, thread=thread, resolved=True).resolved_by == admin
    assert titles(planner) == [
        f"admin {deed} on the 07:00 of S1 in Two operators"
        for deed in ("resolved the thread", "replied", "mentioned you")
    ]
    assert titles(bystander) == []
    reply(user=planner, thread=thread, text="It is.")
    assert visible_threads(user=planner).get().resolved_at is None
    mark_read(user=planner, path=thread.get_absolute_url())
    assert (unread_notifications(user=planner).count(), unread_notifications(user=admin).count()) == (0, 1)


def test_only_the_author_edits_and_deletes_and_a_deleted_comment_leaves_the_inbox(planner, admin, thread):
    comment = thread.comments.get()
    with pytest.raises(ForbiddenError):
        edit_comment(user=admin, comment=comment, text="Mine now")
    edit_comment(user=planner, comment=comment, text="Too early, @admin?")
    assert len(titles(admin)) == 1
    delete_comment(user=planner, comment=comment)
    assert (titles(admin), list(visible_threads(user=admin))) == ([], [])


@pytest.mark.parametrize(
    ("about", "place"),
    [
        ({"kind": "run", "ref": "S9"}, "ref"),
        ({"kind": "version", "ref": "1"}, "ref"),
        ({"kind": "train", "ref": "S1"}, "repetition"),
        ({"kind": "train", "ref": "S1", "repetition": 3}, "repetition"),
        ({"kind": "run", "ref": "S1", "text": " \n"}, "text"),
    ],
)
def test_a_bad_comment_leaves_no_thread(planner, scenario, about, place):
    with pytest.raises(BadInputError) as refusal:
        start_thread(user=planner, scenario=scenario, **{"text": "Hm"} | about)
    assert (refusal.value.faults[0].place, scenario.threads.count()) == (place, 0)


def test_a_thread_with_an_operator_is_hidden_from_its_rivals(planner, operator, observer, scenario):
    rival = member("operator", name="rival", operator="Hillside")
    shared = {"scenario": scenario, "subject": REQUEST, "audience": Audience(operator="Lakeside"), "text": "@rival"}
    thread = open_thread(user=planner, **shared)
    assert titles(operator) == ["planner commented on the morning trains in Two operators"]
    for user in (rival, observer):
        assert titles(user) == []
        with pytest.raises(NotFoundError):
            reply(user=user, thread=thread, text="Me too")
        with pytest.raises(ForbiddenError):
            open_thread(user=user, **shared)
    private = open_thread(user=operator, **shared | {"audience": Audience(False, "Lakeside"), "text": "@planner"})
    assert list(visible_threads(user=operator)) == [private, thread]
    assert (list(visible_threads(user=planner)), titles(planner)) == ([thread], [])


def test_a_planner_who_becomes_an_operator_loses_what_planners_were_told(planner, admin, thread):
    reply(user=admin, thread=thread, text="Between us")
    member("admin", name="planner")
    assert len(titles(planner)) == 1
    member("operator", name="planner")
    assert (titles(planner), list(visible_threads(user=planner))) == ([], [])


def test_threads_follow_a_rename_and_its_undoing(planner, scenario, thread):
    old = two_operators()["runs"][0]
    link = two_operators()["connections"][0]
    rename = [
        Edit("runs", "S1", old, None, 0),
        Edit("runs", "S7", None, old | {"id": "S7"}, 0),
        Edit("connections", link["id"], link, link | {"from": {"run": "S7"}}),
    ]
    for edits, label in ((rename, "the 07:00 of S7"), (undoing(rename), "the 07:00 of S1")):
        edit_scenario(user=planner, scenario=scenario, edits=edits)
        assert str(visible_threads(user=planner).get()) == label


def test_a_thread_stays_with_its_train_when_the_run_starts_earlier(planner, scenario, thread):
    old = two_operators()["runs"][0]
    earlier = old | {"repeat": 4, "stops": [{"node": "A", "departure": ["04:00", "04:00"]}, *old["stops"][1:]]}
    edit_scenario(user=planner, scenario=scenario, edits=[Edit("runs", "S1", old, earlier)])
    assert visible_threads(user=planner).get().repetition == 4  # 04:00, 05:00, 06:00, 07:00


def test_a_keyed_notification_is_stored_and_mailed_once(
    planner, admin, team, settings, mailoutbox, django_capture_on_commit_callbacks
):
    settings.MAIL_URL, settings.PUBLIC_URL = "smtp://127.0.0.1", "https://plans.example"
    planner.email = "planner@rail.example"
    planner.save()
    with django_capture_on_commit_callbacks(execute=True):
        for key in ("due", "due", "overdue"):
            notify(team.memberships.all(), kind="deadline", title=f"It is\n{key}", path="/here/", key=key)
    wait_until(lambda: len(mailoutbox) == 2, "both mails")
    assert [(mail.to, mail.subject) for mail in mailoutbox] == [
        (["planner@rail.example"], "It is due"),
        (["planner@rail.example"], "It is overdue"),
    ]
    assert (mailoutbox[0].body, len(titles(admin))) == ("https://plans.example/here/\n", 2)
