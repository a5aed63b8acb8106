"""Every run needs a slot, or a link that leads to one."""

from solver.editing.desk import Desk
from solver.editing.slots import given_slots, propagated_slots, reached_from
from solver.editing.typed import written_slot
from solver.model.clock import DAY_S
from solver.model.scenario import Range


def keep_runs_in_place(desk: Desk) -> None:
    """A run whose times came only through a link that has gone gets them as a slot of its own."""
    runs = desk.all("runs")
    pairs = [(link["from"]["run"], link["to"]["run"]) for _, link in desk.links_of(*(run["id"] for run in runs))]
    with_slot = (
        run["id"] for run in runs if any(stop.get("departure") or stop.get("arrival") for stop in run["stops"])
    )
    placed = reached_from(with_slot, pairs)
    for id_ in (run["id"] for run in runs):
        if id_ not in placed and id_ in desk.scenario.runs and not given_slots(desk.run(id_)):
            slot = (propagated_slots(desk.scenario, id_) or [Range(0, DAY_S)])[0]
            desk.change("runs", id_)["stops"][0]["departure"] = written_slot(slot)
            desk.notes.append(f"{id_} took its times from a link, and now has them as a slot of its own.")
            placed |= reached_from([id_], pairs)
