"""Builds the messages for all waiting sockets in one batch, and only once for users who may see the same."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass
from time import monotonic
from typing import Any

from channels.db import database_sync_to_async
from django.contrib.auth.models import User

from psiweb.consumers.callers import Caller, unchanged
from services.errors import RefusedError
from services.teams.rules import roles_read_once

Message = dict[str, Any]
LONGEST_REST_S = 0.25


@dataclass(frozen=True, eq=False)
class PendingMessage:
    caller: Caller
    topic: tuple[object, ...]
    """Questions with the same topic have the same answer."""
    describe: Callable[[User], Message]


class Rounds:
    """A round begins after its questions were asked, so no answer is stale."""

    def __init__(self) -> None:
        self._waiting: dict[PendingMessage, asyncio.Future[Message | None]] = {}
        self._reader: asyncio.Task[None] | None = None

    async def ask(self, question: PendingMessage) -> Message | None:
        """None unless the caller is who they were on connecting, and may see it."""
        answer: asyncio.Future[Message | None] = asyncio.get_running_loop().create_future()
        self._waiting[question] = answer
        if self._reader is None or self._reader.done():
            self._reader = asyncio.create_task(self._read())
        try:
            return await answer
        finally:
            self._waiting.pop(question, None)

    async def _read(self) -> None:
        while asked := self._waiting:
            self._waiting, began_at = {}, monotonic()
            try:
                answers = await database_sync_to_async(answer_all)(list(asked))
            except Exception as error:
                answers = dict.fromkeys(asked, error)
            for question, future in asked.items():
                if future.done():
                    continue
                if isinstance(answer := answers[question], Exception):
                    future.set_exception(answer)
                else:
                    future.set_result(answer)
            # In a crowd, this leaves pages their share of the process and makes the next round a larger one.
            await asyncio.sleep(min(2 * (monotonic() - began_at), LONGEST_REST_S))


def answer_all(questions: list[PendingMessage]) -> dict[PendingMessage, Message | Exception | None]:
    read: dict[object, tuple[Caller, Message | Exception | None]] = {}
    for question in questions:
        if question.topic not in read:
            read[question.topic] = question.caller, _answer(question)
    # Only now: what was read for a caller whose role changed meanwhile may be of either role, and goes to nobody.
    same = unchanged([question.caller for question in questions])
    return {
        question: read[question.topic][1] if {question.caller, read[question.topic][0]} <= same else None
        for question in questions
    }


def _answer(question: PendingMessage) -> Message | Exception | None:
    try:
        with roles_read_once():
            return question.describe(question.caller.user)
    except RefusedError:
        return None
    except Exception as error:  # It is raised in the sockets of this topic, and spares the others.
        return error


rounds = Rounds()
