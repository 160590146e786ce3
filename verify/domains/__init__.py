"""Sets of instances to search. A problem's module here has a ``RECIPE`` that says how its options vary."""
