"""Sets of instances to search: graph families, and for each problem how its options vary."""
