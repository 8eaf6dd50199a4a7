"""Families of sequences, one module for each."""
