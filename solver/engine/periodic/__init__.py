"""The paper's route: fold the day onto one period T, and solve it as a PESP. See docs/researchers/method.md."""
