"""What is measured: each module here lists its `CASES` and its `TARGETS`."""
