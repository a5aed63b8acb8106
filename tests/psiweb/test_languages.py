import json
import re

import pytest
from django.template import Context, Template

from psiweb.language import speaking
from psiweb.translating.catalogues import fault_of
from services.languages.selectors import language_for_mail
from services.teams.actions import issue_api_token
from solver.text.message import joined, phrase, said, value_phrase
from solver.text.storing import restored, stored
from tests.two_operators import PASSWORD


def language_of(response):
    return re.search(r'<html lang="(\w+)"', response.text)[1]


@pytest.mark.parametrize(
    ("header", "code"),
    [
        ("de-CH,de;q=0.9", "de"),
        ("rm, it;q=0.5, fr;q=0.8", "fr"),
        ("ja", "en"),
        ("de;q=0", "en"),
        ("", "en"),
        (";;", "en"),
    ],
)
def test_the_browsers_language_is_the_default(client, planner, header, code):
    assert language_of(client.get("/accounts/login/", headers={"Accept-Language": header})) == code


def test_the_account_overrules_the_browser_and_mail_follows(client, planner):
    client.defaults["HTTP_ACCEPT_LANGUAGE"] = "fr"
    client.post("/accounts/login/", {"username": "planner", "password": PASSWORD})
    for chosen, code in (("it", "it"), ("", "fr"), ("en", "en")):
        client.post("/account/language/", {"language": chosen})
        assert (language_of(client.get("/account/")), language_for_mail(user=planner)) == (code, code)
    assert client.post("/account/language/", {"language": "../x"}).status_code == 400


def test_a_script_gets_english_whatever_its_user_reads(client, planner):
    client.force_login(planner)
    client.post("/account/language/", {"language": "de"})
    token = {"Authorization": f"Token {issue_api_token(user=planner, name='script')}", "Accept-Language": "de"}
    to_script, to_page = (client.get("/api/v1/solves/99/", headers=headers).json() for headers in (token, {}))
    assert to_script["detail"] == "There is no such solve."
    assert "gibt es nicht" in to_page["detail"]


def test_figures_follow_the_language_and_coordinates_do_not():
    page = Template("{% load ui %}{{ x }} {{ x|figure }}")
    for code, written in (("en", "1,234.5"), ("de", "1.234,5"), ("fr", "1\xa0234,5"), ("it", "1.234,5")):
        with speaking(code):
            assert page.render(Context({"x": 1234.5})) == f"1234.5 {written}"


def test_a_stored_phrase_is_worded_for_each_reader():
    kept = restored(
        json.loads(json.dumps(stored(joined(" · ", ["{S1}", phrase("must be {choices:or}", choices="ab")]))))
    )
    assert kept == "{S1} · must be a or b"
    with speaking("de"):
        assert said(kept) == "{S1} · muss a oder b sein"


def test_a_translation_must_keep_placeholders_and_markup():
    assert fault_of(("1 train", "{count} trains"), ("{count} train", "{count} trains")) is None
    assert "placeholders" in fault_of(("to {station}",), ("nach {bahnhof}",))
    assert "markup" in fault_of(("Open it",), ('"Öffnen"',))
    assert fault_of(("Open it",), ("",)) == "has no translation"


@pytest.mark.parametrize(
    ("code", "written"),
    [
        ("de", "Mo–Fr, nicht “May 1 and more”, 1., 8.–10. Mai, 26. Dez.–2. Jan."),
        ("fr", "lun–ven, sauf “May 1 and more”, 1, 8–10 mai, 26 déc.–2 janv."),
    ],
)
def test_dates_follow_the_language_but_a_periods_name_does_not(code, written):
    with speaking(code):
        assert said(value_phrase("Mon–Fri, not “May 1 and more”, 1, 8–10 May, 26 Dec–2 Jan")) == written
