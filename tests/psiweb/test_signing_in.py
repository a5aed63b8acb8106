"""Throttling, and single sign-on against a provider on loopback."""

import logging
import socket
import subprocess
import sys
from datetime import timedelta
from urllib.parse import urljoin

import pytest
import requests
from axes.models import AccessAttempt
from django.contrib.auth import get_user
from django.contrib.auth.models import User
from django.db.models import F
from django.test import Client

from services.identities.actions import user_vouched_for
from services.identities.models import Identity
from services.teams.accounts import change_email, mail_reset_link
from tests.material import ROOT
from tests.provider import CLIENT, REDIRECT, SUBJECTS
from tests.servers import free_port, wait_until
from tests.two_operators import PASSWORD


def sign_in(password, name="planner", address="127.0.0.1"):
    return Client(REMOTE_ADDR=address).post("/accounts/login/", {"username": name, "password": password})


def test_five_wrong_passwords_lock_that_name_at_that_address_for_a_while(planner, observer):
    assert [sign_in("wrong").status_code for _ in range(5)] == [200] * 4 + [429]
    locked = sign_in(PASSWORD, " planner ")
    assert (locked.status_code, "Too many attempts" in locked.text) == (429, True)
    assert sign_in(PASSWORD, "observer").status_code == sign_in(PASSWORD, address="127.0.0.2").status_code == 302
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=16))
    assert sign_in(PASSWORD).status_code == 302


def test_signing_in_forgives_earlier_slips_and_no_password_is_kept(planner):
    assert [sign_in(word).status_code for word in (["slipped"] * 4 + [PASSWORD]) * 2] == ([200] * 4 + [302]) * 2
    sign_in("slipped", "long\n" * 100)
    attempt = AccessAttempt.objects.get()
    assert ("slipped" in attempt.post_data, attempt.username) == (False, "long" * 30)


def test_guesses_at_the_present_password_are_counted_too(client, planner):
    def by_page(current):
        return client.post("/account/", {"form": "email", "current": current, "email": "me@rail.example"})

    def by_api(current):
        body = {"current": current, "password": "another long one"}
        return client.post("/api/v1/account/password/", body, content_type="application/json")

    client.force_login(planner)
    for guess in (by_page, by_api, by_page, by_api, by_page):
        assert "not your password" in guess("a guess").text
    for guess in (by_page, by_api):
        assert "many wrong passwords" in guess(PASSWORD).text
    assert "a guess" not in AccessAttempt.objects.get().post_data
    assert sign_in(PASSWORD).status_code == 429


def test_the_log_leaves_out_the_secret_of_a_link(client, db, caplog):
    with caplog.at_level(logging.INFO, "psiweb.requests"):
        client.get("/setup/the-secret/")
    assert ("GET /setup/*/ 404" in caplog.text, "the-secret" in caplog.text) == (True, False)


@pytest.fixture(scope="module")
def issuer(tmp_path_factory):
    port = free_port()

    def answers():
        assert process.poll() is None, "the provider ended at once"
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    command = [sys.executable, "-m", "tests.provider", str(port), tmp_path_factory.mktemp("provider")]
    with pytest.MonkeyPatch.context() as patch, subprocess.Popen(command, cwd=ROOT) as process:
        patch.setenv("no_proxy", "127.0.0.1")
        try:
            wait_until(answers, "the provider")
            yield f"http://127.0.0.1:{port}"
        finally:
            process.kill()


@pytest.fixture
def provider(settings, issuer):
    settings.SINGLE_SIGN_ON = {"issuer": issuer, "name": "Rail ID", **CLIENT}


def way_back(client, target="", *, sub):
    """Where the provider sends a browser that has signed in there."""
    address = client.get("/accounts/sso/", {"next": target}).url
    while not address.startswith(REDIRECT):
        answer = requests.get(address, headers={"X-Subject": sub}, allow_redirects=False)
        address = urljoin(address, answer.headers["Location"])
    return address


def test_without_a_provider_there_is_no_sign_on(client, planner):
    assert "Continue with" not in client.get("/accounts/login/").text
    assert client.get("/accounts/sso/").status_code == 404


def test_a_newcomer_gets_an_account_in_no_team_and_the_same_one_next_time(client, provider, planner, scenario):
    assert "Continue with Rail ID" in client.get("/accounts/login/").text
    page = f"/scenarios/{scenario.pk}/"
    assert client.get(way_back(client, page, sub="1")).url == page
    user = get_user(client)
    assert (user.username, user.email, user.has_usable_password()) == ("new-comer", "new@example.org", False)
    assert client.get(page).status_code == 404
    later = Client()
    assert later.get(way_back(later, "//elsewhere.example/", sub="1")).url == "/"
    assert get_user(later) == user


