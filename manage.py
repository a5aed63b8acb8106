#!/usr/bin/env python3
"""Run psiweb from a checkout. `python3 manage.py start` needs nothing but Python."""

import sys

if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("psiweb needs Python 3.11 or newer; this is " + sys.version.split()[0] + ".")

    from psiweb.launcher.bootstrap import enter_environment

    enter_environment(for_tests=sys.argv[1:2] == ["test"])

    from psiweb.cli import main

    main()
