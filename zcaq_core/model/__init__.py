"""The values that every other layer speaks: sets, recipes, claims, errors and limits."""
