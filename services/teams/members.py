"""Inviting members, changing their roles and removing them."""

from datetime import timedelta

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import F
from django.utils import timezone

from services.errors import NotFoundError, WrongStateError, found
from services.fields import storable
from services.mail import send_mail
from services.teams import messages
from services.teams.actions import save_valid, set_valid_password
from services.teams.models import Invitation, Membership, Role, Team
from services.teams.rules import MANAGE_MEMBERS, SEE_TEAM, Permission, require
from services.teams.selectors import invitation_of_token
from services.teams.tokens import digest_of, new_token
from solver.model.errors import BadInputError
from solver.text.languages import readers_code
from solver.text.message import phrase

INVITATION_LASTS = timedelta(days=7)


@transaction.atomic
def invite(*, user: User, team: Team, role: str, operator: str = "", email: str = "") -> tuple[Invitation, str]:
    """The invitation, and the path of its link, which is known only now. It is also mailed, if it can be."""
    _hold(user, MANAGE_MEMBERS, team)
    token = new_token()
    invitation = Invitation(team=team, role=role, operator=_company(role, operator), email=email, created_by=user)
    invitation.digest, invitation.expires_at = digest_of(token), timezone.now() + INVITATION_LASTS
    save_valid(invitation)
    path = f"/invitations/{token}/"
    text = messages.INVITATION_LINK[role](count=INVITATION_LASTS.days)
    send_mail(
        to=email,
        subject=messages.INVITATION_SUBJECT(user=user.username, team=str(team)),
        text=text,
        path=path,
        language=readers_code(),
    )
    return invitation, path


def revoke_invitation(*, user: User, invitation: Invitation) -> None:
    require(user, MANAGE_MEMBERS, invitation.team)
    invitation.delete()


@transaction.atomic
def accept_invitation(*, user: User, token: str) -> Membership:
    invitation = invitation_of_token(token)
    if invitation.team.memberships.filter(user=user).exists():
        raise WrongStateError(
            phrase("You are a member of {team} already. The link still works for somebody else.", team=invitation.team)
        )
    # Of two visitors at the same instant, only one finds a row to delete.
    if not Invitation.objects.filter(pk=invitation.pk).delete()[0]:
        raise NotFoundError(phrase("This link has just been used."))
    return invitation.team.memberships.create(user=user, role=invitation.role, operator=invitation.operator)


@transaction.atomic
def join_with_new_account(*, token: str, username: str, password: str, email: str = "") -> Membership:
    invitation_of_token(token)
    user = User(username=User.normalize_username(username), email=email)
    # Mentions ignore letter case, so two names must differ by more.
    if User.objects.filter(username__iexact=storable(user.username)).exists():
        raise BadInputError.at("username", phrase("this name is taken"))
    set_valid_password(user, password)
    save_valid(user)
    return accept_invitation(user=user, token=token)


@transaction.atomic
def change_role(*, user: User, member: Membership, role: str, operator: str = "") -> Membership:
    _hold(user, MANAGE_MEMBERS, member.team)
    member = found(member.team.memberships.all(), pk=member.pk)
    if role != Role.ADMIN:
        _step_down(member)
    member.role, member.operator = role, _company(role, operator)
    save_valid(member)
    recheck_sockets(member.user)
    return member


@transaction.atomic
def remove_member(*, user: User, member: Membership) -> None:
    """Anybody may leave. What they wrote stays. A token reaches only its user's teams, and goes with the last one."""
    _hold(user, SEE_TEAM if member.user_id == user.pk else MANAGE_MEMBERS, member.team)
    member = found(member.team.memberships.all(), pk=member.pk)
    _step_down(member)
    recheck_sockets(member.user)
    member.delete()
    if not member.user.memberships.exists():
        member.user.api_tokens.all().delete()


def rename_team(*, user: User, team: Team, name: str) -> None:
    """Its slug stays, and with it every address."""
    require(user, MANAGE_MEMBERS, team)
    team.name = storable(name).strip()
    save_valid(team)


def recheck_sockets(user: User) -> None:
    """Each socket follows its user's memberships, and asks again who may listen when one changes."""
    user.memberships.update(revision=F("revision") + 1)
    for membership in user.memberships.all():
        membership.announce()


def _hold(user: User, rule: Permission, team: Team) -> None:
    """One change to a team's members at a time, or two admins could each remove the other."""
    Team.objects.select_for_update(no_key=True).get(pk=team.pk)
    require(user, rule, team)


def _step_down(member: Membership) -> None:
    admins = member.team.memberships.filter(role=Role.ADMIN, user__is_active=True)
    if member.role == Role.ADMIN and not admins.exclude(pk=member.pk).exists():
        raise WrongStateError(
            phrase("{user} is the team’s only admin. Make somebody else an admin first.", user=member.user)
        )
    # Or they could let themselves in again.
    member.team.invitations.filter(created_by=member.user).delete()


def _company(role: str, operator: str) -> str:
    operator = storable(operator).strip()
    if role == Role.OPERATOR and not operator:
        raise BadInputError.at("operator", phrase("name the railway company that an operator stands for"))
    if role != Role.OPERATOR and operator:
        raise BadInputError.at("operator", phrase("only a member with the role operator stands for a railway company"))
    return operator
