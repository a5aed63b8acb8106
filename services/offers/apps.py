from django.apps import AppConfig
from django.db.models.signals import pre_save


class OffersConfig(AppConfig):
    name = "services.offers"

    def ready(self) -> None:
        from services.offers.discretion import mask_comment
        from services.offers.guard import OfferedPaths
        from services.scenarios.promises import guards

        guards.append(OfferedPaths())
        pre_save.connect(mask_comment, sender="comments.Comment")
