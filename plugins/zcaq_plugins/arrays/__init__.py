"""Families of arrays, one module for each."""
