"""The exact projection as a CP-SAT model."""
