"""The first account, and signing in and out."""

from typing import Any

from django import forms
from django.contrib.auth import login
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.models import User
from django.contrib.auth.password_validation import validate_password
from django.contrib.auth.views import LoginView, LogoutView
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.views.decorators.cache import never_cache

from psiweb.pages.forms import faults_shown_in
from services.teams.actions import create_first_account
from services.teams.selectors import needs_first_account, setup_token_is_valid
from solver.text.message import phrase

PASSWORD_BACKEND = "django.contrib.auth.backends.ModelBackend"


class NewPasswordForm(forms.Form):
    password = forms.CharField(
        label=phrase("Password"),
        strip=False,
        help_text=phrase("At least 8 characters."),
        widget=forms.PasswordInput({"autocomplete": "new-password"}, render_value=True),
    )
    repeated = forms.CharField(
        label=phrase("Password again"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}, render_value=True),
    )

    def clean_repeated(self) -> None:
        if self.cleaned_data["repeated"] != self.data.get("password"):
            raise forms.ValidationError(phrase("The two passwords differ."))


class NewAccountForm(NewPasswordForm):
    username = forms.CharField(
        label=phrase("Username"),
        max_length=150,
        widget=forms.TextInput({"autofocus": True, "autocomplete": "username", "autocapitalize": "none"}),
    )
    field_order = ["username"]


class FirstAccountForm(NewAccountForm):
    team_name = forms.CharField(label=phrase("Team"), max_length=200, help_text=phrase("Your railway or department."))

    def clean_password(self) -> str:
        password: str = self.cleaned_data["password"]
        validate_password(password, User(username=self.cleaned_data.get("username", "")))
        return password


class SignInForm(AuthenticationForm):
    error_messages = {
        **AuthenticationForm.error_messages,
        "invalid_login": phrase("The username or the password is wrong."),
    }


class SignIn(LoginView):
    template_name = "accounts/sign_in.html"
    form_class = SignInForm
    redirect_authenticated_user = True

    def get_context_data(self, **keywords: Any) -> dict[str, Any]:
        return super().get_context_data(**keywords) | {"needs_first_account": needs_first_account()}


@never_cache
def setup(request: HttpRequest, token: str) -> HttpResponse:
    if not needs_first_account():
        return redirect("pages:home")
    if not setup_token_is_valid(token):
        return render(request, "accounts/sign_in.html", {"needs_first_account": True}, status=404)
    form = FirstAccountForm(request.POST or None)
    if form.is_valid():
        given = {name: form.cleaned_data[name] for name in ("username", "password", "team_name")}
        with faults_shown_in(form):
            membership = create_first_account(token=token, **given)
            login(request, membership.user, backend=PASSWORD_BACKEND)
            return redirect("pages:home")
    return render(request, "accounts/setup.html", {"form": form})


urlpatterns = [
    path("setup/<str:token>/", setup, name="setup"),
    path("accounts/login/", SignIn.as_view(), name="sign-in"),
    path("accounts/logout/", LogoutView.as_view(), name="sign-out"),
]
