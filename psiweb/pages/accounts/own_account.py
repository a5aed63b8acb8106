"""A user's password, mail address, API tokens and teams."""

from collections.abc import Mapping
from datetime import timedelta

from django import forms
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.decorators import login_required
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from psiweb.pages.accounts.sign_in import NewPasswordForm
from psiweb.pages.forms import faults_shown_in
from psiweb.pages.frame import user_of
from psiweb.pages.team_frame import last_team, render_team_page, show_once
from psiweb.throttling import guesses_counted
from services.mail import mail_is_set
from services.teams.accounts import change_email, change_password, revoke_api_token
from services.teams.actions import issue_api_token
from services.teams.selectors import api_tokens_of, memberships_of
from solver.text.message import phrase

TOKEN_LIFETIMES = [
    (7, phrase("In 7 days")),
    (30, phrase("In 30 days")),
    (90, phrase("In 90 days")),
    (365, phrase("In a year")),
    ("", phrase("Never")),
]


class ConfirmedForm(forms.Form):
    current = forms.CharField(
        label=phrase("Present password"), strip=False, widget=forms.PasswordInput({"autocomplete": "current-password"})
    )


class PasswordForm(NewPasswordForm, ConfirmedForm):
    end_tokens = forms.BooleanField(
        label=phrase("Also revoke my API tokens"),
        required=False,
        help_text=phrase("Do this if somebody else may have known your password. Scripts that use them stop working."),
    )

    def perform(self, request: HttpRequest) -> None:
        user = user_of(request)
        given = {name: self.cleaned_data[name] for name in ("current", "password")}
        end_tokens = self.cleaned_data.get("end_tokens", False)
        with guesses_counted(request):
            change_password(user=user, end_tokens=end_tokens, **given)
        update_session_auth_hash(request, user)
        if end_tokens:
            messages.success(
                request, phrase("Your password is changed, other browsers are signed out, and tokens are revoked.")
            )
        else:
            messages.success(request, phrase("Your password is changed, and other browsers are signed out."))


class EmailForm(ConfirmedForm):
    email = forms.EmailField(
        label=phrase("Mail address"), required=False, help_text=phrase("Leave it empty to get no mail.")
    )
    field_order = ["email"]

    def perform(self, request: HttpRequest) -> None:
        with guesses_counted(request):
            change_email(user=user_of(request), **self.cleaned_data)
        messages.success(request, phrase("Your mail address is saved."))


class TokenForm(forms.Form):
    name = forms.CharField(label=phrase("What is it for?"), max_length=200)
    days = forms.TypedChoiceField(
        label=phrase("Expires"), choices=TOKEN_LIFETIMES, coerce=int, empty_value=None, required=False, initial=90
    )

    def perform(self, request: HttpRequest) -> None:
        days = self.cleaned_data["days"]
        expires_at = timezone.now() + timedelta(days=days) if days else None
        token = issue_api_token(user=user_of(request), name=self.cleaned_data["name"], expires_at=expires_at)
        show_once(
            request,
            phrase("API token"),
            token,
            phrase("Send it as “Authorization: Token …”. It can do all that you can."),
        )


FORMS: dict[str, type[PasswordForm | EmailForm | TokenForm]] = {
    "password": PasswordForm,
    "email": EmailForm,
    "token": TokenForm,
}


@never_cache
@login_required
def account(request: HttpRequest) -> HttpResponse:
    user, sent = user_of(request), request.POST.get("form")
    shown = {
        name: kind(request.POST if name == sent else None, auto_id=f"{name}-%s", initial={"email": user.email})
        for name, kind in FORMS.items()
    }
    _leave_out_what_does_not_apply(shown, user)
    if sent in shown and (form := shown[sent]).is_valid():
        with faults_shown_in(form):
            form.perform(request)
            return redirect("pages:account")
    context = {
        "forms": shown,
        "tokens": api_tokens_of(user=user),
        "memberships": memberships_of(user=user),
        "mail_is_set": mail_is_set(),
    }
    return render_team_page(request, last_team(request), "accounts/account.html", context, 400 if sent else 200)


def _leave_out_what_does_not_apply(shown: Mapping[str, forms.Form], user: User) -> None:
    if not user.has_usable_password():
        del shown["email"].fields["current"]
    if not api_tokens_of(user=user).exists():
        del shown["password"].fields["end_tokens"]


@require_POST
@login_required
def revoke_token(request: HttpRequest, pk: int) -> HttpResponse:
    revoke_api_token(user=user_of(request), pk=pk)
    messages.success(request, phrase("That token no longer works."))
    return redirect("pages:account")


urlpatterns = [
    path("account/", account, name="account"),
    path("account/tokens/<int:pk>/revoke/", revoke_token, name="revoke-token"),
]
