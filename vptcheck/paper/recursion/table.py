"""The paper's Table II, as data to compare with. Its rows are written in s = γt and w = γσ²."""

import sympy as sp

from vptcheck.paper.checks import D, gamma, sigma, t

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

# The same rows in the order in which the paper prints their terms.
TABLE_II_LATEX = {
    (0, 0): r"\beta_{1,0,0}(t) = \frac{\begin{array}{l}3D(D^2(-5+e^{4t\gamma}-4t\gamma+e^{2t\gamma}(4-8t\gamma)) \cr "
    r"+8D\gamma(1+t\gamma+e^{2t\gamma}(-1+t\gamma))\sigma^2-2\gamma^2(1-e^{2t\gamma}"
    r"+2t\gamma)\sigma^4)\end{array}}{4\gamma^2(D(-1+e^{2t\gamma})+\gamma\sigma^2)^2}",
    (0, 2): r"\beta_{1,0,2}(t) = \frac{3D^2(D(1+e^{4t\gamma}(-5+4t\gamma)+e^{2t\gamma}(4+8t\gamma))-2\gamma(1"
    r"-e^{4t\gamma}+4e^{2t\gamma}t\gamma)\sigma^2)}{2\gamma(D(-1+e^{2t\gamma})+\gamma\sigma^2)^3}",
    (0, 4): r"\beta_{1,0,4}(t) = \frac{D^3(1-6e^{2t\gamma}+2e^{6t\gamma}+e^{4t\gamma}(3-12t\gamma))}{4(D(-1"
    r"+e^{2t\gamma})+\gamma\sigma^2)^4}",
    (1, 1): r"\beta_{1,1,1}(t) = \frac{\begin{array}{l}-3De^{t\gamma}(2D^2(4+3t\gamma+e^{4t\gamma}(-2+t\gamma)"
    r"+e^{2t\gamma}(-2+8t\gamma)) \cr -D\gamma(13-e^{4t\gamma}+12t\gamma+4e^{2t\gamma}(-3+4t\gamma))\sigma^2"
    r"+3\gamma^2(1-e^{2t\gamma}+2t\gamma)\sigma^4)\end{array}}{2\gamma(D(-1+e^{2t\gamma})+\gamma\sigma^2)^3}",
    (1, 3): r"\beta_{1,1,3}(t) = \frac{-(D^2e^{t\gamma}(D(-1+e^{6t\gamma}+e^{4t\gamma}(9-12t\gamma)-3e^{2t\gamma}(3"
    r"+4t\gamma))+3\gamma(1-e^{4t\gamma}+4e^{2t\gamma}t\gamma)\sigma^2))}{2(D(-1+e^{2t\gamma})"
    r"+\gamma\sigma^2)^4}",
    (2, 0): r"\beta_{1,2,0}(t) = \frac{\begin{array}{l}3(D^3(1+e^{4t\gamma}(-5+4t\gamma)+e^{2t\gamma}(4"
    r"+8t\gamma)) \cr -D^2\gamma(3+e^{4t\gamma}(-7+4t\gamma)+4e^{2t\gamma}(1+4t\gamma))\sigma^2 \cr "
    r"+D\gamma^2(3-e^{4t\gamma}+e^{2t\gamma}(-2+8t\gamma))\sigma^4+(-1"
    r"+e^{2t\gamma})\gamma^3\sigma^6)\end{array}}{2\gamma(D(-1+e^{2t\gamma})+\gamma\sigma^2)^3}",
    (2, 2): r"\beta_{1,2,2}(t) = \frac{\begin{array}{l}-3De^{2t\gamma}(D^2(3+2t\gamma+8e^{2t\gamma}t\gamma"
    r"+e^{4t\gamma}(-3+2t\gamma)) \cr -D\gamma(5-e^{4t\gamma}+4t\gamma+e^{2t\gamma}(-4+8t\gamma))\sigma^2"
    r"+\gamma^2(1-e^{2t\gamma}+2t\gamma)\sigma^4)\end{array}}{2(D(-1+e^{2t\gamma})+\gamma\sigma^2)^4}",
    (3, 1): r"\beta_{1,3,1}(t) = \frac{\begin{array}{l}e^{t\gamma}(D^3(1-e^{6t\gamma}+3e^{4t\gamma}(-3+4t\gamma)"
    r"+3e^{2t\gamma}(3+4t\gamma)) \cr -3D^2\gamma(1+e^{4t\gamma}(-5+4t\gamma)+e^{2t\gamma}(4"
    r"+8t\gamma))\sigma^2 \cr +3D\gamma^2(1-e^{4t\gamma}+4e^{2t\gamma}t\gamma)\sigma^4+(-1"
    r"+e^{2t\gamma})\gamma^3\sigma^6)\end{array}}{2(D(-1+e^{2t\gamma})+\gamma\sigma^2)^4}",
    (4, 0): r"\beta_{1,4,0}(t) = \frac{\begin{array}{l}-(e^{2t\gamma}(D^3(2-6e^{4t\gamma}+e^{6t\gamma}+3e^{2t\gamma}(1"
    r"+4t\gamma)) \cr -6D^2\gamma(1-e^{4t\gamma}+4e^{2t\gamma}t\gamma)\sigma^2 \cr +6D\gamma^2(1+e^{2t\gamma}("
    r"-1+2t\gamma))\sigma^4+2(-1+e^{2t\gamma})\gamma^3\sigma^6))\end{array}}{4(D(-1+e^{2t\gamma})"
    r"+\gamma\sigma^2)^4}",
}
