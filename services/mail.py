"""Mail, where a server is set. It goes out after the commit and in a thread, so a slow server holds nobody up."""

import logging
from concurrent.futures import ThreadPoolExecutor

from django.conf import settings
from django.core.mail import EmailMessage
from django.db import transaction

from solver.text.languages import catalogue
from solver.text.message import worded

logger = logging.getLogger(__name__)

_postman = ThreadPoolExecutor(max_workers=1, thread_name_prefix="mail")


def mail_is_set() -> bool:
    return bool(settings.MAIL_URL)


def send_mail(*, to: str, subject: str, text: str, path: str, language: str = "en") -> None:
    """`path` is the page of this site that the mail leads to. Nothing happens without a server or an address."""
    if to and mail_is_set():
        body = f"{worded(text, catalogue(language))}\n\n{settings.PUBLIC_URL}{path}\n".lstrip()
        message = EmailMessage(" ".join(worded(subject, catalogue(language)).split()), body, to=[to])
        transaction.on_commit(lambda: _postman.submit(_deliver, message))


def _deliver(message: EmailMessage) -> None:
    try:
        message.send()
    except (OSError, ValueError) as error:
        logger.warning("Could not send mail to %s: %s", message.to[0], error)
