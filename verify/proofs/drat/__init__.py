"""Finding a DRAT refutation of a formula, and checking one."""
