"""Values as a planner reads them."""

from solver.model.clock import DAY_S, format_duration, short_clock
from solver.model.runs import Range

NONE = "none"


def minutes(duration_s: int) -> str:
    """`3 min`, or `2′30″`, which has its units already."""
    return format_duration(duration_s) + " min" * (duration_s % 60 == 0)


def signed_minutes(duration_s: int) -> str:
    return "+" * (duration_s > 0) + minutes(duration_s)


def minute_range(span: Range) -> str:
    if span.low == span.high:
        return minutes(span.low)
    return f"{format_duration(span.low)}{' to ' if span.low < 0 else '–'}{minutes(span.high)}"


def clock_range(span: Range | None) -> str:
    if span is None:
        return NONE
    return short_clock(span.low) if span.low == span.high else f"{short_clock(span.low)}–{short_clock(span.high)}"


def named_time(time_s: int) -> str:
    """The minute by which a train is known: the 07:36 may leave at 07:36:42."""
    return short_clock(time_s // 60 * 60)


def time_of_day(time_s: int) -> str:
    """As a station's clock has it. Seconds are cut off, so that nobody who trusts it misses a train."""
    return named_time(time_s % DAY_S)


def plain(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.12g}"
    return NONE if value in (None, "") else str(value)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def series(times_s: list[int]) -> str:
    """`07:06`, `07:06, 07:40`, or `06:06–20:36 every 30`. Each stretch at one interval is told once."""
    times_s, parts, start = sorted(times_s), [], 0
    while start < len(times_s):
        end = start + 1
        step_s = times_s[end] - times_s[start] if end < len(times_s) else 0
        while end < len(times_s) and times_s[end] - times_s[end - 1] == step_s:
            end += 1
        if end - start > 2 and step_s:
            parts.append(f"{named_time(times_s[start])}–{named_time(times_s[end - 1])} every {format_duration(step_s)}")
            start = end
        else:
            parts.append(named_time(times_s[start]))
            start += 1
    return ", ".join(parts)
