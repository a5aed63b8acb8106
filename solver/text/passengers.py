"""The words for the passengers' demand, and for solving for them."""

from solver.text.message import template

SIZE = template(
    "demand.size",
    "{passengers:number} passengers in {count:number} flow",
    "{passengers:number} passengers in {count:number} flows",
)
ESTIMATED_SIZE = template(
    "demand.estimated_size",
    "an estimated {passengers:number} passengers in {count:number} flow",
    "an estimated {passengers:number} passengers in {count:number} flows",
)
FLOWS_CHANGED = template("demand.flows_changed", "{count:number} flow", "{count:number} flows")
FLOW = template("demand.flow", "Passengers from {origin} to {destination}, {between:clock_range}")
FLOW_ON_DAYS = template(
    "demand.flow_on_days", "Passengers from {origin} to {destination}, {between:clock_range} on {days:days}"
)
FLOWS_GONE = template(
    "demand.flows_gone",
    "{count:number} flow of passengers is removed from the demand, since it has lost a station.",
    "{count:number} flows of passengers are removed from the demand, since they have lost a station.",
)

# Notes of a solve for passengers.
NOBODY_TRAVELS = template(
    "passengers.nobody_travels", "The demand has no passengers on {days:days}, so only the objective has counted."
)
ONLY_THE_START = template(
    "passengers.only_the_start",
    "The chosen method and engine gave the first timetable and the bound. The search for passengers did the rest.",
)
ESTIMATED = template("passengers.estimated", "The demand is an estimate, and so are the passenger minutes.")
