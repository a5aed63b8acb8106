"""What timetables mean for their passengers. The journeys come from `solver.engine.passengers`."""

from solver.analysis.passengers.common_demand import CommonDemand, demand_for, with_demand
from solver.analysis.passengers.day import PassengerDay, gains, passenger_day, passenger_minutes

__all__ = ["CommonDemand", "PassengerDay", "demand_for", "gains", "passenger_day", "passenger_minutes", "with_demand"]
