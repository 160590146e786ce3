"""`falsify` and its machinery: the code under test, the harness, the searches and the sweep."""
