from channels.routing import URLRouter
from channels.sessions import CookieMiddleware
from django.urls import path, re_path

from psiweb.consumers.base import refuse
from psiweb.consumers.inbox import InboxConsumer
from psiweb.consumers.presence import PresenceConsumer
from psiweb.consumers.requests import RequestConsumer
from psiweb.consumers.solves import SolveConsumer
from psiweb.pages.news import NewsConsumer

urlpatterns = [
    path("ws/inbox/<int:pk>/", InboxConsumer.as_asgi()),
    path("ws/requests/<int:pk>/", RequestConsumer.as_asgi()),
    path("ws/solves/<int:pk>/", SolveConsumer.as_asgi()),
    path("ws/scenarios/<int:pk>/news/", NewsConsumer.as_asgi()),
    path("ws/scenarios/<int:pk>/presence/", PresenceConsumer.as_asgi()),
]

sockets = CookieMiddleware(URLRouter([*urlpatterns, re_path("", refuse)]))  # type: ignore[arg-type]
