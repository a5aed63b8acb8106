from argparse import SUPPRESS, ArgumentParser
from contextlib import suppress
from typing import Any

import uvicorn
from django.conf import settings
from django.core.management.base import BaseCommand

from psiweb.launcher.children import leave_with_parent, pulse
from psiweb.launcher.preparation import require_current_tables, require_free_port

LARGEST_SOCKET_MESSAGE = 2**16


class Command(BaseCommand):
    help = "Run one web server, without a worker. `start` runs both."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--host", default="127.0.0.1")
        parser.add_argument("--child", action="store_true", help=SUPPRESS)

    def handle(self, *args: Any, host: str, port: int, child: bool, **options: Any) -> None:
        if not child:
            require_free_port(host, port)
            require_current_tables()
        server = uvicorn.Server(
            uvicorn.Config(
                "psiweb.asgi:application",
                host=host,
                port=port,
                lifespan="on",
                log_config=None,
                access_log=False,
                forwarded_allow_ips=settings.PROXIES,
                callback_notify=_pulse if child else None,
                timeout_notify=0,  # So it is called at each of uvicorn's ticks, which are a second apart.
                ws="websockets-sansio",
                ws_max_size=LARGEST_SOCKET_MESSAGE,
                timeout_graceful_shutdown=3,
            )
        )
        if child:
            leave_with_parent(lambda: setattr(server, "should_exit", True))
        with suppress(KeyboardInterrupt):  # uvicorn raises it again after shutting down.
            server.run()


async def _pulse() -> None:
    """From the event loop, so that the launcher notices if that is stuck."""
    pulse()
