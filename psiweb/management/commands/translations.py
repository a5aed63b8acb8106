import sys
from typing import Any

from django.core.management.base import BaseCommand

from psiweb.management.files import Exit
from solver.text.languages import LANGUAGES


class Command(BaseCommand):
    help = "In a checkout: add new texts to the catalogues, remove unused ones, and list what is left to translate."
    requires_system_checks: list[str] = []

    def handle(self, *args: Any, **options: Any) -> None:
        from psiweb.translating import catalogues, extraction

        if not (extraction.ROOT / "manage.py").exists():
            self.stderr.write("The texts are found in the source. In a checkout, run: python3 manage.py translations")
            sys.exit(Exit.BAD_INPUT)
        texts = [text for _, text in extraction.texts_by_file()]
        for code in (code for code in LANGUAGES if code != "en"):
            catalogue = catalogues.updated(catalogues.read(code), texts)
            catalogues.write(code, catalogue)
            for fault in catalogues.faults_of(catalogue):
                self.stdout.write(f"{code}.po: {fault}")
