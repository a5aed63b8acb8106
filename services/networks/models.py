from services.teams.models import LibraryEntry
from solver.formats.documents import Document
from solver.formats.scenario.calendar import calendar_of
from solver.formats.scenario.days import with_periods_spelled_out


class Network(LibraryEntry):
    KEYS = ("timezone", "nodes", "sections", "closures", "corridors")
    """Those that replace a scenario's own. Its document may also have the `calendar` of its closures."""

    def laid_under(self, rest: Document) -> Document:
        """A scenario of this network and the other keys of `rest`. A calendar comes along only where it is needed."""
        network = dict(self.document)
        source, target = calendar_of(network), calendar_of(rest)
        closures = network.get("closures") or ()
        if target.is_dated and closures:
            network["closures"] = [with_periods_spelled_out(one, "closures", source, target) for one in closures]
        if target.is_dated or (rest["runs"] and not any(one.keys() & {"dates", "except"} for one in closures)):
            network.pop("calendar", None)
        return (
            {key: rest[key] for key in ("format", "name")}
            | network
            | {key: value for key, value in rest.items() if value is not None}
        )
