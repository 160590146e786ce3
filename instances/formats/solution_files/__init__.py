"""Solutions as other tools and people write them."""
