"""`python -m tests.combinations 1000` tries that many plants; a second number is the first seed."""

import sys
from collections import Counter
from time import perf_counter

from props import HeatsheetError
from tests.combinations.rules import RULES, Case
from tests.combinations.studies import the_study_agrees


def faults(seed):
    """Each broken rule and each refusal of one plant, as its kind and its text."""
    case = Case(seed)
    for rule in (*RULES, the_study_agrees):
        try:
            rule(case)
        except AssertionError as error:
            yield "broken rule", f"{rule.__name__}: {error}"
        except HeatsheetError as error:
            yield "false refusal", f"{rule.__name__}: {error}"
            if "result" not in vars(case):
                return


def main(count=1000, first=0):
    counts, started = Counter(), perf_counter()
    for seed in range(first, first + count):
        for kind, text in faults(seed):
            counts[kind] += 1
            print(f"{seed} {kind} in {text}", flush=True)
    print(f"{count} plants in {perf_counter() - started:.0f} s: {dict(counts) or 'no fault'}")
    sys.exit(bool(counts))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
