from django.apps import AppConfig
from django.db.models.signals import post_save


class CommentsConfig(AppConfig):
    name = "services.comments"

    def ready(self) -> None:
        from services.comments.following import follow_change

        # Scenarios know nothing of comments, so comments listen to the change log.
        post_save.connect(follow_change, sender="scenarios.Change")
