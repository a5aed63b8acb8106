"""Symmetries are told apart by their two runs, as links are."""

from collections.abc import Iterator, Mapping

from solver.analysis.differences.described import Described, by_content, by_id, by_identity, described_differences
from solver.analysis.differences.difference import Difference, describe
from solver.model.links import Symmetry
from solver.model.scenario import Scenario
from solver.schema.symmetries import SYMMETRY
from solver.text import differences
from solver.text import symmetry as words
from solver.text.names import symmetry_minute


def symmetry_differences(before: Scenario, after: Scenario, renamed: Mapping[str, str]) -> Iterator[Difference]:
    old, new = [_told(one, renamed) for one in before.symmetries], [_told(one, {}) for one in after.symmetries]
    return described_differences("symmetry", old, new, by_content, by_identity, by_id)


def _told(symmetry: Symmetry, renamed: Mapping[str, str]) -> Described:
    one, other = (renamed.get(run, run) for run in (symmetry.one, symmetry.other))
    runs = {SYMMETRY["one"].label: one, SYMMETRY["other"].label: other}
    told = words.ABOUT_WITHIN if symmetry.tolerance_s else words.ABOUT
    return Described(
        id=symmetry.id,
        subject=differences.SYMMETRY(one=symmetry.one, other=symmetry.other),
        summary=told.filled_from(minute=symmetry_minute(symmetry.minute_s), tolerance=symmetry.tolerance_s),
        fields={**describe(SYMMETRY, symmetry), **runs},
        identity=frozenset((one, other)),
        runs=(symmetry.one, symmetry.other),
    )
