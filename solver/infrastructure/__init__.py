"""What would have to be built: proposing measures, finding the cheapest that give a timetable, and building them."""
