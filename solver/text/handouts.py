"""What tables and posters tell a passenger, and what an export tells the planner."""

from solver.text.message import template

SIGNS_WITHOUT_FONT = template(
    "handout.signs_without_font",
    "1 sign is printed as ? since no installed font has it. Install one, such as Noto, and restart psiweb: "
    "{signs:commas}",
    "{count:number} signs are printed as ? since no installed font has them. Install one, such as Noto, and restart "
    "psiweb: {signs:commas}",
)
