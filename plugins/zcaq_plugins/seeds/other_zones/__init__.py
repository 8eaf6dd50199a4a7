"""Seeds whose zone is of another kind than Type-I. Each is on offer for its own kind alone."""
