"""Where an invitation and a password link lead."""

from django import forms
from django.contrib import messages
from django.contrib.auth import login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.views.decorators.cache import never_cache

from psiweb.pages.accounts.sign_in import PASSWORD_BACKEND, NewAccountForm, NewPasswordForm
from psiweb.pages.forms import faults_shown_in, refusals_as_toasts
from psiweb.pages.frame import user_of
from services.errors import NotFoundError
from services.mail import mail_is_set
from services.teams.accounts import mail_reset_link, reset_password
from services.teams.members import accept_invitation, join_with_new_account
from services.teams.selectors import invitation_of_token, reset_of_token
from solver.text.message import phrase


class JoinForm(NewAccountForm):
    email = forms.EmailField(
        label=phrase("Mail address (optional)"),
        required=False,
        help_text=phrase("For notifications, and to reset your password."),
    )


@never_cache
def invitation(request: HttpRequest, token: str) -> HttpResponse:
    """Opening it uses nothing up, since mail scanners open links too."""
    try:
        invited = invitation_of_token(token)
    except NotFoundError:
        return render(request, "accounts/spent_link.html", status=404)
    form = JoinForm(request.POST or None, initial={"email": invited.email})
    if request.method == "POST" and request.user.is_authenticated:
        with refusals_as_toasts(request):
            accept_invitation(user=user_of(request), token=token)
        return redirect("pages:team", invited.team.slug)
    if form.is_valid():
        with faults_shown_in(form):
            given = {name: form.cleaned_data[name] for name in ("username", "password", "email")}
            login(request, join_with_new_account(token=token, **given).user, backend=PASSWORD_BACKEND)
            return redirect("pages:team", invited.team.slug)
    context = {"invitation": invited, "form": form}
    return render(request, "accounts/invitation.html", context, status=400 if form.errors else 200)


@never_cache
def reset(request: HttpRequest, token: str) -> HttpResponse:
    try:
        owner = reset_of_token(token).user
    except NotFoundError:
        return render(request, "accounts/spent_link.html", status=404)
    form = NewPasswordForm(request.POST or None)
    if form.is_valid():
        with faults_shown_in(form):
            login(request, reset_password(token=token, password=form.cleaned_data["password"]), PASSWORD_BACKEND)
            messages.success(request, phrase("Your new password is set."))
            return redirect("pages:home")
    return render(request, "accounts/reset.html", {"owner": owner, "form": form}, status=400 if form.errors else 200)


def forgotten(request: HttpRequest) -> HttpResponse:
    if request.method == "POST":
        mail_reset_link(name=request.POST.get("name", ""))
    return render(request, "accounts/forgotten.html", {"mail_is_set": mail_is_set()})


urlpatterns = [
    path("invitations/<str:token>/", invitation, name="invitation"),
    path("accounts/reset/", forgotten, name="forgotten"),
    path("accounts/reset/<str:token>/", reset, name="reset"),
]
