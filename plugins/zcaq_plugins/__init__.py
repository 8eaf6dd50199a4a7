"""The bundled plugins. Each is loaded through an entry point, as a stranger's would be."""
