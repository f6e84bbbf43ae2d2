"""The paper's definitions by brute force, on plain Python data and with none of our code."""

from fractions import Fraction


def additive(values):
    """A profit function from a table by driver and request."""
    return lambda driver, bundle: sum(Fraction(str(values[driver][j])) for j in bundle)


def unfair_pairs(notion, bundles, profit, feasible, shares=None, carry=None):
    """{(i, k): shortfall} for every pair that fails."""
    count = len(bundles)
    shares, carry = shares or [1] * count, carry or [0] * count

    def standing(driver, bundle):
        amounts = (carry[driver], profit(driver, tuple(sorted(bundle))), shares[driver])
        earlier, today, share = (Fraction(str(amount)) for amount in amounts)
        return (earlier + today) / share

    failures = {}
    for i in range(count):
        seen = [{j for j in b if feasible[i][j] or not notion.startswith("f")} for b in bundles]
        for k in range(count):
            if seen[k]:
                valuer = i if notion.endswith("ef1") else k
                least = min(standing(valuer, seen[k] - {j}) for j in seen[k])
                if standing(i, seen[i]) < least:
                    failures[i, k] = least - standing(i, seen[i])
    return failures


def feasible_and_complete(bundles, feasible):
    served = sorted(j for bundle in bundles for j in bundle)
    servable = [j for j, column in enumerate(zip(*feasible, strict=True)) if any(column)]
    return served == servable and all(feasible[i][j] for i, b in enumerate(bundles) for j in b)
