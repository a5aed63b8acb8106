"""A section or station is asked for more than it holds."""

from solver.text.message import template

_BETWEEN = "between {first:time_of_day} and {last:time_of_day}"

MUST_ENTER = template(
    "overload.must_enter", f"{{count:number}} trains must enter {{section}} at {{station}} {_BETWEEN}."
)
MUST_LEAVE = template(
    "overload.must_leave", f"{{count:number}} trains must leave {{section}} at {{station}} {_BETWEEN}."
)
SECTION_HOLDS = template(
    "overload.section_holds", "At a headway of {headway:minutes}, the section holds {holds:number} in that time."
)
MUST_SHARE = template(
    "overload.must_share",
    f"{{count:number}} trains must enter the single track {{section}} from its two ends {_BETWEEN}.",
)
SINGLE_TRACK_HOLDS = template(
    "overload.single_track_holds",
    "They enter at least {headway:minutes} apart, and a change of direction takes {turning:minutes}."
    " So with trains both ways, the section holds at most {holds:number} in that time.",
)
NEED_A_TRACK = template(
    "overload.need_a_track",
    f"{{count:number}} trains need a track at {{station}} {_BETWEEN}, for {{total:minutes}} in all with the clearance.",
)
STATION_HOLDS = template(
    "overload.station_holds",
    "The one track that they can use holds at most {holds:number} of them in that time.",
    "The {tracks:number} tracks that they can use hold at most {holds:number} of them in that time.",
    counted="tracks",
)
WAYS_OUT = template(
    "overload.ways_out",
    "They need at least {missing:minutes} more, or 1 train must go.",
    "They need at least {missing:minutes} more, or {count:number} trains must go.",
)
