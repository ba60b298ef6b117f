"""The time-dependent density: a reference solver, the variational density, its branches and critical points."""
