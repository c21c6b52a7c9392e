"""Run every kernel both compiled and interpreted, with numba's bounds checks on.

    python -m tests.bounds [--rounds N] [--quick]

A round puts one seeded market of each kind through the product. Every call of a kernel on the way
is made twice from the same state, and must return the same and leave the same in every array.
"""

import argparse
import os
import sys
import tempfile


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.bounds", description=__doc__)
    parser.add_argument("--rounds", type=int, default=100)
    parser.add_argument(
        "--quick", action="store_true", help="only verify, and compile without optimising"
    )
    options = parser.parse_args()
    # numba's cache does not tell checked code from unchecked, so the usual one must stay unused.
    with tempfile.TemporaryDirectory() as scratch:
        os.environ |= {"NUMBA_BOUNDSCHECK": "1", "NUMBA_CACHE_DIR": scratch}
        os.environ |= {"NUMBA_DISABLE_JIT": "0", "NUMBA_OPT": "0" if options.quick else "3"}
        from tests.bounds import twice, workload

        twice.require_that_faults_show()
        calls = twice.run_all_kernels_twice()
        markets = sum(workload.run_round(n, options.quick, scratch) for n in range(options.rounds))
    for name, count in sorted(calls.items()):
        print(f"{count:>9,}  {name}")
    print(f"{calls.total():,} calls of {len(calls)} kernels on {markets:,} markets agree.")
    if missed := twice.kernels_in("combinatorial", "certify/model") - set(calls):
        sys.exit(f"Never called: {', '.join(sorted(missed))}")


if __name__ == "__main__":
    main()
