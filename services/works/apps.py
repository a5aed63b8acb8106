from django.apps import AppConfig


class WorksConfig(AppConfig):
    name = "services.works"

    def ready(self) -> None:
        from services.solves.notifying import published
        from services.works.actions import offer_on_publishing

        published.connect(offer_on_publishing)
