"""Polygons, cut into fragments by way of connected partitions."""
