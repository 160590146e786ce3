"""The machinery of `falsify`: the code under test, the judge, the searches and the sweep."""
