"""A small DNS world with planted faults: its generator, and its servers."""
