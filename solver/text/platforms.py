"""Why a train does not get a platform."""

from collections.abc import Collection

from solver.model.network import Node
from solver.model.platforms import Unfit, why_unfit
from solver.model.runs import Run
from solver.text.message import Message, template
from solver.text.phrases import shortfall_template

_UNFIT = {
    unfit: template(
        f"platform.{unfit}",
        f"Platform {{platforms:and}} {of_one}.",
        f"Platforms {{platforms:and}} {of_several}.",
        counted="platforms",
    )
    for unfit, of_one, of_several in (
        (Unfit.OUT_OF_REACH, "cannot be reached on its route", "cannot be reached on its route"),
        (Unfit.NO_BOARDING, "is not for passengers", "are not for passengers"),
        (Unfit.TOO_SHORT, "is too short", "are too short"),
        (Unfit.NOT_ALLOWED, "is not allowed at this stop", "are not allowed at this stop"),
    )
}
TAKEN = template("platform.taken", "Platform {platform} is taken by {trains:and}.")
FINDS_NONE = shortfall_template(
    "miss.no_free_platform", "At best {train} finds no platform free at {place} at {time:time_of_day}"
)
CAN_TAKE_NONE = template("platform.can_take_none", "{run} can take no platform at {station}.")
NONE_IN_COMMON = template(
    "platform.none_in_common", "{runs:and} share a track at {station}, but no platform there suits them all."
)
CAN_TAKE = template(
    "platform.can_take",
    "{run} can take only platform {platforms:or}.",
    "{run} can take platform {platforms:or}.",
    counted="platforms",
)

WISH_UNFIT = template("wait.platform.unfit", "{train} cannot have its wanted platform at {station}. {unfit:sentences}")
WISH_TAKEN = template(
    "wait.platform.taken", "{train} misses its wanted platform {platform} at {station}, which is taken by {other}."
)
WISH_MISSED = template(
    "wait.platform.suits_the_whole",
    "{train} misses its wanted platform {platform} at {station}, to suit the timetable as a whole.",
)


def unfit_platforms(node: Node, run: Run, stop: int, among: Collection[str] | None = None) -> list[Message]:
    """A sentence for each reason why the run cannot take some of the station's platforms."""
    ids: dict[Unfit, list[str]] = {}
    for platform in node.platforms:
        if (among is None or platform.id in among) and (unfit := why_unfit(platform, run, stop)):
            ids.setdefault(unfit, []).append(platform.id)
    return [_UNFIT[unfit](platforms=platforms) for unfit, platforms in ids.items()]
