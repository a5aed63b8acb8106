"""Gives a tiny scenario a calendar. It is drawn apart, so that the rest of each seed's scenario stays as it is."""

import random
from copy import deepcopy
from datetime import date, timedelta


def with_calendar(document, seed):
    """Up to ten dates from a Thursday, with a holiday and a period. Runs, omissions and closures name some."""
    rng, document = random.Random(seed), deepcopy(document)
    dates = [str(date(2027, 5, 6) + timedelta(days)) for days in range(rng.choice([2, 4, 10]))]

    def date_list():
        return rng.sample([*dates, sorted(rng.sample(dates, 2)), "P", "2031-01-01"], rng.randint(1, 3))

    omissions = [omission for run in document["runs"] for omission in run.get("omit", ())]
    for holder in (*document["runs"], *omissions, *document.get("closures", ())):
        holder |= {key: date_list() for key in ("dates", "except") if rng.random() < 0.4}
    holidays = [{"date": rng.choice(dates), "as": rng.choice(["sun", "thu"])}]
    periods = [{"id": "P", "dates": rng.sample(dates, 2)}]
    return document | {"calendar": {"from": dates[0], "to": dates[-1], "holidays": holidays, "periods": periods}}
