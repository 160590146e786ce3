"""The plumbing between a formulation and a solver. No problem's mathematics lives here."""
