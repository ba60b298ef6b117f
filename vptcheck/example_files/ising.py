"""The critical point and the exponent γ of the Ising model, from the high-temperature series of its susceptibility.

The series are in v = tanh(J/kT). They are the sequences A002906 and A002913 of the On-Line Encyclopedia of Integer
Sequences, https://oeis.org, whose entries name their authors.
"""

import vptcheck

SERIES = {
    "square": """1 4 12 36 100 276 740 1972 5172 13492 34876 89764 229628 585508 1486308 3763460 9497380 23918708
        60080156 150660388 377009364 942106116 2350157268 5855734740 14569318492 36212402548 89896870204""",
    "cubic": """1 6 30 150 726 3510 16710 79494 375174 1769686 8306862 38975286 182265822 852063558 3973784886
        18527532310 86228667894 401225368086 1864308847838 8660961643254 40190947325670 186475398518726 864404776466406
        4006394107568934 18554916271112254 85923704942057238""",
}

if __name__ == "__main__":
    for lattice, terms in SERIES.items():
        result = vptcheck.singularities(terms.split())
        critical = next(each for each in result.singularities if each.position > 0 and not each.imaginary)
        print(
            f"{lattice}: v = {critical.place}, gamma = {-critical.exponent:.4f} ± {critical.exponent_error:.4f}, "
            f"C = {result.amplitude:.3f} ± {result.amplitude_error:.3f}"
        )
