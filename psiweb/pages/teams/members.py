"""Who is in a team, and inviting others."""

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from psiweb.links import full_link
from psiweb.pages.forms import faults_shown_in, refusals_as_toasts
from psiweb.pages.frame import user_of
from psiweb.pages.team_frame import render_team_page, show_once
from services.errors import found
from services.mail import mail_is_set
from services.teams.accounts import issue_reset_link
from services.teams.members import change_role, invite, remove_member, rename_team, revoke_invitation
from services.teams.models import ROLE_NAMES, Role
from services.teams.rules import MANAGE_MEMBERS, SEE_MEMBERS, require
from services.teams.selectors import get_member, get_team, open_invitations, visible_members
from solver.text.message import paragraph, phrase

ROLES = [
    (Role.PLANNER, phrase("Planner: edits, solves and publishes")),
    (Role.ADMIN, phrase("Admin: also manages the members")),
    (Role.OPERATOR, phrase("Operator: requests paths for one company")),
    (Role.OBSERVER, phrase("Observer: reads what is published")),
]


class RoleForm(forms.Form):
    role = forms.ChoiceField(label=phrase("Role"), choices=ROLES)
    operator = forms.CharField(
        label=phrase("Railway company"),
        required=False,
        max_length=200,
        help_text=phrase("As the operator of its runs is spelt."),
    )


class InviteForm(RoleForm):
    email = forms.EmailField(label=phrase("Their mail address (optional)"), required=False)


@never_cache
@login_required
def members(request: HttpRequest, slug: str) -> HttpResponse:
    user = user_of(request)
    team = get_team(user=user, slug=slug)
    own = require(user, SEE_MEMBERS, team)
    form = InviteForm(request.POST or None, auto_id="invite-%s")
    if form.is_valid():
        with faults_shown_in(form):
            invitation, link = invite(user=user, team=team, **form.cleaned_data)
            advice = phrase(
                "It makes one person {role} of {team}, within 7 days.", role=ROLE_NAMES[invitation.role], team=team
            )
            if invitation.email and mail_is_set():
                advice = paragraph(advice, phrase("It was also mailed to {address}.", address=invitation.email))
            show_once(request, phrase("Invitation link"), full_link(request, link), advice)
            return redirect("pages:members", slug)
    context = {
        "members": visible_members(user=user).filter(team=team),
        "invitations": open_invitations(user=user).filter(team=team),
        "manages": own.role in MANAGE_MEMBERS.roles,
        "form": form,
        "role_form": RoleForm(auto_id="role-%s"),
    }
    return render_team_page(request, team, "teams/members.html", context, 400 if form.errors else 200)


@require_POST
@login_required
def set_role(request: HttpRequest, pk: int) -> HttpResponse:
    user = user_of(request)
    member = get_member(user=user, pk=pk)
    with refusals_as_toasts(request):
        given = {name: request.POST.get(name, "") for name in ("role", "operator")}
        member = change_role(user=user, member=member, **given)
        messages.success(request, phrase("{user} is now {role}.", user=member.user, role=ROLE_NAMES[member.role]))
    return redirect("pages:team" if member.user == user else "pages:members", member.team.slug)


@require_POST
@login_required
def remove(request: HttpRequest, pk: int) -> HttpResponse:
    user = user_of(request)
    member = get_member(user=user, pk=pk)
    with refusals_as_toasts(request):
        remove_member(user=user, member=member)
        messages.success(request, phrase("{user} is no longer in {team}.", user=member.user, team=member.team))
    return redirect("pages:account") if member.user == user else redirect("pages:members", member.team.slug)


@require_POST
@login_required
def reset_link(request: HttpRequest, pk: int) -> HttpResponse:
    user = user_of(request)
    member = get_member(user=user, pk=pk)
    require(user, MANAGE_MEMBERS, member.team)
    with refusals_as_toasts(request, forbidden_too=True):
        link = full_link(request, issue_reset_link(user=user, member=member))
        show_once(
            request,
            phrase("Password link"),
            link,
            phrase("Hand it to {user} alone. It works once, within 24 hours.", user=member.user),
        )
    return redirect("pages:members", member.team.slug)


@require_POST
@login_required
def revoke(request: HttpRequest, pk: int) -> HttpResponse:
    invitation = found(open_invitations(user=user_of(request)), pk=pk)
    revoke_invitation(user=user_of(request), invitation=invitation)
    messages.success(request, phrase("That link no longer works."))
    return redirect("pages:members", invitation.team.slug)


@require_POST
@login_required
def rename(request: HttpRequest, slug: str) -> HttpResponse:
    user = user_of(request)
    with refusals_as_toasts(request):
        rename_team(user=user, team=get_team(user=user, slug=slug), name=request.POST.get("name", ""))
    return redirect("pages:members", slug)


urlpatterns = [
    path("teams/<slug:slug>/members/", members, name="members"),
    path("teams/<slug:slug>/name/", rename, name="rename-team"),
    path("members/<int:pk>/role/", set_role, name="set-role"),
    path("members/<int:pk>/remove/", remove, name="remove-member"),
    path("members/<int:pk>/reset-link/", reset_link, name="reset-link"),
    path("invitations/<int:pk>/revoke/", revoke, name="revoke-invitation"),
]
