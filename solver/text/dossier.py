"""What a dossier says. Its readers are no planners."""

from solver.text.message import template

SUBTITLE = template("dossier.subtitle", "One variant, set against today", "{count:number} variants, set against today")
CARD_FASTER = template("dossier.card.faster", "saved on the average journey")
CARD_SLOWER = template("dossier.card.slower", "lost on the average journey")
CARD_TO_BUILD = template("dossier.card.to_build", "to build")
CARD_MORE = template("dossier.card.more", "more a year, building included")
CARD_LESS = template("dossier.card.less", "less a year, building included")
AND_MORE = template("dossier.and_more", "and 1 more", "and {count:number} more")
MEASURES = template("dossier.measures", "1 measure", "{count:number} measures")
FIGURES_OF = template(
    "dossier.figures_of",
    "Small figures are changes against today. The day is {day}. The last chapter says what all figures rest on.",
)
ESTIMATED = template("dossier.estimated", "Who travels where is estimated, not counted.")
RESTS_ON_THE_LIMIT = template(
    "dossier.rests_on_the_limit",
    "Much of the change for passengers comes from those who have a train in only one timetable, "
    "and count {limit:minutes} in the other.",
)

NOTHING_BUILT = template("dossier.nothing_built", "Nothing: today’s tracks and stations will do.")
SAME_TRAINS = template("dossier.same_trains", "Every line has as many trains as today.")
HOW_TO_READ_THE_MAP = template(
    "dossier.read.map",
    "Orange: to be built, numbered as in the table. A thin line is single track, a thick one double.",
)
GRAPHIC_TODAY = template(
    "dossier.read.graphic",
    "A stroke for each train in an hour. The minute of arrival stands next to a station, departure further out.",
)
GRAPHIC_OF_VARIANT = template(
    "dossier.read.graphic_of_variant",
    "Against today: a line on green is new, on yellow it has other minutes, and in grey it no longer runs.",
)
HOW_TO_READ_A_DIAGRAM = template(
    "dossier.read.diagram",
    "Each line is a train. Time runs downward, so the flatter a line, the faster the train. Where two "
    "lines cross, trains "
    "pass each other. On single track, in grey, they can do so only at a station with a loop. Orange is to be "
    "built, and brown too, "
    "but stays single track.",
)
HOW_TO_READ_A_HUB = template(
    "dossier.read.hub",
    "On the clock, an arrow inward is an arrival and an arrow outward a departure. Where they gather, passengers can "
    "change with little waiting. The bars below show which train stands where.",
)
COMES_FROM = template("dossier.comes_from", "from {station}")
GOES_TO = template("dossier.goes_to", "to {station}")
WHO_GAINS = template(
    "dossier.who_gains",
    "Against today, {gain} of passengers save half a minute or more, and {lose} lose that much. "
    "Waiting for the train and changing count as part of a journey.",
)
NOBODY_GAINS = template("dossier.nobody_gains", "No journey gets shorter.")
NOBODY_LOSES = template("dossier.nobody_loses", "No journey gets longer.")
NO_JOURNEY_CHANGES = template("dossier.no_journey_changes", "No journey changes by half a minute or more.")
HOW_JOURNEYS_RANK = template(
    "dossier.journeys_rank",
    "Journeys are ranked by their minutes times their passengers. The workbook has longer lists.",
)

SOURCE = template("dossier.source", "“{name}” is the timetable “{source}”.")
BREAKS_RULES = template(
    "dossier.breaks_rules",
    "The times of “{name}” come from a file, and in 1 case break a rule of the network as it is modelled.",
    "The times of “{name}” come from a file, and in {count:number} cases break a rule of the network as "
    "it is modelled.",
)
THE_YEAR = template(
    "dossier.the_year",
    "Trains, vehicles and passengers are those of {day}. A year is the timetable’s own if it has about a year’s dates, "
    "and else 52 of its weeks. Only the stretches that the timetable covers are counted.",
)
DEMAND_COUNTED = template(
    "dossier.demand_counted",
    "The same {passengers:number} journeys a day are made in every variant, so no new passengers are credited to any.",
)
DEMAND_ESTIMATED = template(
    "dossier.demand_estimated",
    "There are no passenger counts, so who travels where is estimated from the stations and their "
    "trains, alike for every "
    "variant. That gives shares and averages, but no totals, and so no worth in money.",
)
A_JOURNEY = template(
    "dossier.a_journey",
    "A journey counts its time from departure to arrival, {wait} of the wait for its first train, and {change:minutes} "
    "for each change. A passenger who finds no train counts {limit:minutes}.",
)
VEHICLES = template(
    "dossier.vehicles",
    "The count is the least that can work the day’s trains, with no reserve and no empty runs. "
    "Unless the timetable says otherwise, a vehicle needs {turn:minutes} to turn.",
)
RUNNING_COSTS = template(
    "dossier.running_costs",
    "Running is priced by train-kilometres, train-hours and vehicles. Fares are not set against it.",
)
RUNNING_COSTS_WITHOUT_KM = template(
    "dossier.running_costs_without_km",
    "Some sections have no length, so running is priced by train-hours and vehicles alone, and comes out too low. "
    "Fares are not set against it.",
)
BUILDING_COSTS = template(
    "dossier.building_costs",
    "What must be built is the difference from today’s network. Its cost is spread over its life in equal yearly "
    "payments with interest, and upkeep is added. These are a study’s figures, and no engineer’s estimate.",
)
AT_UNIT_COST = template(
    "dossier.at_unit_cost",
    "What has no price of its own has the unit cost below; a section of unknown length counts {km:number} km.",
)
DEFAULT_RATES = template("dossier.default_rates", "A default is a round figure of a plausible size, from no survey.")
