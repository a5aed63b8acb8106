"""Chores that last as long as the web process. The sweep is here, since it must go on when every worker is dead."""

import asyncio
import gc
from collections.abc import Awaitable, Callable

from asgiref.sync import sync_to_async
from channels.db import database_sync_to_async
from django.urls import resolve

from psiweb.asgi_types import Receive, Scope, Send
from psiweb.consumers.watcher import watcher
from services.comparisons import replies
from services.imports.actions import CLEAN_EVERY_S, clean_away
from services.jobs.outage import log_failure
from services.jobs.sweep import SWEEP_EVERY_S, Sweeper
from services.lifecycle.clearing import clear_by_rules
from services.offers.deadlines import REMIND_EVERY_S, send_reminders


async def lifespan(scope: Scope, receive: Receive, send: Send) -> None:
    await receive()
    await sync_to_async(resolve)("/healthz")  # Loads every view now, not during the first request.
    _collect_garbage_seldom()
    sweep = database_sync_to_async(Sweeper().sweep, thread_sensitive=False)
    clean = database_sync_to_async(clean_away, thread_sensitive=False)
    remind = database_sync_to_async(send_reminders, thread_sensitive=False)
    plan = (
        (remind, REMIND_EVERY_S),
        (clean, CLEAN_EVERY_S),
        (database_sync_to_async(replies.clean_away, thread_sensitive=False), CLEAN_EVERY_S),
        (database_sync_to_async(clear_by_rules, thread_sensitive=False), CLEAN_EVERY_S),
        (sweep, SWEEP_EVERY_S),
        (watcher.poll, watcher.poll_every_s),
        (watcher.listen, 0),
    )
    chores = [asyncio.create_task(_repeat(chore, every_s)) for chore, every_s in plan]
    await send({"type": "lifespan.startup.complete"})
    await receive()
    for chore in chores:
        chore.cancel()
    await send({"type": "lifespan.shutdown.complete"})


def _collect_garbage_seldom() -> None:
    """Reading one large scenario makes 50,000 objects. By default each read sets off a search of the whole heap."""
    gc.freeze()
    gc.set_threshold(200_000)


async def _repeat(chore: Callable[[], Awaitable[None]], every_s: float) -> None:
    while True:
        await asyncio.sleep(every_s)
        try:
            await chore()
        except Exception as error:
            log_failure("A background chore will be tried again", error)
            await asyncio.sleep(1)
