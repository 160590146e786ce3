"""Simple polygons, their skeletons, and the cactus of the pieces that a skeleton cuts."""
