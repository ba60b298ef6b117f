"""The paper's Table II, as data to compare with. Its rows are written in s = γt and w = γσ²."""

import sympy as sp

from vptcheck.claims.checks import D, gamma, sigma, t

s, w = gamma * t, gamma * sigma**2
e1, e2, e4, e6 = (sp.exp(rate * s) for rate in (1, 2, 4, 6))
W = D * (e2 - 1) + w

# (k, l): the factor in front, and the polynomials that multiply the powers of w in falling powers of D.
_ROWS = {
    (0, 0): (
        3 * D / (4 * gamma**2 * W**2),
        [-5 + e4 - 4 * s + e2 * (4 - 8 * s), 8 * (1 + s + e2 * (s - 1)), -2 * (1 - e2 + 2 * s)],
    ),
    (0, 2): (
        3 * D**2 / (2 * gamma * W**3),
        [1 + e4 * (4 * s - 5) + e2 * (4 + 8 * s), -2 * (1 - e4 + 4 * e2 * s)],
    ),
    (0, 4): (D**3 / (4 * W**4), [1 - 6 * e2 + 2 * e6 + e4 * (3 - 12 * s)]),
    (1, 1): (
        -3 * D * e1 / (2 * gamma * W**3),
        [
            2 * (4 + 3 * s + e4 * (s - 2) + e2 * (8 * s - 2)),
            -(13 - e4 + 12 * s + 4 * e2 * (4 * s - 3)),
            3 * (1 - e2 + 2 * s),
        ],
    ),
    (1, 3): (
        -(D**2) * e1 / (2 * W**4),
        [-1 + e6 + e4 * (9 - 12 * s) - 3 * e2 * (3 + 4 * s), 3 * (1 - e4 + 4 * e2 * s)],
    ),
    (2, 0): (
        3 / (2 * gamma * W**3),
        [
            1 + e4 * (4 * s - 5) + e2 * (4 + 8 * s),
            -(3 + e4 * (4 * s - 7) + 4 * e2 * (1 + 4 * s)),
            3 - e4 + e2 * (8 * s - 2),
            e2 - 1,
        ],
    ),
    (2, 2): (
        -3 * D * e2 / (2 * W**4),
        [3 + 2 * s + 8 * e2 * s + e4 * (2 * s - 3), -(5 - e4 + 4 * s + e2 * (8 * s - 4)), 1 - e2 + 2 * s],
    ),
    (3, 1): (
        e1 / (2 * W**4),
        [
            1 - e6 + 3 * e4 * (4 * s - 3) + 3 * e2 * (3 + 4 * s),
            -3 * (1 + e4 * (4 * s - 5) + e2 * (4 + 8 * s)),
            3 * (1 - e4 + 4 * e2 * s),
            e2 - 1,
        ],
    ),
    (4, 0): (
        -e2 / (4 * W**4),
        [
            2 - 6 * e4 + e6 + 3 * e2 * (1 + 4 * s),
            -6 * (1 - e4 + 4 * e2 * s),
            6 * (1 + e2 * (2 * s - 1)),
            2 * (e2 - 1),
        ],
    ),
}

TABLE_II = {
    index: factor * sum(D ** (len(parts) - 1 - j) * w**j * part for j, part in enumerate(parts))
    for index, (factor, parts) in _ROWS.items()
}
