"""The web process: pages and API, sockets, and the chores that run beside them."""

import os

from django.core.asgi import get_asgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "psiweb.settings")
http = get_asgi_application()

# These import models, so Django must be set up first.
from channels.routing import ProtocolTypeRouter  # noqa: E402

from psiweb.body_limit import with_body_limit  # noqa: E402
from psiweb.consumers.urls import sockets  # noqa: E402
from psiweb.downloads import noticing_departures  # noqa: E402
from psiweb.joint_refreshes import JointRefreshes  # noqa: E402
from psiweb.lifespan import lifespan  # noqa: E402
from psiweb.precedence import Precedence  # noqa: E402

application = ProtocolTypeRouter(
    {
        "http": with_body_limit(JointRefreshes(Precedence(noticing_departures(http)))),
        "websocket": sockets,
        "lifespan": lifespan,
    }
)
