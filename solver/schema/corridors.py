"""The keys of a saved corridor."""

from solver.model.network import SavedCorridor
from solver.schema import kinds
from solver.schema.field import ID, Field, Schema

CORRIDOR = Schema(
    "corridor",
    SavedCorridor,
    ID,
    Field("stations", kinds.References("nodes"), "Stations", required=True, binds=False),
)
