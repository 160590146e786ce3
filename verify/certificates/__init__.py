"""The certificate file, and `check`, which goes through one without a solver."""
