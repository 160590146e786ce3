"""A user's own ILP or CP-SAT model: reading it exactly, searching its points, and solving with it."""
