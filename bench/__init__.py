"""The benches. Each module has `run(quick)`, which prints Markdown tables."""