@pytest.mark.parametrize(
    ("sub", "name", "address"),
    [
        ("standard", "łucja", "lucja@example.org"),
        ("entra", "anna.meier", "anna.meier@example.org"),
        ("unverified", "Jo-Rossi", ""),
        ("denied", "boss", ""),
    ],
)
def test_name_and_address_may_be_only_at_userinfo(client, provider, planner, sub, name, address):
    client.get(way_back(client, sub=sub))
    assert (get_user(client).username, get_user(client).email) == (name, address)


def test_userinfo_about_another_subject_signs_nobody_in(client, provider, planner):
    assert (client.get(way_back(client, sub="mixed-up")).status_code, User.objects.count()) == (400, 1)


def test_while_userinfo_fails_a_newcomer_must_wait_and_a_member_need_not(client, provider, issuer, planner):
    assert (client.get(way_back(client, sub="failing")).status_code, User.objects.count()) == (502, 1)
    Identity.objects.create(user=planner, issuer=issuer, subject=SUBJECTS["failing"])
    client.get(way_back(client, sub="failing"))
    assert get_user(client) == planner


def test_an_address_follows_the_providers_until_the_user_chooses(planner):
    def sign_on(**claims):
        return user_vouched_for({"iss": "https://id.example.org", "sub": "7", **claims})

    assert sign_on().email == ""
    assert sign_on(email="first@example.org", xms_edov=False).email == ""
    assert sign_on(email="first@example.org").email == "first@example.org"
    assert sign_on(email="second@example.org").email == "second@example.org"
    change_email(user=sign_on(), email="")
    assert sign_on(email="second@example.org").email == sign_on(email="third@example.org").email == ""


def test_the_provider_never_sets_an_address_that_could_reset_a_password(client, provider, planner):
    client.force_login(planner)
    client.get(way_back(client, sub="standard"))
    client.logout()
    client.get(way_back(client, sub="standard"))
    assert (get_user(client), get_user(client).email) == (planner, "")


def test_somebody_who_only_signs_on_enters_an_address(client, provider, planner):
    client.get(way_back(client, sub="denied"))
    assert "Add address" in client.get("/account/").text
    assert client.post("/account/", {"form": "email", "email": "me@example.org"}).status_code == 302
    assert get_user(client).email == "me@example.org"
    client.post("/api/v1/account/email/", {"email": "other@example.org"}, content_type="application/json")
    assert get_user(client).email == "other@example.org"
    client.force_login(planner)
    refused = client.post("/api/v1/account/email/", {"email": "me@example.org"}, content_type="application/json")
    assert (refused.status_code, get_user(client).email) == (400, "")


def test_an_equal_name_or_address_leads_into_nobodys_account(client, provider, planner):
    User.objects.update(email="planner@example.org")
    client.get(way_back(client, sub="2"))
    assert (get_user(client).username, get_user(client).email) == ("Planner-2", "")


def test_a_member_connects_their_account_and_nobody_else_can(client, provider, planner, observer):
    client.force_login(planner)
    client.get(way_back(client, sub="2"))
    client.force_login(observer)
    assert client.get(way_back(client, sub="2")).status_code == 403
    client.logout()
    client.get(way_back(client, sub="2"))
    assert get_user(client) == planner


def test_a_refusal_another_browsers_answer_and_a_closed_account_sign_nobody_in(client, provider, planner):
    assert client.get(way_back(client, sub="1").replace("code=", "error=access_denied&_=")).status_code == 400
    assert client.get(way_back(Client(), sub="1")).status_code == 400
    assert client.get("/accounts/sso/done/").status_code == 400
    other = Client()
    other.get(way_back(other, sub="1"))
    User.objects.update(is_active=False)
    assert client.get(way_back(client, sub="1")).status_code == 403
    assert get_user(client).is_anonymous


def test_a_wrong_client_secret_signs_nobody_in(client, provider, planner, settings):
    settings.SINGLE_SIGN_ON["client_secret"] = "wrong"
    assert (client.get(way_back(client, sub="1")).status_code, User.objects.count()) == (400, 1)


def test_no_mail_offers_a_password_to_somebody_who_only_signs_on(client, provider, planner, settings):
    settings.MAIL_URL = "smtp://127.0.0.1"
    client.get(way_back(client, sub="1"))
    mail_reset_link(name="new@example.org")
    assert not get_user(client).password_resets.exists()


def test_a_sign_on_cannot_become_the_first_account(client, provider, db):
    assert (client.get(way_back(client, sub="1")).status_code, User.objects.count()) == (403, 0)


def test_a_provider_that_is_away_is_said_to_be(client, provider, settings, db):
    settings.SINGLE_SIGN_ON["issuer"] = f"http://127.0.0.1:{free_port()}"
    response = client.get("/accounts/sso/")
    assert (response.status_code, "does not answer" in response.text) == (502, True)
