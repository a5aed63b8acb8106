"""`@username` in a comment."""

import re
from collections.abc import Iterable

# Usernames may hold dots, but a full stop ends the sentence.
MENTION = re.compile(r"(?<![\w@.+-])@([\w@+-]+(?:\.[\w@+-]+)*)")


def mentioned_in(text: str, usernames: Iterable[str]) -> list[str]:
    """In any letter case."""
    called = {name.casefold() for name in MENTION.findall(text)}
    return [name for name in usernames if name.casefold() in called]
