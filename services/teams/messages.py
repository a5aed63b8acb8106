"""The mails about accounts."""

from services.teams.models import Role
from solver.text.message import template

PASSWORD_SUBJECT = template("mail.password_subject", "Your psiweb password")
PASSWORD_LINK = template(
    "mail.password_link",
    "This link sets a password for {user}, once and within an hour. If you did not ask, ignore it.",
)
INVITATION_SUBJECT = template("mail.invitation_subject", "{user} invites you to {team} on psiweb")
INVITATION_LINK = {
    role: template(
        f"mail.invitation_link.{role}",
        f"This link makes you {role} of the team. It works once, for 1 day.",
        f"This link makes you {role} of the team. It works once, for {{count:number}} days.",
    )
    for role in Role.values
}
