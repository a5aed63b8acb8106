"""Runs `add_member` for each line of input, which spares a test the seconds that Django takes to start."""

import io
import json
import os
import sys

import django
from django.core.management import call_command

if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "psiweb.settings"
    django.setup()
    for line in sys.stdin:
        call_command("add_member", *json.loads(line), stdout=(printed := io.StringIO()))
        print(printed.getvalue().splitlines()[-1], flush=True)
