"""One module a subject. Each lists its ``CASES``."""
