"""The kinds of answer, each with the forms in which it is accepted and its JSON."""
