"""Speed measurements. Each module runs as `python -m benchmarks.NAME` and writes to reports/benchmarks/."""
