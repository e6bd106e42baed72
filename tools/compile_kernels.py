"""Fill numba's cache once, so that the tests' many processes need not each compile the inner loops."""

import chargerplace
from chargerplace.scenario.generate import SIZES, generate

if __name__ == "__main__":
    campus = generate(SIZES["campus"])
    chargerplace.solve(campus)
    chargerplace.cover(campus)
    chargerplace.cover(generate(SIZES["paper-large"]), chance=0.5)
