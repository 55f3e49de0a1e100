"""The timings behind docs/performance.md."""
