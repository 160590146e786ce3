"""Speed, memory and reach, each beside a baseline in the same run: ``python -m benchmarks --help``."""
