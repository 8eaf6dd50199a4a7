"""The plugin system: hook specs, discovery, and the registry that builds and checks recipes."""
