"""What is told of symmetries, hubs and even intervals."""

from solver.text.message import template

ABOUT = template("symmetry.about", "about {minute}")
ABOUT_WITHIN = template("symmetry.about_within", "about {minute}, within {tolerance:minutes}")
LOST = template("symmetry.lost", "{line} is no longer symmetric, since no two of its runs go the same way in reverse.")
MAY_BE_SLOWER = template(
    "symmetry.may_be_slower", "Each direction of {line} may now take as long as the other, so that they can mirror."
)
MOVES_LATER = template("symmetry.moves_later", "{run} moves {by:minutes} later.")
MOVES_EARLIER = template("symmetry.moves_earlier", "{run} moves {by:minutes} earlier.")
SLOTS_MOVE = template("hub.slots_move", "The times that {line} had to keep at {stations:and} move along.")
HUB = template(
    "hub.made", "At {station}, {lines:and} arrive up to {within:minutes} before {minutes:or}, and leave as soon after."
)
KEEPS_INTERVAL = template("hub.keeps_interval", "{line} stays out of the hub, to keep its even interval.")
SPREAD = template("spread.made", "From {origin} to {destination} a train leaves every {every:minutes}.")
GIVE_UP = template("remedy.give_up_symmetry", "Give up {count:number} symmetry", "Give up {count:number} symmetries")
