"""The normalization N(g) of the stationary density: closed forms, series and convergence."""
