from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules


class PsiwebConfig(AppConfig):
    name = "psiweb"

    def ready(self) -> None:
        from django.contrib.auth.signals import user_logged_in

        from psiweb.language import remember_browsers_language
        from psiweb.wording import as_html
        from solver.text.message import Message

        user_logged_in.connect(remember_browsers_language)
        # A stored message can only be worded once its template is declared.
        autodiscover_modules("messages")
        # Templates ask a value for its `__html__`. It is added here, since the solver knows nothing of pages.
        Message.__html__ = as_html  # type: ignore[attr-defined]
