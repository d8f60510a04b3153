"""The paper's steps, and the verdict with its certificate. Pure functions of a `Potential`."""
