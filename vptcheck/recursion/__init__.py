"""The exact coefficients α and β of the time-dependent density, their evaluation and their export.

For D = γ = 1 put E = exp(−t), s = 1 − σ² and V = 1 − sE². At order n the coefficient of x^k μ^l is
B(E, t, s)/V^(2n + (k+l)/2) with a polynomial B over ℚ. Other D and γ follow by scaling.
"""
