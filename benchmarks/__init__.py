"""Speed and memory. `python -m benchmarks` writes reports/benchmarks.*."""
