"""What tables and posters tell a passenger, and what an export tells the planner."""

from solver.text.message import Template, template

SIGNS_WITHOUT_FONT = template(
    "handout.signs_without_font",
    "1 sign is printed as ? since no installed font has it. Install one, such as Noto, and restart psiweb: "
    "{signs:commas}",
    "{count:number} signs are printed as ? since no installed font has them. Install one, such as Noto, and restart "
    "psiweb: {signs:commas}",
)
SHORT_CONNECTIONS = template(
    "handout.short_connections",
    "1 connection is too short on the public minutes, so journey planners will not offer it.",
    "{count:number} connections are too short on the public minutes, so journey planners will not offer them.",
)
SHORT_CONNECTION = template(
    "handout.short_connection",
    "{link} shows {gap:minutes} of the {least:minutes} that it needs, at {time:clock}.",
    "{link} shows {gap:minutes} of the {least:minutes} that it needs, {count:number} times from {time:clock}.",
)

PASSES = template("legend.passes", "Passes without stopping")
OTHER_WAY = template("legend.other_way", "Takes another way")
ON_REQUEST = template("legend.on_request", "Stops on request")
SETS_DOWN = template("legend.sets_down", "Stops only to set down")
PICKS_UP = template("legend.picks_up", "Stops only to pick up")
APPROXIMATE = template("legend.approximate", "The time is approximate")
AFTER_MIDNIGHT = template("legend.after_midnight", "Trains after midnight belong to the day before.")
HOLIDAYS = template("legend.holidays", "The trains of a {weekday} run on {dates:commas}.")

RUNS = template("footnote.runs", "Runs {days}.")
ON_DAYS = template("footnote.on_days", "{days} — {remark}")
DIFFERS = template("footnote.differs", "{days} — {differences:semicolons}.")
SPLITS = template("footnote.splits", "Splits at {station}, where a portion leaves for {destination}.")
IS_JOINED = template("footnote.is_joined", "Is joined at {station} by a portion from {origin}.")
PORTION_UNTIL = template(
    "footnote.portion_until", "Through portion. As far as {station} it is part of the train to {destination}."
)
PORTION_FROM = template("footnote.portion_from", "Through portion. At {station} it joins the train from {origin}.")
CHANGES_LINE = template("footnote.changes_line", "Runs as {before} to {station}, and on as {after}. Stay seated.")
PASSES_BORDER = template("footnote.passes_border", "Passes {station} without stopping.")
SPLITS_AHEAD = template("footnote.splits_ahead", "Splits at {stations:and}. Sit in the portion for your station.")

STARTS_AT = template("variant.starts_at", "starts at {station}")
ENDS_AT = template("variant.ends_at", "ends at {station}")
COMES_FROM = template("variant.comes_from", "comes from {station}")
GOES_TO = template("variant.goes_to", "goes to {stations:and}")
SKIPS = template("variant.skips", "does not stop at {stations:or}")
ALSO_STOPS = template("variant.also_stops", "also stops at {station} at {time:minute}")
OTHER_NUMBER = template("variant.other_number", "is train {number}")
OTHER_PLATFORM = template("variant.other_platform", "platform {platform}")
OTHER_PLATFORM_AT = template("variant.other_platform_at", "platform {platform} at {station}")
ARRIVALS_DIFFER = template("variant.arrivals_differ", "arrivals differ by up to {shift:minutes}")


def _earlier_and_later(name: str, english: str) -> dict[bool, Template]:
    """By whether it is later."""
    words = {False: "earlier", True: "later"}
    return {
        is_later: template(f"variant.{name}_{word}", english.replace("<shift>", f"{{shift:minutes}} {word}"))
        for is_later, word in words.items()
    }


LEAVES = _earlier_and_later("leaves", "leaves <shift>")
LEAVES_STATION = _earlier_and_later("leaves_station", "leaves {first} <shift>")
REACHES_STATION = _earlier_and_later("reaches_station", "reaches {first} <shift>")
SHIFTED_AT = _earlier_and_later("shifted_at", "<shift> at {first}")
SHIFTED = _earlier_and_later("shifted", "<shift> from {first} to {last}")
SHIFTED_UNTIL_ARRIVAL = _earlier_and_later("shifted_until_arrival", "<shift> from {first} until it reaches {last}")

PAST_24 = template("legend.past_24", "Working times. They go on past 24:00.")
USUAL_DAYS_DRAWN = template(
    "handout.usual_days_drawn",
    "The diagrams show the commonest working day, Saturday and Sunday. Choose a date to see any other.",
)
