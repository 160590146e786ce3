"""Many algorithms on many instances, against the optimum."""
