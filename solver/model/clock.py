"""Clock times and durations. Inside the solver both are whole seconds, clock times from the service day's midnight."""

import re

DAY_S = 86_400
LAST_S = 2 * DAY_S - 1
"""The latest time of any event, 47:59:59."""

_CLOCK = re.compile(r"(\d{1,2}):([0-5]\d)(?::([0-5]\d))?", re.ASCII)
_PRIMES = re.compile(r"(?<=\d)[′'’](?: ?(\d\d?)(?:[″\"”]|[′'’]{2})?)?", re.ASCII)


def parse_clock(text: str) -> int | None:
    """The seconds in `HH:MM` or `HH:MM:SS`, or None if the text is neither."""
    match = _CLOCK.fullmatch(text.strip())
    if match is None:
        return None
    return int(match[1]) * 3600 + int(match[2]) * 60 + int(match[3] or 0)


def format_clock(time_s: int) -> str:
    """`HH:MM:SS`, continuing past 24:00."""
    sign, time_s = "-" * (time_s < 0), abs(time_s)
    return f"{sign}{time_s // 3600:02}:{time_s // 60 % 60:02}:{time_s % 60:02}"


def short_clock(time_s: int) -> str:
    """`HH:MM`, with seconds only where there are any."""
    return format_clock(time_s).removesuffix(":00")


def to_seconds(minutes: float) -> int:
    """Round to whole seconds, halves to even."""
    return round(minutes * 60)


def to_minutes(duration_s: int) -> int | float:
    """The shortest number of minutes that reads back as the same seconds."""
    return duration_s // 60 if duration_s % 60 == 0 else round(duration_s / 60, 3)


def format_duration(duration_s: int) -> str:
    """Minutes: `3`, or `2′30″`. Only a time of day has a colon, so that 21′12″ cannot pass for one."""
    sign, (minutes, seconds) = "−" * (duration_s < 0), divmod(abs(duration_s), 60)
    return f"{sign}{minutes}′{seconds:02}″" if seconds else f"{sign}{minutes}"


def without_primes(text: str) -> str:
    """Turns each `2′30″` or `2'30` into `2:30`, which is how most people type a duration."""
    return _PRIMES.sub(lambda found: f":{int(found[1] or 0):02}", text)
