"""Holding one answer against the optimum: `certify`, the assertions, and the verdict on a trial."""
