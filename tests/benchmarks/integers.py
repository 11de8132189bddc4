"""Small random integer problems, each with its core if it has one: how many take over a second?

python tests/benchmarks/integers.py [COUNT] [SEED]
"""

import sys
import time
from collections import Counter
from random import Random

from harrison import solve


def problem(random):
    """Strips that are a few units wide, and half-spaces, in 3 to 5 unknowns with coefficients up to 400."""
    names = "abcde"[: random.randint(3, 5)]
    largest = random.choice([40, 400, 400])
    for _ in range(random.randint(2, len(names) + 2)):
        chosen = random.sample(names, random.randint(2, len(names)))
        total = " + ".join(f"({random.randint(-largest, largest)}) * {x}" for x in chosen)
        low = random.randint(-largest, largest)
        yield (
            f"{total} < {low}"
            if random.random() < 0.3
            else f"{low} <= {total} <= {low + random.randint(0, 5)}"
        )


def main(count=1000, seed=0):
    random, verdicts, seconds = Random(seed), Counter(), []
    for _ in range(count):
        formulas, start = list(problem(random)), time.process_time()
        result = solve(*formulas, theory="integers", timeout=20)
        verdicts[f"core of {len(result.core)}" if result.status == "unsat" else result.status] += 1
        seconds.append(time.process_time() - start)
    seconds.sort()
    print(", ".join(f"{verdict}: {number}" for verdict, number in sorted(verdicts.items())))
    print(f"{sum(s <= 1 for s in seconds)} of {count} within 1 s of CPU")
    print(f"median {seconds[count // 2]:.3f} s, slowest {seconds[-1]:.3f} s")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
